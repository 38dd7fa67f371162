"""What a receiver's bytes say of it."""

import re
from dataclasses import dataclass
from functools import reduce
from operator import xor

from beacon406.gnss.nmea import NmeaParser

_SENTENCE = re.compile(rb"\$([A-Z0-9]{3,8},[ -#%-)+-~]{0,200})\*([0-9A-Fa-f]{2})")
_UBX = re.compile(rb"\xb5\x62[\x01\x02\x0a]")  # navigation, raw and monitoring messages


@dataclass
class Hearing:
    heard: bool = False  # sentences with good checksums
    baud: int | None = None
    satellites: int | None = None  # used in the fix
    in_view: int | None = None
    with_signal: int | None = None
    fix: bool = False  # one that the beacon would take
    positions: bool = False  # a kind of sentence that could hold one
    instead: str | None = None  # of sentences: "swapped", "ubx" or "noise"


def sentences(data: bytes) -> list[list[bytes]]:
    return [body.split(b",") for body, check in _SENTENCE.findall(data) if reduce(xor, body) == int(check, 16)]


def is_ubx(data: bytes) -> bool:
    return len(_UBX.findall(data)) > 1


def summarise(data: bytes, baud: int, gate: dict) -> Hearing:
    hearing, signals = Hearing(True, baud), {}
    for name, *fields in sentences(data):
        kind = b"" if name.startswith(b"P") else name[2:]
        hearing.positions |= kind in (b"GGA", b"GNS", b"RMC", b"GLL")
        if kind in (b"GGA", b"GNS") and len(fields) > 6 and fields[6].isdigit():
            hearing.satellites = int(fields[6])
        elif kind == b"GSV":
            for at in range(3, len(fields) - 3, 4):  # number, elevation, azimuth, strength
                if fields[at]:
                    satellite = name[:2], fields[at]
                    signals[satellite] = signals.get(satellite) or bool(fields[at + 3].strip(b"0."))
            hearing.in_view, hearing.with_signal = len(signals), sum(signals.values())
    fixes = []
    parser = NmeaParser(gate, fixes.append)  # type: ignore[arg-type]
    parser.feed(data)
    parser.flush()
    hearing.fix = bool(fixes)
    return hearing
