"""Durations as people type them: 90s, 2.5s, 10m, 4h5m, 30d, 250ms, 1 s, 2 hours, 0:00:01, or plain seconds."""

import re
from decimal import Decimal

from ..errors import InputError, excerpt

_UNIT_MS = {"d": 86_400_000, "h": 3_600_000, "min": 60_000, "ms": 1, "m": 60_000, "s": 1000}
_SPELT = re.compile(
    r"(?<![a-z])(?:(d)ays?|(h)(?:ou)?rs?|(min)(?:ute)?s?|(s)ec(?:ond)?s?|(m)(?:illi)?(s)ec(?:ond)?s?)(?![a-z])"
)
_CLOCK = re.compile(r"(?:([0-9]{1,3}) ?d,? ?)?([0-9]{1,4}):([0-5][0-9]):([0-5][0-9](?:[.,][0-9]{1,9})?)")
_NUMBER = r"(?:[0-9]{1,12}(?:\.[0-9]{1,9})?|\.[0-9]{1,9})"
_PART = re.compile(rf"({_NUMBER})\s*({'|'.join(_UNIT_MS)})\s*")


def parse_duration_ms(text: str) -> int:
    cleaned = _SPELT.sub(lambda word: "".join(filter(None, word.groups())), text.strip().lower()[:101])
    if clock := _CLOCK.fullmatch(cleaned):
        cleaned = "{}d{}h{}m{}s".format(*clock.groups("0")).replace(",", ".")
    elif re.fullmatch(r"[0-9]{1,4}:[0-5][0-9](?:[.,][0-9]+)?", cleaned):
        raise InputError(f"{excerpt(text)} is ambiguous: write hours, minutes and seconds, as in 0:01:30, or 1m30s")
    if re.search(r"[1-9][0-9]*,[0-9]{3}(?![0-9])", cleaned[:100]):
        raise InputError(f"{excerpt(text)} is ambiguous: write a decimal point, and no thousands separator")
    cleaned = cleaned.replace(",", ".")
    if re.fullmatch(_NUMBER, cleaned):
        cleaned += "s"
    if not cleaned or len(text.strip()) > 100 or _PART.sub("", cleaned):
        raise InputError(f"{excerpt(text)} is not a duration; write it like 90s, 2.5s, 10m, 4h5m or 0:01:30")
    return round(sum(Decimal(number) * _UNIT_MS[unit] for number, unit in _PART.findall(cleaned)))


def format_duration(ms: int) -> str:
    """The shortest form that `parse_duration_ms` reads back."""
    parts = []
    for unit in "dhm":
        count, ms = divmod(ms, _UNIT_MS[unit])
        if count:
            parts.append(f"{count}{unit}")
    if ms or not parts:
        parts.append(f"{ms / 1000:g}s")
    return "".join(parts)
