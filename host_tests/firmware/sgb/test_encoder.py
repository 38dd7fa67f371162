"""Second-generation frames and chips, against T.018's examples and an independent reference."""

import hashlib
import os
import random
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from beacon406.gnss.nmea import Fix
from beacon406.position import Position
from beacon406.sgb import Encoder, spreading
from host_tests.firmware.sgb import reference
from host_tests.firmware.sgb.reference import EXAMPLE, VECTORS, bits_of
from host_tests.reference_data import ROOT

HEX_ID = EXAMPLE["hex_id"]
MICROPYTHON = shutil.which("micropython", path=Path(sys.executable).parent)


def digits(frame):
    assert len(frame) == 32 and frame[0] < 16
    return frame.hex().upper()[1:]


def mas(degrees):
    return int(Fraction(degrees) * 3_600_000)


def fix_at(latitude_mas, longitude_mas, altitude_cm=None, hdop=None, vdop=None, utc_ms=None):
    fix = Fix(latitude_mas, longitude_mas, altitude_cm)
    fix.hdop, fix.vdop, fix.utc_ms = hdop, vdop, utc_ms
    return fix


def channels(message):
    words = [0xFFFF] * spreading.WORDS
    spreading.spread(bytes.fromhex("0" + message), words)
    levels = "".join(f"{word:016b}" for word in words)
    return [levels[0::2], levels[1::2]]


def sha256(levels):
    return hashlib.sha256(levels.encode()).hexdigest()


def test_example_of_appendix_b():
    fix = fix_at(mas("48.793153539336956"), mas("69.00875866413116"), 43_024, hdop=90, vdop=190)
    encoder = Encoder(HEX_ID.lower(), "elt", homer=True)
    assert digits(encoder.encode(fix, active_s=87 * 60, fix_age_s=384, battery_percent=76)) == EXAMPLE["hex"]
    assert (encoder.hex_id, encoder.rls_id, encoder.is_test) == (HEX_ID, EXAMPLE["hex_id_15"], False)


def test_return_link_and_cancellation_match_another_encoder():
    acknowledged, cancelled = (message["hex"] for message in VECTORS["messages"][-2:])
    place, hex_id = Position(mas("-42.5"), mas("147.12344360351562")), VECTORS["messages"][-1]["hex_id"]
    assert digits(Encoder(hex_id, homer=True, rls=True).encode(place, rlm=98305)) == acknowledged
    encoder = Encoder(hex_id, homer=True)
    assert digits(encoder.cancellation(position=place)) == cancelled
    assert digits(encoder.cancellation(True, place)) == reference.changed(cancelled, 201, "01")


@pytest.mark.parametrize("angle", [row for row in VECTORS["standard"]["angles"] if row["degrees"]], ids=str)
def test_angles_round_as_in_appendix_c(angle):
    # The last vector is a tie, which falls between two whole milliarcseconds.
    value = -55 if "half a step" in angle["source"] else mas(angle["degrees"])
    bits = bits_of(digits(Encoder(HEX_ID).encode(Position(value, value))))
    assert (bits[43:66] if angle["axis"] == "latitude" else bits[66:90]) == angle["bits"]


def test_every_field_agrees_with_the_reference_at_and_beside_its_limits():
    draw = random.Random(18)

    def near(*limits, step=1):
        return draw.choice((None, *limits)) if draw.random() < 0.2 else draw.choice(limits) + draw.randint(-1, 1) * step

    for _ in range(60):
        vessel = f"{draw.randrange(6):03b}{draw.getrandbits(44):044b}"
        hex_id = f"{int(f'1{draw.getrandbits(10):010b}101{draw.getrandbits(31):031b}{vessel}', 2):023X}"
        kind = draw.choice(("elt", "epirb", "plb", "elt_dt", "system"))
        homer, rls = draw.random() < 0.5, kind != "elt_dt" and draw.random() < 0.5
        encoder = Encoder(hex_id, kind, homer, rls)
        for _ in range(40):  # one encoder, so that anything left of the last frame shows
            angles = [
                draw.choice((1, -1)) * draw.choice((draw.randrange(top), top, top - 54, top - 55, 54, 55, 0))
                for top in (324_000_000, 648_000_000)
            ]
            dops = [near(*range(100, 2100, 100), 3000, 5000) for _ in range(2)]
            altitude = near(-(10**8), -40_000, -39_200, 0, 800, 1_594_400, 1_596_000, 10**9)
            utc_ms = near(500, 43_200_000, 86_399_500, 86_400_500)
            fix = fix_at(*angles, altitude, *dops, utc_ms) if draw.random() < 0.9 else None
            state = {
                "self_test": draw.random() < 0.3,
                "field": draw.randrange(3),
                "active_s": near(3600, 7200, 63 * 3600, 64 * 3600, 10**9) or 0,
                "fix_age_s": near(60, 120, 86_400, 2046 * 60, 2047 * 60, 10**9) or 0,
                "trigger": draw.randrange(3),
                "battery_percent": near(1, 5, 10, 25, 33, 50, 66, 75, 99),
                "rlm": draw.choice((None, 0, draw.getrandbits(20))),
            }
            assert digits(encoder.encode(fix, **state)) == reference.message(hex_id, kind, homer, rls, fix, **state)


@pytest.mark.parametrize("position", [None, Position(324_000_001, 0), Position(0, -648_000_001)])
@pytest.mark.parametrize(("navigation", "flag"), [(True, "0"), (False, "1")])
def test_default_position_says_whether_there_could_be_one(position, navigation, flag):
    bits = bits_of(digits(Encoder(HEX_ID, navigation=navigation).encode(position)))
    assert bits[43:90] == f"{flag}1111111000001111100000{flag}11111111111110000011111"
    assert bits[164:185] == "1" * 21 and bits[198:200] == "00"


@pytest.mark.parametrize(
    ("options", "family", "fields"),
    [
        ({}, "general", (0,)),
        ({"beacon_type": "elt_dt"}, "elt_dt", (1,)),
        ({"rls": True}, "rls", (2, 0)),
        ({"national_bits": "FEDCBA98765"}, "general", (3, 0)),
    ],
)
def test_each_type_has_its_own_rotating_field(options, family, fields):
    encoder = Encoder(HEX_ID, **options)
    bits = bits_of(digits(encoder.encode(self_test=True)))
    assert (encoder.family, encoder.fields, int(bits[154:158], 2)) == (family, fields, fields[0])
    assert int(bits_of(digits(encoder.encode(field=3)))[158:202], 2) == int(options.get("national_bits", "0"), 16)


def test_homer_bit_clears_when_the_homer_fails():
    encoder = Encoder(HEX_ID, homer=True)
    assert [bits_of(digits(encoder.encode(homer_working=on)))[40] for on in (False, True)] == ["0", "1"]


def test_only_galileo_reports_a_return_link_message():
    encoder = Encoder(HEX_ID, rls=True, rls_provider=3, rlm_type2=True)
    assert bits_of(digits(encoder.encode(rlm=0x18001)))[158:202] == "00" + "110000" + "011" + "0" * 33


def test_verify_notices_any_wrong_bit_and_another_beacon():
    encoder = Encoder(HEX_ID)
    assert encoder.verify(bytes.fromhex("0" + EXAMPLE["hex"])) and encoder.verify(encoder.encode(self_test=True))
    wrong = [reference.flipped(EXAMPLE["hex"], [bit]) for bit in range(1, 251)]
    wrong += [reference.changed(EXAMPLE["hex"], 137, "1"), EXAMPLE["hex"][:-2]]
    assert not any(encoder.verify(bytes.fromhex("0" + message)) for message in wrong)


@pytest.mark.parametrize(
    ("hex_id", "options", "says"),
    [
        (HEX_ID[:15], {}, "23 hex digits"),
        (HEX_ID[:9] + "G" + HEX_ID[10:], {}, "23 hex digits"),
        ("1" + HEX_ID[1:], {}, "bits 1 and 12-14"),
        ("9934039823D600000000000", {}, "spare"),
        ("9934039823D700000000000", {}, "test codings"),
        (HEX_ID, {"beacon_type": "raft"}, "beacon_type"),
        (HEX_ID, {"beacon_type": "elt_dt", "rls": True}, "cannot have it"),
        (HEX_ID, {"rls": True, "rlm_type1": False}, "type of RLM"),
        (HEX_ID, {"national_bits": "1"}, "11 hex digits"),
    ],
)
def test_what_t018_forbids_is_refused(hex_id, options, says):
    with pytest.raises(ValueError, match=says):
        Encoder(hex_id, **options)


@pytest.mark.parametrize("self_test", [False, True])
def test_codes_are_those_of_table_2_2(self_test):
    rows = [row for row in VECTORS["standard"]["prn"] if row["self_test"] == self_test]
    for row, levels in zip(rows, channels("08"[self_test] + "0" * 62), strict=True):
        assert (f"{int(levels[:64], 2):016X}", sha256(levels)) == (row["first_64"], row["sha256"])
    hashes = VECTORS["standard"]["example_chips"][self_test]
    i, q = channels("08"[self_test] + EXAMPLE["hex"][1:])
    assert (sha256(i), sha256(q)) == (hashes["i_sha256"], hashes["q_sha256"])


@pytest.mark.parametrize("message", ["3" + "F" * 62, "B" + "1E" * 31, f"{random.Random(2).getrandbits(250):063X}"])
def test_chips_agree_with_a_plain_shift_register(message):
    assert channels(message) == reference.chips(message)


@pytest.mark.skipif(not MICROPYTHON, reason="MicroPython is not installed beside this Python")
def test_micropython_agrees_and_needs_no_memory_from_fix_to_chips():
    messages = [row["hex"] for row in VECTORS["messages"] + VECTORS["traps"]]
    messages += [reference.flipped(EXAMPLE["hex"], (1, 2, 99, 202, 203, 250)), EXAMPLE["hex_id_15"]]
    command = [Path(__file__).with_name("on_micropython.py"), *messages]
    environment = os.environ | {"MICROPYPATH": str(ROOT / "firmware")}
    ours, theirs = (
        subprocess.run([program, *command], env=environment, capture_output=True, text=True)
        for program in (MICROPYTHON, sys.executable)
    )
    assert (ours.returncode, ours.stderr) == (0, "") and ours.stdout == theirs.stdout
    assert len(ours.stdout.splitlines()) == 5 + 2 * len(messages)
