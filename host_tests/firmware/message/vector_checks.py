"""Every message vector, rebuilt from its fields and read back. A script, so that MicroPython can run it too."""

import json
import sys

from beacon406.message import Encoder
from beacon406.message.decoder import decode, decode_hex
from beacon406.message.identity import coding
from beacon406.message.moffset import crc16, moffset
from beacon406.position import Position

with open(sys.argv[1]) as file:
    VECTORS = json.load(file)
checked = 0


def same(found, expected):
    global checked
    assert found == expected, (found, expected)
    checked += 1


def encoder(**fields):
    return Encoder(**coding(fields, navigation=False, automatic=True))


def digits(frame):
    return "".join(f"{byte:02X}" for byte in frame)


def bits(frame, first, last):
    return "".join(f"{byte:08b}" for byte in frame)[first - 1 : last]


def mas(text):
    degrees, minutes, seconds, hemisphere = text.split()
    whole, _, fraction = seconds.partition(".")
    size = ((int(degrees) * 60 + int(minutes)) * 60 + int(whole)) * 1000 + int((fraction + "000")[:3])
    return -size if hemisphere in "SW" else size


def position(row):
    return row["lat"] and Position(mas(row["lat"]), mas(row["lon"]))


AT_SEA = Position(mas("50 52 8.538 N"), mas("1 14 40.794 W"))
RLS_TAC = {"protocol": "rls-test", "country": 201, "tac": 949, "serial": 99}
RLS_MMSI = {"protocol": "rls-test", "mmsi": 201639075}
SERIAL = {"protocol": "serial-epirb-float-free", "country": 201, "tac": 999}
REPORTS = [
    ({"protocol": "maritime", "mmsi": 201999999}, None, False),
    ({"protocol": "maritime", "country": 201, "call_sign": "XPA02"}, None, False),
    (dict(SERIAL, serial=99), None, False),
    ({"protocol": "radio-call-sign", "country": 201, "call_sign": "XPA02"}, None, False),
    (dict(SERIAL, serial=102, test=True), None, False),
    ({"protocol": "standard-test", "country": 201, "tac": 999, "serial": 99}, None, False),
    (RLS_TAC, AT_SEA, False),
    (RLS_TAC, AT_SEA, True),
    (RLS_MMSI, None, False),
    (RLS_MMSI, AT_SEA, False),
]
frames = [frame for report in VECTORS["approval_reports"] for frame in report["frames"]]
same(len(frames), len(REPORTS))
for vector, (fields, place, rlm_received) in zip(frames, REPORTS):  # noqa: B905
    for beacon in (encoder(**fields), Encoder(vector["hex_id"])):
        beacon.rlm_received = rlm_received
        same(beacon.hex_id, vector["hex_id"])
        same(digits(beacon.encode(place)), vector["frame"])
        same(digits(beacon.encode(place, self_test=True)), "FFFED0" + vector["frame"][6:])
    reading = decode_hex(vector["frame"])
    same((reading.hex_id, reading.bch1, reading.notes), (vector["hex_id"], "ok", []))
    same(reading.position and reading.position.longitude_mas, place and mas("1 14 40 W"))
    damaged = beacon.encode(place)
    damaged[5] ^= 0b10010001
    same((decode(damaged).corrected, decode(damaged).frame), ([41, 44, 48], vector["frame"]))

T001 = {vector["kind"]: vector for vector in VECTORS["t001"]}
vector = T001["message"]
beacon = encoder(protocol="serial-epirb-float-free", country=366, serial=8193, national_use=64 << 10 | 256)
same((digits(beacon.encode())[6:], beacon.hex_id), (vector["hex_25_112"], vector["hex_id"]))
same(bits(beacon.encode(), 86, 106), vector["bch1"])

vector = T001["user_location_pdf2"]
user_location = encoder(protocol="test-user", country=201, long=True)
same(bits(user_location.encode(position(vector)), 107, 144), vector["bits_107_132"] + vector["bch2"])

vector = T001["moffset"]
same((crc16(vector["hex_id"]), moffset(vector["hex_id"])), (int(vector["crc16"], 16), vector["moffset"]))
same(moffset("193BF6A031BFDFF"), 55)  # the Tron SA20's report

vector = T001["eltdt_3ld"]
elt_dt = encoder(protocol="elt-dt-test", country=201, operator=vector["designator"])
same(bits(elt_dt.encode(rotating=True), 113, 132), "00" + vector["bits_115_132"])

vector = T001["eltdt_cancellation_fixed_bits"]
same(bits(elt_dt.cancellation(), 67, 85), vector["bits_67_85"])
same(bits(elt_dt.cancellation(), 107, 144), vector["bits_107_132"] + vector["bch2_computed"])

BY_LAYOUT = {
    "user_location": [user_location],
    "standard_location": [encoder(protocol="standard-test", country=201)],
    "national_location": [encoder(protocol="national-test", country=201, serial=1)],
    "rls_or_eltdt": [encoder(**RLS_TAC), elt_dt],
}
for row in VECTORS["edge_positions"]["rows"]:
    for beacon in BY_LAYOUT[row["layout"]]:
        for key in row:
            if key.startswith("bits_"):
                _, first, last = key.split("_")
                same(int(bits(beacon.encode(position(row)), int(first), int(last)), 2), int(row[key], 16))

print(checked, "agree")
