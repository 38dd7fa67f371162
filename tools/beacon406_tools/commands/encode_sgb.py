"""`beacon406 encode` for the second generation: its own options, and its frames."""

import argparse
import math
import re
from collections.abc import Iterator
from decimal import Decimal

from beacon406.gnss.nmea import Fix
from beacon406.position import Position
from beacon406.sgb import Encoder, layout

from ..errors import InputError, excerpt
from ..inputs.duration import parse_duration_ms
from .encode_options import TRIGGERS, option, options_given, parsed, positions

_ACKNOWLEDGEMENT = 0x18001  # message code 1; Type 1, and its parity bit
_LONGEST_S = 10**9
# The rotating fields that have a place for each option
_FIELDS_OF_OPTION = {
    **dict.fromkeys(("active", "hdop", "vdop"), (layout.GENERAL,)),
    **dict.fromkeys(("altitude", "fix_age", "trigger", "battery"), (layout.GENERAL, layout.IN_FLIGHT)),
    "utc": (layout.IN_FLIGHT,),
    "rlm_received": (layout.RETURN_LINK,),
}
STATE_OPTIONS = ("field", "active", "battery", "hdop", "vdop", "utc")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("second generation", "Chosen by --generation 2, a 23 Hex ID or an sgb profile.")
    group.add_argument("--generation", type=int, choices=(1, 2), help="1 for T.001, 2 for T.018")
    group.add_argument("--beacon-type", metavar="TYPE", help="elt, epirb, plb, elt-dt or system")
    group.add_argument("--ais", metavar="VALUE", help="an EPIRB's AIS identity, beside its MMSI")
    group.add_argument("--operator-serial", metavar="VALUE", help="the operator's own number for the beacon")
    group.add_argument("--rls", action=argparse.BooleanOptionalAction, help="return link is enabled")
    group.add_argument("--field", type=int, choices=range(4), help="the rotating field (default: the type's own)")
    group.add_argument("--active", metavar="DURATION", help="the time since activation, such as 90m (default: 0s)")
    group.add_argument("--battery", metavar="PERCENT", help="the capacity left (default: not available)")
    group.add_argument("--hdop", metavar="VALUE", help="the fix's horizontal dilution of precision")
    group.add_argument("--vdop", metavar="VALUE", help="and its vertical one")
    group.add_argument("--utc", metavar="HH:MM:SS", help="the time of an ELT(DT)'s fix")


def frames(args: argparse.Namespace, encoder: Encoder, gnss_settings: dict | None) -> Iterator[str]:
    field = layout.CANCELLATION if args.cancellation else encoder.fields[0] if args.field is None else args.field
    _refuse_unused(args, encoder, field)
    trigger = TRIGGERS.index(args.trigger or "manual")
    active_s, fix_age_s = (_seconds(args, name) for name in ("active", "fix_age"))
    battery, rlm = parsed(args, "battery", _percent), _ACKNOWLEDGEMENT if args.rlm_received else None
    details = {"hdop": parsed(args, "hdop", _dop), "vdop": parsed(args, "vdop", _dop)}
    details["utc_ms"] = parsed(args, "utc", _time_of_day_ms)
    for position in positions(args, gnss_settings):
        fix = position and _with(position, details)
        if args.cancellation:
            frame = encoder.cancellation(args.trigger == "external", fix)
        else:
            frame = encoder.encode(fix, args.self_test, field, active_s, fix_age_s, trigger, battery, rlm)
        yield frame.hex().upper()[1:]


def _refuse_unused(args: argparse.Namespace, encoder: Encoder, field: int) -> None:
    """Nothing that was asked for is left out of the frame without a word."""
    given = options_given(args)
    if "rotating" in given:
        raise InputError("--rotating: is for the first generation; choose a rotating field with --field")
    if "rlm_type2_received" in given:
        raise InputError("--rlm-type2-received: T.018 Table 3.5 reserves that bit")
    if args.cancellation:
        for name in ("self_test", "field"):
            if name in given:
                raise InputError(f"{option(name)}: has no place in a cancellation message")
        if args.trigger == "beacon":
            raise InputError("--trigger: a cancellation is manual or external")
    elif field == layout.RETURN_LINK and encoder.family != "rls":
        raise InputError("--field: 2 is for return link; add --rls")
    for name, fields in _FIELDS_OF_OPTION.items():
        if name not in given or (name == "trigger" and args.cancellation):
            continue
        if field not in fields:
            where = " or ".join(map(str, fields))
            raise InputError(f"{option(name)}: is sent in rotating field {where}, and this is field {field}")
        if name in ("altitude", "fix_age", "hdop", "vdop", "utc") and not {"position", "nmea"} & set(given):
            raise InputError(f"{option(name)}: needs a position; give --position or --nmea")


def _with(position: Position, details: dict[str, int | None]) -> Fix:
    fix = Fix(position.latitude_mas, position.longitude_mas, position.altitude_cm)
    for name, value in details.items():
        setattr(fix, name, getattr(position, name, None) if value is None else value)
    return fix


def _seconds(args: argparse.Namespace, name: str) -> int:
    return min((parsed(args, name, parse_duration_ms) or 0) // 1000, _LONGEST_S)


def _number(text: str, highest: int) -> Decimal:
    if not re.fullmatch(r"[0-9]{1,3}(\.[0-9]{0,9})?|\.[0-9]{1,9}", text.strip()) or Decimal(text) > highest:
        raise InputError(f"{excerpt(text)} is not a number from 0 to {highest}")
    return Decimal(text)


# Both are rounded up, because each band includes its top.
def _percent(text: str) -> int:
    return math.ceil(_number(text.strip().removesuffix("%"), 100))


def _dop(text: str) -> int:
    return math.ceil(_number(text, 999) * 100)


def _time_of_day_ms(text: str) -> int:
    match = re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9]))?Z?", text.strip())
    if not match:
        raise InputError(f"{excerpt(text)} is not a time of day such as 14:05:30")
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return ((hours * 60 + minutes) * 60 + seconds) * 1000
