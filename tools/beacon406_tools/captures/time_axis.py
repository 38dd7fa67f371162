"""When each row of a CSV capture was taken: from a column of times, or from a start and an increment."""

import re
from argparse import ArgumentTypeError
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..errors import InputError, excerpt
from . import cells
from .formats import frequency
from .heading import Column, Heading, names_time
from .times import Times, is_clock

_COUNT_WORDS = {"x", "n", "nr", "no", "index", "sample", "samples", "sequence", "counter", "row", "point", "points"}
_INCREMENT = r"(?:[xt]|time)?inc(?:rement)?|dt|delta(?:t|x|second)|(?:sampl(?:e|ing)|time)(?:interval|period)s?"
_INCREMENT += "|hresolution"
_START = r"start|t0|x(?:org|origin|zero|start)|hoffset"


@dataclass
class TimeAxis:
    column: Column | None  # None: the rows are counted
    tick_s: float  # of that column, or of a row
    start_s: float = 0.0
    step_s: float = 0.0  # the sample period, if it is stated
    is_assumed: bool = False  # nothing names the unit, and seconds are taken


def is_rising(column: Column) -> bool:
    """As times and row numbers do, and no signal."""
    values = Times().read(column.sample)
    values = values[np.isfinite(values)]
    return len(set(values.tolist())) > max(2, len(values) // 2) and bool((np.diff(values) >= 0).mean() > 0.9)


def find_axis(name: str, heading: Heading, rate_hz: float | None, sigrok_channels: int) -> TimeAxis:
    """`rate_hz` overrides what the file says of its rate, but not a column of times."""
    rate_hz = rate_hz or _stated_rate(heading)
    step_s = 1 / rate_hz if rate_hz else 0.0
    column = _time_column(heading.columns, bool(rate_hz))
    if sigrok_channels:
        first = heading.columns[0]
        column = first if len(heading.columns) > sigrok_channels and first.name != "logic" else None
    unit_s = column and (cells.time_unit_s(column.unit) or cells.time_unit_s(column.name))
    if column is None or (not unit_s and _counts(column, bool(rate_hz))):
        if not rate_hz:
            raise InputError(f"{name}: has no column of times and states no sample rate; give it with --rate")
        return TimeAxis(column, step_s, _seconds(heading.setting(_START)) or 0.0, step_s)
    opening = column.sample[0]
    if sigrok_channels and rate_hz and opening.isdecimal():
        # sigrok counts in the largest unit that resolves a sample. Version 0.5 adds up a period rounded down.
        per_second = next(1000**power for power in range(40) if 1000**power >= rate_hz)
        period = per_second // rate_hz
        return TimeAxis(
            column, 1 / (period * rate_hz) if int(opening) == period else unit_s or 1 / per_second, 0, step_s
        )
    if is_clock(opening):
        return TimeAxis(column, 1, -float(Times().read([opening])[0]), step_s)
    unit_s = unit_s or cells.time_unit_s(heading.setting(r"(?:horizontal|x|time)units?"))
    if not unit_s and (unknown := re.search(r"[(\[](.+)[)\]]", column.title)):
        raise InputError(f"{name}: {excerpt(unknown[1])} is not a unit of time; head the column such as Time [ms]")
    return TimeAxis(column, unit_s or 1, 0, step_s, not unit_s)


def side_by_side(heading: Heading) -> list[Heading]:
    """The file's tables. There are several where each channel, to the right of its times, has times of its own."""
    columns = heading.columns
    opens = [n for n, column in enumerate(columns) if names_time(column.title) and column.title == columns[0].title]
    if len({tuple(columns[n].sample) for n in opens}) < 2:
        return [heading]
    return [replace(heading, columns=columns[first:last]) for first, last in pairwise([*opens, len(columns)])]


def _seconds(text: str) -> float | None:
    return cells.duration_s(text) or cells.number(text)


def _stated_rate(heading: Heading) -> float | None:
    """The increment comes first, as a scope may save fewer points than it took."""
    if 1e-12 <= (step_s := _seconds(heading.setting(_INCREMENT)) or 0) <= 1:
        return 1 / step_s
    with suppress(ArgumentTypeError):
        stated = heading.setting(r"(?:meta)?sampl(?:e|ing)(?:rate|frequency)(?:hz)?")
        rate_hz = cells.number(stated) or frequency(stated.lower().replace("sa/s", "hz"))
        return rate_hz if 1 <= rate_hz <= 1e12 else None
    return None


def _time_column(columns: list[Column], has_rate: bool) -> Column | None:
    if len(columns) < 2:
        return None
    rising, first = [column for column in columns if is_rising(column)], columns[0]
    named = [column for column in columns if names_time(column.title)]
    with_unit = [column for column in (*rising, first) if cells.time_unit_s(column.title)]
    unheaded = [first] * (
        not (first.title or has_rate) or bool(_COUNT_WORDS & set(cells.words(first.title)) - {"x", "n"})
    )
    uneven = [column for column in rising if not _is_whole(column)]
    return next(iter([each for each in named if each in rising] + named + with_unit + uneven + rising + unheaded), None)


def _is_whole(column: Column) -> bool:
    return all((value := cells.number(cell)) is not None and not value % 1 for cell in column.sample if cell)


def _counts(column: Column, has_rate: bool) -> bool:
    """Whether it numbers the samples, rather than timing them."""
    if names_time(column.title):
        return False
    words = _COUNT_WORDS & set(cells.words(column.title))
    return bool(words - {"x"}) or (_is_whole(column) and (has_rate or bool(words)))
