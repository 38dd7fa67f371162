"""A frequency counter's CSV log: a row for each burst, with its time and up to three frequencies."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, zip_longest
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import InputError, excerpt
from ..inputs.text import display_name, read_blocks
from ..measure.stability import WINDOW, CounterLog
from . import cells
from .heading import MAX_COLUMNS, MAX_HEADING_LINES, UNIT
from .rows import COMMENT, Rows, read_rows
from .times import Times, is_clock

MAX_ROWS = 3_000_000
MAX_BYTES = MAX_CHARACTERS = 200_000_000
_ROLES = ("time", "f1", "f2", "f3")
_SHORTEST_PERIOD_S, _LONGEST_PERIOD_S = 2, 600  # T.001's are 4.8 s and 125 s
_COARSEST_HZ = 1  # the limits are about that
_BAND_HZ, _SCALES = (400e6, 412e6), (1, 1e3, 1e6, 1e9)
_UNIT = re.compile(r"[kmg]?hz", re.IGNORECASE)
_GROUPED = re.compile(r"\b4[01][0-9]\.[0-9]{3}(?:[, ][0-9]{3}){0,3}[, ][0-9]{1,3}(?= {0,3}MHz)", re.IGNORECASE)


class _Layout(NamedTuple):
    delimiter: str | None
    width: int
    columns: dict[str, int]  # by role, the time first
    unit_s: float


def read_counter_log(path: str | Path) -> CounterLog:
    name = display_name(path)
    blocks = ((first, _ungrouped(lines)) for first, lines in read_blocks(path, MAX_BYTES))
    first, lines = next(blocks, (1, []))
    parts, count, step_hz, last_s = [], 0, np.inf, -np.inf
    layout, skipped = _read_heading(name, lines)
    if layout:
        times = Times(layout.unit_s)
        body = chain([(first + skipped, lines[skipped:])], blocks)
        for block in body:
            if step_hz <= _COARSEST_HZ and (part := _plain_values(block[1], layout, last_s)) is not None:
                parts.append(part)
                count, last_s = count + part.shape[1], part[0, -1]
            else:
                for rows in read_rows(name, [block], layout.delimiter, list(layout.columns.values()), layout.width):
                    parts.append(_values(name, rows, list(layout.columns), times, last_s))
                    count, last_s = count + len(rows.numbers), parts[-1][0, -1]
                    step_hz = min(step_hz, _finest_digit_hz(rows.columns[list(layout.columns).index("f2")]))
            if count > MAX_ROWS:
                raise InputError(f"{name}: is over the limit of {MAX_ROWS:,} rows")
    if not layout or count < WINDOW:
        raise InputError(
            f"{name}: has {count} rows of a time and frequencies near 406 MHz, such as time_s,f1,f2,f3; "
            f"{WINDOW} successive bursts are needed"
        )
    table = dict(zip(layout.columns, np.concatenate(parts, axis=1), strict=True))
    if step_hz > _COARSEST_HZ:
        raise InputError(f"{name}: its frequencies are rounded to {step_hz:g} Hz; save them to 1 Hz or finer")
    if (period_s := np.median(np.diff(table["time"]))) > _LONGEST_PERIOD_S:
        raise InputError(
            f"{name}: its rows are {period_s:g} s apart, so they are not successive bursts; head milliseconds time_ms"
        )
    return CounterLog(table["time"], table.get("f1"), table["f2"], table.get("f3"))


def _ungrouped(lines: list[str]) -> list[str]:
    """A counter prints as it displays, 406.037,000,12 MHz, and those commas part no cells."""
    if not any(_GROUPED.search(line[:200]) for line in lines[:50] + lines[-5:]):
        return lines
    return [_GROUPED.sub(lambda figure: re.sub("[, ]", "", figure[0]), line) for line in lines]


def _read_heading(name: str, lines: list[str]) -> tuple[_Layout | None, int]:
    """The layout, and how many lines stand above the first row."""
    above: list[str] = []
    for place, line in enumerate(lines[:MAX_HEADING_LINES]):
        if not line.strip(' \t,;"'):
            continue
        delimiter = cells.delimiter_of(line)
        values = cells.split(line, delimiter)[:MAX_COLUMNS]
        titles = [cells.split(each, delimiter)[:MAX_COLUMNS] for each in above]
        heading = next((each for each in reversed(titles) if len(each) >= len(values)), [])
        if len(titles) > 1 and titles[-1] and all(map(UNIT.fullmatch, titles[-1])) and len(titles[-2]) >= len(values):
            heading = [f"{title} {unit}" for title, unit in zip_longest(titles[-2], titles[-1], fillvalue="")]
        if not COMMENT.match(line) and _is_row(values, heading):
            values += [""] * (len(heading) - len(values))
            columns = _columns(f"{name}:{place + 1}", heading, values)
            below = (cells.split(each, delimiter) for each in lines[place : place + WINDOW])
            opening = [row[columns["time"]] for row in below if len(row) > columns["time"]]
            unit_s = cells.time_unit_s(heading[columns["time"]] if heading else "") or _unnamed_unit_s(opening)
            return _Layout(delimiter, len(values), columns, unit_s), place
        above = [*above[-4:], line.lstrip("# ")[:10_000]]
    return None, 0


def _unnamed_unit_s(opening: list[str]) -> float:
    """Seconds, unless the first times can only be Unix milliseconds, or days as MJD and spreadsheets count them."""
    times = [time for cell in opening if (time := cells.number(cell)) is not None]
    if len(times) > 1 and 1e12 < times[0] < 4e12:
        return 1e-3
    return 86_400 if len(times) > 1 and 30_000 < times[0] < 90_000 and 0 < times[-1] - times[0] < 1 else 1


def _is_row(values: list[str], heading: list[str]) -> bool:
    """Whether the data begins here. A first row with a bad cell is to be refused, not passed over as a title."""
    frequencies = sum(bool(_hertz(value)) for value in values[1:])
    if (
        frequencies >= 3
        or (frequencies and any(map(is_clock, values)))
        or (frequencies and not np.isnan(Times().read(values[:1])[0]))
    ):
        return True
    titles = " ".join(heading).lower()
    names_columns = re.search(r"time|elapsed|\bt\b", titles) and re.search(r"freq|\bf[123]", titles)
    return bool(names_columns) and len(values) > 1 and any(value[:1].isdigit() for value in values)


def _finest_digit_hz(column: Sequence[str]) -> int:
    """A frequency in this band has nine digits down to 1 Hz. Finer than that is not told apart."""
    most = 0
    for cell in dict.fromkeys(column):
        if (most := max(most, len(re.sub("[^0-9]", "", cell.lower().partition("e")[0]).lstrip("0")))) >= 9:
            return 1
    return 10 ** (9 - most)


def _hertz(cell: str) -> float | None:
    """The size of a frequency in this band tells its unit."""
    value = cells.number(_UNIT.sub("", cell)) or 0
    return next((value * scale for scale in _SCALES if _BAND_HZ[0] < value * scale < _BAND_HZ[1]), None)


def _columns(place: str, heading: list[str], values: list[str]) -> dict[str, int]:
    """By their headings, and failing that by their order."""
    names = ["".join(cells.words(title)) for title in heading]
    found = {
        role: [n for n, name in enumerate(names) if re.match(f"f(req(uency)?)?{role[1]}", name)] for role in _ROLES[1:]
    }
    # A first column of 405 is seconds, unless the times are headed elsewhere.
    opens = int(not any(re.search("time|elapsed", name) for name in names[1:]) or bool(re.search("time", names[0])))
    frequencies = [n for n, value in enumerate(values) if _hertz(value) and n >= opens]
    if (
        len(frequencies) == 1
        and found["f1"] == frequencies
        and names[frequencies[0]].startswith("freq")
        and not found["f2"]
    ):
        found = {}  # Frequency 1 by itself is the counter's first input
    if not any(found.values()):
        if len(frequencies) not in (1, 3):
            raise InputError(
                f"{place}: cannot tell which of {len(frequencies)} frequencies is which; head them f1, f2, f3"
            )
        found = {
            role: [n] for role, n in zip(_ROLES[1:] if len(frequencies) == 3 else ["f2"], frequencies, strict=True)
        }
    others = [n for n in range(len(values)) if n not in frequencies]
    timed = [n for n in others if names and (re.search("time|elapsed|^t$", names[n]) or cells.time_unit_s(heading[n]))]
    timed = [n for n in timed if not re.search("gate|interval|period", names[n])] or timed
    clocks = [n for n in others if is_clock(values[n])]
    times = timed[:1] or clocks[:1] or ([] if names and re.match("burst|n$|no$|num|index", names[0]) else others)
    if len(times) != 1 or not found["f2"] or max(map(len, found.values())) > 1:
        raise InputError(f"{place}: needs one column of times and one of f2, under headings such as time_s,f1,f2,f3")
    return {"time": times[0]} | {role: places[0] for role, places in found.items() if places}


def _frequencies(column: Sequence[str]) -> np.ndarray:
    """NaN for a cell that is not near 406 MHz."""
    values = cells.plain_numbers(column)
    if values is None:
        values = cells.plain_numbers(_UNIT.sub("", "\n".join(column)).split("\n"))
    return np.array([_hertz(cell) for cell in column], float) if values is None else _in_hertz(values)


def _in_hertz(values: np.ndarray) -> np.ndarray:
    hertz = np.full(len(values), np.nan)
    for scale in _SCALES:
        hertz = np.where((values * scale > _BAND_HZ[0]) & (values * scale < _BAND_HZ[1]), values * scale, hertz)
    return hertz


def _plain_values(lines: list[str], layout: _Layout, last_s: float) -> np.ndarray | None:
    """As `_values`, in half the time, for a block of nothing but good numbers."""
    with suppress(ValueError):
        if any(map(str.strip, lines)):
            numbers = np.loadtxt(lines, delimiter=layout.delimiter, comments=None, ndmin=2).T
            if len(numbers) == layout.width and (abs(numbers) < 1e15).all():
                times, *frequencies = numbers[list(layout.columns.values())]
                table = np.array([times * layout.unit_s, *map(_in_hertz, frequencies)])
                if not np.isnan(table).any() and np.diff(table[0], prepend=last_s).min() >= _SHORTEST_PERIOD_S:
                    return table
    return None


def _values(name: str, rows: Rows, roles: list[str], times: Times, last_s: float) -> np.ndarray:
    """A row of the result for each role."""
    table = np.array([times.read(rows.columns[0]), *map(_frequencies, rows.columns[1:])])
    untimed = ~(abs(table[0]) <= 1e15)
    early = np.diff(table[0], prepend=last_s) < _SHORTEST_PERIOD_S
    if (wrong := np.flatnonzero(untimed | early | np.isnan(table).any(axis=0))).size:
        row = int(wrong[0])
        place, cell = f"{name}:{rows.numbers[row]}", excerpt(rows.columns[0][row].strip())
        if untimed[row]:
            raise InputError(f"{place}: {cell} is not a time; write seconds, or hh:mm:ss with its seconds")
        if early[row]:
            raise InputError(f"{place}: {cell} is not a burst later than the row before; head minutes time_min")
        role = int(np.isnan(table[:, row]).argmax())
        cell = excerpt(rows.columns[role][row].strip())
        raise InputError(f"{place}: {roles[role]} is {cell}, not a frequency near 406 MHz")
    return table
