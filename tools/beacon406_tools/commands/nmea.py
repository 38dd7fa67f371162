"""`beacon406 nmea`: the fixes that the firmware's parser accepts from a log."""

import argparse
import sys
from collections import Counter

from beacon406.gnss.nmea import Fix

from .. import config
from ..inputs.position import degrees
from ..inputs.receiver_log import read_fixes
from ..inputs.text import display_name
from ..output import print_json

_DROPS_SHOWN = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a receiver's log, compressed or not, or - for standard input")
    config.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    name, count = display_name(args.file), 0
    drops: Counter[str] = Counter()

    def report_drop(line: int, sentence: bytes, reason: str) -> None:
        drops[reason] += 1
        if drops[reason] <= _DROPS_SHOWN:
            print(f"{name}:{line}: dropped, {reason}: {repr(sentence.strip())[2:-1]}", file=sys.stderr)

    for count, fix in enumerate(read_fixes(args.file, config.from_arguments(args).settings["gnss"], report_drop), 1):
        record = _record(fix)
        if args.json:
            print_json(record)
            continue
        if count == 1:
            print(f"{'UTC':12} {'latitude':>12} {'longitude':>13} {'altitude, m':>12} {'HDOP':>6}")
        utc, altitude, hdop = ("-" if record[key] is None else record[key] for key in ("utc", "altitude_m", "hdop"))
        print(f"{utc:12} {record['latitude']:12.7f} {record['longitude']:13.7f} {altitude:>12} {hdop:>6}")
    if drops:
        reasons = ", ".join(f"{reason}: {times}" for reason, times in drops.most_common())
        print(f"{name}: fixes: {count}; sentences dropped: {drops.total()} ({reasons})", file=sys.stderr)
    elif not count:
        print(f"{name}: no GGA, RMC, GNS or GLL sentence, so no fix", file=sys.stderr)
    return 0


def _record(fix: Fix) -> dict:
    latitude, longitude = degrees(fix)
    return {
        "utc": None if fix.utc_ms is None else _time_of_day(fix.utc_ms),
        "latitude": latitude,
        "longitude": longitude,
        "altitude_m": None if fix.altitude_cm is None else fix.altitude_cm / 100,
        "hdop": fix.hdop and fix.hdop / 100,
    }


def _time_of_day(ms: int) -> str:
    minutes = min(ms // 60_000, 24 * 60 - 1)  # a leap second is 23:59:60
    seconds, ms = divmod(ms - minutes * 60_000, 1000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}" + (f".{ms:03}" if ms else "")
