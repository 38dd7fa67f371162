"""The cells of a CSV file as spreadsheets and instruments save it, in any locale."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np

_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,30}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})(?:[eE][-+]?[0-9]{1,3})?")
_THOUSANDS = re.compile(r"([-+]?[1-9][0-9]{0,2}([ ',.])[0-9]{3}(?:\2[0-9]{3}){0,8})((?!\2)[.,][0-9]*)?")
_TIME_UNITS = {"h": 3600, "hour": 3600, "min": 60, "minute": 60, "s": 1, "sec": 1, "second": 1}
_TIME_UNITS |= {"ms": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ns": 1e-9, "ps": 1e-12}
_TIME_UNITS |= {"millis": 1e-3, "msec": 1e-3, "micros": 1e-6, "usec": 1e-6}
_TIME_UNITS |= {"millisecond": 1e-3, "microsecond": 1e-6, "nanosecond": 1e-9, "picosecond": 1e-12}
_TIME_UNITS |= {"\u0441": 1, "мс": 1e-3, "мкс": 1e-6, "нс": 1e-9, "秒": 1, "毫秒": 1e-3, "微秒": 1e-6}


def delimiter_of(line: str) -> str | None:
    """Semicolons and tabs outrank commas, which are then decimal commas. None stands for spaces."""
    unquoted = re.sub(r'"[^"]*"', "", line.strip())
    return next((mark for mark in ";\t," if mark in unquoted), None)


def split(line: str, delimiter: str | None) -> list[str]:
    if '"' in line and delimiter:
        pieces = line.split('"')  # the odd ones are inside quotes
        line = "".join(piece if n % 2 else piece.replace(delimiter, "\0") for n, piece in enumerate(pieces))
        delimiter = "\0"
    cells = [cell.strip().strip('"') for cell in line.split(delimiter)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def number(cell: str) -> float | None:
    """With a decimal point or comma. Digits may be in groups, but a lone 1,234 is 1.234."""
    text = cell.strip().replace("\u2212", "-").replace("\u202f", " ")
    grouped = _THOUSANDS.fullmatch(text)
    if grouped and (grouped[3] or grouped[2] in " '" or grouped[1].count(grouped[2]) > 1):
        text = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    text = text.replace(",", ".")
    return value if _NUMBER.fullmatch(text) and abs(value := float(text)) < 1e100 else None


def plain_numbers(column: Sequence[str]) -> np.ndarray | None:
    """A whole column at once, or None if any cell needs a closer look."""
    text = "\n".join(column)
    if "_" not in text:
        with suppress(ValueError):
            values = np.fromiter(map(float, text.replace(",", ".").split("\n") if "," in text else column), float)
            return values if (abs(values) < 1e100).all() else None
    return None


def duration_s(cell: str) -> float | None:
    """A number with its unit, such as 1.25 ms."""
    match = re.fullmatch(r"(.{0,40}?[0-9.]) ?([a-zµμ]{1,12})", cell.strip().lower())
    value, unit_s = (number(match[1]), time_unit_s(match[2])) if match else (None, None)
    return None if value is None or unit_s is None else value * unit_s


def timestamp(cell: str) -> float | None:
    """Seconds, from an ISO 8601 date and time. One that names no zone is in UTC."""
    try:
        moment = datetime.fromisoformat(cell) if ":" in cell else None
        return moment and moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        return None


def words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", heading.lower())


def time_unit_s(heading: str) -> float | None:
    """The unit that a column's heading names, as in `Time [ms]`, `time_s` or `microseconds`."""
    units = (_TIME_UNITS.get(word) or _TIME_UNITS.get(word.removesuffix("s")) for word in reversed(words(heading)))
    return next(filter(None, units), None)
