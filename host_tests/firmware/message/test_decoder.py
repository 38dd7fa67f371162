import json
import random

import pytest

from beacon406.message import Encoder
from beacon406.message.decoder import decode, decode_hex
from host_tests.message_reference import VECTORS, bits, flipped, patched, position_of, sealed
from host_tests.reference_data import data_files

FRAMES = [bytes.fromhex(frame["frame"]) for report in VECTORS["approval_reports"] for frame in report["frames"]]
RLS = bytes.fromhex("FFFE2F8C9DFE7018CCD0153323784FBEA8E5")
STANDARD = bytes(Encoder("193DF380C6FFBFF").encode(position_of("50 52 8 N", "1 14 40 W")))


def seconds(reading):
    return reading.position and (reading.position.latitude_mas // 1000, reading.position.longitude_mas // 1000)


def noted(reading, words):
    return any(words in note for note in reading.notes)


def test_call_sign_with_trailing_spaces():
    assert decode_hex("C1AAD9FEF6490D1").fields["call_sign"] == "PMKQ"


def test_rls_offsets_keep_their_last_bit():
    assert seconds(decode(RLS)) == (50 * 3600 + 52 * 60 + 8, -(3600 + 14 * 60 + 40))


def test_elt_dt_has_a_fine_position():
    reading = decode_hex("FFFED08E39048D158AC01E3AA482856824CE")
    assert [angle / 3600 for angle in seconds(reading)] == pytest.approx([42.954, 1.364], abs=0.0005)
    assert reading.self_test


@pytest.mark.parametrize("padding", [b"", b"\0" * 4, b"\xff" * 4])
def test_padding_is_not_an_offset_and_the_id_has_default_bits(padding):
    reading = decode(STANDARD[:14] + padding)
    assert (reading.hex_id, reading.bch2, reading.passed) == ("193DF380C6FFBFF", "absent", True)
    assert (seconds(reading), reading.coarse_only) == ((50.75 * 3600, -1.25 * 3600), True)
    assert noted(reading, "PDF-2 is missing")


@pytest.mark.parametrize("padding", [b"", b"\0" * 4, b"\xff" * 4])
def test_short_message_reads_alike_with_or_without_padding_and_sync(padding):
    for received, self_test in ((FRAMES[0] + padding, False), (FRAMES[0][3:] + padding, None)):
        reading = decode(received)
        assert (reading.frame, reading.self_test, reading.notes) == (FRAMES[0].hex().upper(), self_test, [])


def test_retired_short_location_format():
    reading = decode(patched(STANDARD[:14], 25, "0"))
    assert (reading.hex_id, seconds(reading)) == ("193DF380C6FFBFF", (50.75 * 3600, -1.25 * 3600))
    assert noted(reading, "retired")


def test_coarse_position_that_is_not_the_nearest():
    reading = decode(patched(STANDARD, 113, "1 11101 0001  0 11110 0000"))
    assert seconds(reading) == (51 * 3600 + 14 * 60 + 4, -45 * 60)
    assert noted(reading, "not the nearest")


@pytest.mark.parametrize(
    ("first", "new"),
    [(66, f"{361:09b}"), (76, f"{721:010b}"), (66, "1" * 9), (66, f"{360:09b}")],
    ids=["latitude", "longitude", "one default", "past the pole by its offset"],
)
def test_impossible_coordinates_give_no_position(first, new):
    reading = decode(patched(STANDARD, first, new))
    assert (reading.position, reading.hex_id) == (None, "193DF380C6FFBFF")
    assert noted(reading, "impossible")


def test_impossible_offset_leaves_the_coarse_position():
    reading = decode(patched(STANDARD, 114, "11111"))
    assert (seconds(reading), reading.coarse_only) == ((50.75 * 3600, -1.25 * 3600), True)


def test_id_with_position_bits_left_in():
    reading = decode_hex(f"{int(bits(STANDARD, 26, 85), 2):015X}")
    assert (reading.hex_id, reading.position) == ("193DF380C6FFBFF", None)
    assert noted(reading, "position bits were left")


def test_cancellation_and_rotating_field():
    encoder = Encoder("19320000003FDFF", operator="AFR")
    reading = decode(encoder.cancellation())
    assert (reading.cancellation, reading.position, reading.hex_id) == (True, None, encoder.hex_id)
    assert not decode(encoder.cancellation()[:14]).cancellation
    reading = decode(encoder.encode(position_of("50 52 8 N", "1 14 40 W"), rotating=True))
    assert (reading.fields["rotating_operator"], seconds(reading)) == ("AFR", (51 * 3600, -3600))


def test_wrong_frame_sync_fails():
    reading = decode(flipped(RLS, [20]))
    assert (reading.sync, reading.self_test, reading.passed, reading.hex_id) == ("bad", None, False, "193BFCE031BFDFF")


@pytest.mark.parametrize("frame", FRAMES, ids=bytes.hex)
def test_errors_are_corrected_up_to_each_limit(frame):
    chance, long = random.Random(frame), len(frame) == 18
    patterns = [[bit] for bit in range(25, 145 if long else 107)]
    for _ in range(60):
        second = chance.sample(range(107, 145), chance.randint(0, 2) * long)
        patterns.append(sorted(chance.sample(range(25, 107), chance.randint(2, 3)) + second))
    for errors in patterns:
        reading = decode(flipped(frame, errors))
        assert (reading.frame, reading.corrected, reading.passed) == (frame.hex().upper(), errors, True)
        assert (reading.bch1 == "corrected") == (errors[0] < 107)


def test_past_bch_1_nothing_is_claimed_without_a_warning():
    chance, bad = random.Random(1), 0
    for _ in range(300):
        reading = decode(flipped(STANDARD, chance.sample(range(25, 107), 4)))
        if reading.bch1 == "bad":
            bad += 1
            assert (reading.hex_id, reading.country, reading.position, reading.passed) == (None, None, None, False)
        else:
            assert noted(reading, "at its limit")
    assert bad > 280  # the spheres of radius 3 fill 4.4 % of the space


def test_past_bch_2_only_the_coarse_position_is_given():
    chance, bad = random.Random(2), 0
    for _ in range(300):
        reading = decode(flipped(STANDARD, chance.sample(range(107, 145), 3)))
        if reading.bch2 == "bad":
            bad += 1
            assert (seconds(reading), reading.passed) == ((50.75 * 3600, -1.25 * 3600), False)
        else:
            assert noted(reading, "at its limit")
    assert bad > 246  # those of radius 2 fill 18 %


def test_any_bits_are_read_without_an_exception():
    chance = random.Random(3)
    for _ in range(1500):
        length = chance.choice((112, 144))
        frame = sealed(f"{chance.getrandbits(length):0{length}b}")
        assert decode(frame).bch1 == "ok"
        assert decode_hex(frame.hex()[:15]).position is None


AMSA_FIELDS = {
    "mmsi": ("shipMmsi", "shipSecurityMmsi", "shipMmsiLast6Digits"),
    "call_sign": ("radioCallsign",),
    "registration": ("aircraftRegistrationMarking",),
    "aircraft_address": ("aircraft24BitAddressHex",),
    "operator": ("aircraftOperator",),
    "tac": ("cSTypeApproval", "cSTypeApprovalNumber", "rlsTacNumber"),
    "serial": ("beaconSerialNumber", "serialNumber", "aircraftSerialNumber", "rlsId"),
    "beacon_number": ("specificBeaconNumber", "specificEltNumber", "additionalEltNumbers"),
}


@pytest.mark.parametrize("path", data_files("messages", "*.json"))
def test_real_traffic_agrees_with_amsa(path):
    amsa, reading = json.loads(path.read_text()), decode_hex(path.stem)
    assert (reading.hex_id, reading.country, reading.passed) == (amsa["hexId"], amsa["countryCode"], True)
    frame = bytes.fromhex(reading.frame or "")
    for name, keys in AMSA_FIELDS.items():
        for key in amsa.keys() & keys:
            assert str(reading.fields[name]).lstrip("0") == str(amsa[key]).strip().lstrip(
                "0T" if name == "tac" else "0"
            )
    if reading.family == "user_location" and len(amsa.get("nationalUse", "")) == 32:
        # Here AMSA takes the source from bit 113, but A3.3.4.3 has it in bit 107.
        assert (reading.fields["position_source"] == "internal") == (bits(frame, 107, 107) == "1")
    elif "position_source" in reading.fields:
        assert reading.fields["position_source"] == amsa["encodedPositionSource"].lower()
    if "activationType" in amsa:
        assert reading.fields["automatic"] == ("Automatic" in amsa["activationType"])

    if "latitude" not in amsa or abs(amsa["longitude"]) > 180:
        assert reading.position is None
    elif reading.family == "rls":  # AMSA drops each offset's last bit, so take them from A3.3.7.2
        for found, key, first in zip(seconds(reading), ("Latitude", "Longitude"), (115, 124), strict=True):
            field, coarse = bits(frame, first, first + 8), amsa["coarsePosition" + key] * 3600
            offset = (int(field[1:5], 2) * 60 + int(field[5:], 2) * 4) * (1 if field[0] == "1" else -1)
            assert found == (coarse - offset if coarse < 0 else coarse + offset)
    else:
        assert seconds(reading) == pytest.approx((amsa["latitude"] * 3600, amsa["longitude"] * 3600))
