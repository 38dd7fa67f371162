"""`beacon406 decode`: frames and IDs as tables to hold against T.001 Annex A or T.018 section 3."""

import argparse
import sys

from beacon406.message.decoder import decode_hex
from beacon406.message.decoder.position import dms
from beacon406.message.decoder.reading import Reading
from beacon406.position import MAS_PER_DEGREE, Position
from beacon406.sgb import decoder as sgb

from ..countries import country_name
from ..inputs.hex import parse_arguments, read_messages
from ..terminal import columns, hanging
from . import decode_sgb

_BITS_COLUMN = 21


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "hex",
        nargs="*",
        metavar="HEX",
        help="a frame or a Hex ID, in hex or bits, or text or a file that holds some; by default, standard input",
    )


def run(args: argparse.Namespace) -> int:
    passed, shown = True, False
    for message in read_messages("-") if args.hex in ([], ["-"]) else parse_arguments(args.hex):
        reading = sgb.decode_hex(message) if sgb.is_second_generation(message) else decode_hex(message)
        if args.json:
            from ..output import print_json

            print_json(_record(reading))
        else:
            print("\n" * shown + "\n".join([*_summary(reading), "", *_table(reading)]))
        sys.stdout.flush()
        passed, shown = passed and reading.passed, True
    return 0 if passed else 1


def _record(reading: Reading) -> dict:
    position = reading.position
    return {
        "generation": 1,
        "hex_id": reading.hex_id,
        "country": reading.country,
        "country_name": country_name(reading.country),
        "protocol": reading.protocol,
        "family": reading.family,
        "test_protocol": reading.is_test,
        "serial": reading.serial,
        "latitude": position and round(position.latitude_mas / MAS_PER_DEGREE, 7),
        "longitude": position and round(position.longitude_mas / MAS_PER_DEGREE, 7),
        "coarse_only": reading.coarse_only,
        "self_test": reading.self_test,
        "cancellation": reading.cancellation,
        "moffset": reading.moffset,
        "sync": reading.sync,
        "bch1": reading.bch1,
        "bch2": reading.bch2,
        "corrected_bits": reading.corrected,
        "frame": reading.frame,
        "fields": reading.fields,
        "notes": reading.notes,
    } | (decode_sgb.record(reading) if isinstance(reading, sgb.Reading) else {})


def _country(code: int) -> str:
    return f"{code:03d} {country_name(code) or '(not allocated)'}"


def _place(position: Position) -> str:
    north, east = position.latitude_mas, position.longitude_mas
    return (
        f"{dms(abs(north) // 1000)} {'NS'[north < 0]}, {dms(abs(east) // 1000)} {'EW'[east < 0]}"
        f"  ({north / MAS_PER_DEGREE:.6f}, {east / MAS_PER_DEGREE:.6f})"
    )


def _summary(reading: Reading) -> list[str]:
    kind = "  (self-test)" * bool(reading.self_test) + "  (cancellation)" * reading.cancellation
    lines = [
        ("Frame", reading.frame and reading.frame[6 * (reading.sync == "absent") :] + kind),
        ("Hex ID", reading.hex_id or "unknown"),
        ("Country", None if reading.country is None else _country(reading.country)),
        ("Protocol", reading.title and f"{reading.title}  ({reading.protocol})"),
        ("Serial", reading.serial),
        ("Position", _place(reading.position) if reading.position else reading.frame and reading.hex_id and "none"),
        ("Moffset", reading.moffset),
        ("BCH", reading.frame and f"BCH-1 {reading.bch1}, BCH-2 {reading.bch2}"),
        *(("Note", note) for note in reading.notes),
    ]
    if isinstance(reading, sgb.Reading):
        changed = decode_sgb.summary(reading, kind)
        lines = [(label, changed.get(label, text)) for label, text in lines]
    return [line for label, text in lines if text is not None for line in hanging(f"{label:<9} ", str(text))]


def _table(reading: Reading) -> list[str]:
    rows = [("Bits", "Value", "Field", "Meaning")]
    for first, last, bits, field, meaning in reading.rows:
        if field == "country":
            meaning = _country(int(bits, 2))
        rows.append((f"{first}-{last}" if last > first else str(first), bits[:_BITS_COLUMN], field, meaning))
        rows += [("", bits[at : at + _BITS_COLUMN], "", "") for at in range(_BITS_COLUMN, len(bits), _BITS_COLUMN)]
    return columns(rows)
