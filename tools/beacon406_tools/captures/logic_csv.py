"""Logic levels as CSV: a row for each sample (sigrok) or for each change (Saleae), with or without a time column."""

import re
from argparse import ArgumentTypeError
from array import array
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np

from ..errors import InputError, excerpt
from ..inputs.text import read_lines
from ..measure.logic import Line
from . import cells
from .formats import frequency
from .levels import MAX_SECONDS, LogicCapture, distinct, refuse_past_limit

MAX_HEADING_LINES = 1000
MAX_COLUMNS = 1024
_LEVELS = {"0": 0, "1": 1}
_TIME_WORDS = {"t", "time", "timestamp", "sample", "samples"}


@dataclass
class _Layout:
    delimiter: str | None
    width: int
    names: dict[int, str]  # of the logic columns
    timed: bool
    tick_s: float  # of the time column, or else of a row
    origin: float
    rate_hz: float | None


def read_csv(path: Path, rate_hz: float | None) -> LogicCapture:
    lines = read_lines(path)
    layout, opening = _read_heading(path, lines, rate_hz)
    flips = [array("d") for _ in layout.names]
    first: list[int] = []
    levels: list[int] = []
    start_s = now_s = 0.0
    row, edges, previous, last = -1, 0, None, opening
    skip_time = layout.timed and layout.delimiter

    def time_of(number: int, line: str) -> float:
        if not layout.timed:
            return row * layout.tick_s
        cell = "".join(cells.split(line, layout.delimiter)[:1])
        value = cells.timestamp(cell) if layout.origin else cells.number(cell)
        if value is None or abs(seconds := (value - layout.origin) * layout.tick_s) > MAX_SECONDS:
            raise InputError(f"{path}:{number}: {excerpt(cell)} is not a time")
        if levels and seconds < now_s:
            raise InputError(f"{path}:{number}: time goes back, from {now_s:g} s to {seconds:g} s")
        return seconds

    for number, line in chain([opening], lines):
        if not line.strip(" \t,;") or line[0] in ";#" or line.startswith(("META", "FRAME")):
            continue
        row, last = row + 1, (number, line)
        # Most rows of a sampled file repeat the one before, and need no closer look.
        state = line.partition(skip_time)[2] if skip_time else line
        if state == previous:
            continue
        values = cells.split(line, layout.delimiter)
        if len(values) != layout.width:
            raise InputError(f"{path}:{number}: has {len(values)} columns, but the first row has {layout.width}")
        if wrong := [values[column] for column in layout.names if values[column] not in _LEVELS]:
            raise InputError(f"{path}:{number}: {excerpt(wrong[0])} is not a logic level; write 0 or 1")
        now_s, previous = time_of(number, line), state
        latest = [_LEVELS[values[column]] for column in layout.names]
        if not levels:
            first, start_s = latest, now_s
        for found, old, new in zip(flips, levels or latest, latest, strict=True):
            if old != new:
                found.append(now_s)
                edges += 1
        levels = latest
        refuse_past_limit(f"{path}:{number}", edges)
    traces = [Line(level, np.array(found)) for level, found in zip(first, flips, strict=True)]
    named = dict(zip(distinct(list(layout.names.values())), traces, strict=True))
    return LogicCapture("CSV", named, start_s, time_of(*last), 1 / layout.rate_hz if layout.rate_hz else 0)


def _read_heading(
    path: Path, lines: Iterator[tuple[int, str]], rate_hz: float | None
) -> tuple[_Layout, tuple[int, str]]:
    """Read up to the first row of levels, which is returned too."""
    above: deque[str] = deque(maxlen=5)
    channels: list[str] = []
    for number, line in lines:
        text = line.strip()
        if number > MAX_HEADING_LINES:
            break
        if match := re.search(r"sample ?rate[ :=]{1,3}([0-9][^;]{0,20})", text[:200], re.IGNORECASE):
            with suppress(ArgumentTypeError):
                stated = frequency(match[1].strip(', "'))
                rate_hz = rate_hz or (stated if stated >= 1 else None)
        elif match := re.match(r"; channels \(\d+/\d+\):(.*)", text, re.IGNORECASE):
            channels = cells.split(match[1], cells.delimiter_of(match[1]))
        elif text.strip(",;") and text[0] != ";":
            delimiter = cells.delimiter_of(text)
            values = cells.split(text, delimiter)
            if 0 < len(values) <= MAX_COLUMNS and _is_data(values):
                headings = (cells.split(each.lstrip("# "), delimiter) for each in reversed(above))
                heading = next((each for each in headings if len(each) == len(values)), [])
                return _layout(path, delimiter, values, heading, channels, rate_hz), (number, line)
            above.append(text)
    raise InputError(
        f"{path}: is not a capture that can be read: expected VCD, a sigrok session, CSV of logic levels (0 or 1), "
        "WAV or SigMF; for raw IQ, give --format and --rate"
    )


def _is_data(values: list[str]) -> bool:
    numeric = all(cells.number(value) is not None for value in values[1:])
    opens = cells.number(values[0]) is not None or cells.timestamp(values[0]) is not None
    return numeric and opens and any(value in _LEVELS for value in values[len(values) > 1 :])


def _layout(
    path: Path, delimiter: str | None, values: list[str], heading: list[str], channels: list[str], rate_hz: float | None
) -> _Layout:
    label = heading[0] if heading else ""
    unit_s = cells.time_unit_s(label)
    if channels:
        timed = len(values) > len(channels) and (label != "logic")
    else:
        timed = bool(unit_s or _TIME_WORDS & set(cells.words(label))) or values[0] not in _LEVELS
        timed = timed or not (heading or rate_hz)
    timed = timed and len(values) > 1
    counted = not timed or (unit_s is None and cells.words(label)[:1] in (["sample"], ["samples"]))
    origin = cells.timestamp(values[0]) or 0.0 if timed else 0.0
    if counted:
        if not rate_hz:
            raise InputError(f"{path}: has no column of times and states no sample rate; give it with --rate")
        tick_s = 1 / rate_hz
    elif channels and rate_hz and values[0].isdigit():
        # sigrok counts in the largest unit that resolves a sample. Version 0.5 adds up a period rounded down.
        per_second = next(1000**power for power in range(40) if 1000**power >= rate_hz)
        period = per_second // rate_hz
        tick_s = 1 / (period * rate_hz) if cells.number(values[0]) == period else unit_s or 1 / per_second
    else:
        tick_s = 1 if origin else unit_s or 1
    titles = [""] * timed + channels if channels else heading
    columns = [column for column in range(timed, len(values)) if values[column] in _LEVELS]
    names = {n: titles[n] if n < len(titles) and titles[n] != "logic" else f"D{n - timed}" for n in columns}
    return _Layout(delimiter, len(values), names, timed, tick_s, origin, rate_hz)
