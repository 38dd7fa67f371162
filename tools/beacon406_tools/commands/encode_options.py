"""The options of `beacon406 encode` that both generations read."""

import argparse
import sys
from collections.abc import Callable, Iterator
from typing import TypeVar

from beacon406.position import Position

from ..errors import InputError
from ..inputs.position import parse_altitude_cm, parse_position
from ..inputs.text import display_name

T = TypeVar("T")

TRIGGERS = ("manual", "beacon", "external")


def option(name: str) -> str:
    return "--id" if name == "hex_id" else "--" + name.replace("_", "-")


def options_given(args: argparse.Namespace) -> list[str]:
    return [name for name, value in vars(args).items() if value is not None and value is not False]


def parsed(args: argparse.Namespace, name: str, parse: Callable[[str], T]) -> T | None:
    value = getattr(args, name)
    try:
        return None if value is None else parse(" ".join(value) if isinstance(value, list) else value)
    except InputError as error:
        raise InputError(f"{option(name)}: {error}") from None


def positions(args: argparse.Namespace, gnss_settings: dict | None) -> Iterator[Position | None]:
    altitude_cm = parsed(args, "altitude", parse_altitude_cm)
    for position in _positions(args, gnss_settings):
        if position and altitude_cm is not None:
            position.altitude_cm = altitude_cm
        yield position


def _positions(args: argparse.Namespace, gnss_settings: dict | None) -> Iterator[Position | None]:
    if args.nmea is None:
        yield parsed(args, "position", parse_position)
        return
    from ..inputs.receiver_log import read_fixes

    fix = None
    for fix in read_fixes(args.nmea, gnss_settings):
        yield fix
    if fix is None:
        print(f"{display_name(args.nmea)}: no fix, so no frame; `beacon406 nmea` says why", file=sys.stderr)
