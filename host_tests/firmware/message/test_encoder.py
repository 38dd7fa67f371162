import random
import subprocess
import sys
from fractions import Fraction

import pytest

from beacon406.message import Encoder, baudot
from beacon406.message.decoder import decode
from beacon406.position import Position
from host_tests.message_reference import bits, flipped, nearest, position_bits, position_of, sealed

STANDARD, RLS, ELT_DT, USER = "193DF380C6FFBFF", "193BF6A031BFDFF", "19320000003FDFF", "993D40019800F9D"
# family: ID, step in seconds, first bit of the coarse position and of the offsets
FAMILIES = {
    "user_location": (USER, 240, 108, 133),
    "standard": (STANDARD, 900, 65, 113),
    "national": ("3EF613523F81FE0", 120, 59, 113),
    "rls": (RLS, 1800, 67, 115),
    "elt_dt": (ELT_DT, 1800, 67, 115),
}
HERE = position_of("50 52 8 N", "1 14 40 W")


def angles(step, limit, chance):
    """Exact seconds on and beside every kind of tie and carry, and anywhere."""
    steps = limit * 3600 // step
    for base in (0, 1, 3600 // step - 1, steps - 1, *chance.sample(range(steps), 3)):
        for tie in (0, 2, 58, 62, step // 2 - 2, step // 2, step // 2 + 2, step - 2, step):
            for nudge in (0, Fraction(1, 1000), Fraction(-1, 1000), Fraction(1, 10**6), Fraction(-1, 10**6)):
                if 1 / 1000 <= (seconds := base * step + tie + nudge) <= limit * 3600:
                    yield seconds * chance.choice((1, -1))
    for _ in range(100):
        yield Fraction(chance.randint(-limit * 3600_000_000, limit * 3600_000_000), 1_000_000)


@pytest.mark.parametrize("family", FAMILIES)
def test_rounding_and_both_bch_fields_equal_an_exact_reference(family):
    hex_id, step, coarse_at, offsets_at = FAMILIES[family]
    encoder, chance = Encoder(hex_id, long=True), random.Random(406)
    assert encoder.family == family
    for exact in zip(angles(step, 90, chance), angles(step, 180, chance), strict=False):
        frame = encoder.encode(Position(*(int(seconds * 1000) for seconds in exact)))
        coarse, offsets = position_bits(family, *exact)
        assert bits(frame, coarse_at, 144).startswith(coarse), exact
        assert bits(frame, offsets_at, 144).startswith(offsets), exact
        assert frame == sealed(bits(frame, 1, 144))
        reading = decode(frame)
        expected = [nearest(seconds, 4 if offsets else 240) * (-1000 if seconds < 0 else 1000) for seconds in exact]
        assert [reading.position.latitude_mas, reading.position.longitude_mas] == expected
        assert (reading.hex_id, reading.notes) == (hex_id, [])


@pytest.mark.parametrize(
    ("latitude", "longitude", "due"),
    [("89 57 59 N", "179 59 24 E", 0x0B3CB40), ("36 30 0 S", "138 29 59 W", 0x14918A7)],
)
def test_user_location_is_not_rounded_twice_as_the_tron_60_did(latitude, longitude, due):
    assert int(bits(Encoder(USER, long=True).encode(position_of(latitude, longitude)), 108, 132), 2) == due


def test_coarse_position_is_rounded_not_truncated():
    frame = Encoder(STANDARD).encode(position_of("0 14 0 N", "0 0 0 E"))
    assert (bits(frame, 65, 74), bits(frame, 113, 122)) == ("0000000001", "0" + "00001" + "0000")


@pytest.mark.parametrize("family", FAMILIES)
def test_frame_sync_is_right_and_nothing_is_kept_from_the_last_frame(family):
    encoder = Encoder(FAMILIES[family][0], long=True)
    first = bytes(encoder.encode())
    assert encoder.encode(HERE, self_test=True, rotating=True)[:3].hex() == "fffed0"
    encoder.encode()[:] = b"\x55" * 18
    assert encoder.encode() == first
    assert first[:3].hex() == "fffe2f"


def test_position_off_the_globe_is_sent_as_none():
    assert Encoder(STANDARD).encode(Position(324_000_001, 0)) == Encoder(STANDARD).encode()


def test_baudot_is_table_a3():
    table = """111000 110011 101110 110010 110000 110110 101011 100101 101100 111010 111110 101001 100111
        100110 100011 101101 111101 101010 110100 100001 111100 101111 111001 110111 110101 110001
        100100 011000 010111 001101 011101 011001 010000 001010 000001 010101 011100 001100 000011"""
    assert [f"{baudot.to_bits(sign):06b}" for sign in "ABCDEFGHIJKLMNOPQRSTUVWXYZ -/0123456789"] == table.split()


def test_altitude_bands_include_their_tops():
    encoder = Encoder(ELT_DT)
    tops = (400, 800, 1200, 1600, 2200, 2800, 3400, 4000, 4800, 5600, 6600, 7600, 8800, 10000)
    cases = [(top * 100 + above, band + above) for band, top in enumerate(tops) for above in (0, 1)]
    for altitude_cm, code in [*cases, (-5000, 0), (None, 15)]:
        assert int(bits(encoder.encode(Position(0, 0, altitude_cm)), 109, 112), 2) == code


@pytest.mark.parametrize(("age_ms", "code"), [(0, "11"), (2000, "11"), (2001, "10"), (60_000, "10"), (60_001, "01")])
def test_fix_age_and_trigger(age_ms, code):
    encoder = Encoder(ELT_DT)
    encoder.fix_age_ms, encoder.trigger = age_ms, 2
    assert bits(encoder.encode(HERE), 107, 114) == "10" + "1111" + code
    assert bits(encoder.encode(), 107, 114) == "10" + "1111" + "01"


def test_rotating_field_keeps_the_coarse_position_and_serves_the_self_test():
    encoder = Encoder(ELT_DT, operator="AFR")
    field = "00" + "000" + "11000" + "10110" + "01010"
    assert bits(encoder.encode(HERE, rotating=True), 113, 132) == field
    assert bits(encoder.encode(HERE, rotating=True), 67, 85) == "0" + "01100110" + "1" + "000000010"
    assert bits(encoder.encode(self_test=True), 113, 132) == field
    assert bits(encoder.encode(HERE, self_test=True), 113, 114) == "11"
    assert bits(Encoder(ELT_DT).encode(self_test=True), 113, 114) == "01"


def test_return_link_bits():
    encoder = Encoder(RLS, homer=False, rlm_type1=False, rlm_type2=True, rls_provider=3)
    encoder.internal_source, encoder.rlm_type2_received = False, True
    assert bits(encoder.encode(), 107, 114) == "00" + "01" + "01" + "11"


@pytest.mark.parametrize("hex_id", [STANDARD, USER, ELT_DT])
def test_verify_sees_any_wrong_protected_bit_and_another_beacon(hex_id):
    encoder = Encoder(hex_id)
    frame = bytes(encoder.encode(HERE))
    assert encoder.verify(frame)
    assert not any(encoder.verify(flipped(frame, [bit])) for bit in range(25, 145 if len(frame) == 18 else 107))
    assert not encoder.verify(Encoder(RLS).encode())
    assert not encoder.verify(frame[:-1])


@pytest.mark.parametrize(
    "hex_id",
    ["", "193DF380C6FFBF", "193DF380C6FFBFG", "+93DF380C6FFBFF", None, "193DF380C6FFBFE", "9934039823D8000",
     "000000000013006", "19338000013FDFF"],
)  # fmt: skip
def test_bad_id_is_refused(hex_id):
    with pytest.raises(ValueError, match=r"15 hex digits|spare or reserved|position bits"):
        Encoder(hex_id)


def test_misuse_is_refused():
    with pytest.raises(ValueError, match="does not fit"):
        Encoder(USER, emergency=16)
    with pytest.raises(ValueError, match="only an ELT"):
        Encoder(RLS).cancellation()
    with pytest.raises(TypeError):
        Encoder(STANDARD, homing=True)


def test_a_standard_location_beacon_imports_only_what_it_uses():
    script = f"import sys, beacon406.message as m; m.Encoder('{STANDARD}').encode(); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    loaded = {name.split(".")[2] for name in modules if name.startswith("beacon406.message.")}
    assert loaded == {"bch", "encoder", "layouts", "rounding"}
