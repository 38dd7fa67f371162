"""A frequency counter's CSV log: a row for each burst, with its time and up to three frequencies."""

import re
from decimal import Decimal
from pathlib import Path

import numpy as np

from ..errors import InputError, excerpt
from ..inputs.text import display_name, read_lines
from ..measure.stability import WINDOW, CounterLog
from . import cells

MAX_ROWS = 200_000
MAX_CHARACTERS = 50_000_000
_ROLES = ("time", "f1", "f2", "f3")
_DAY_S = 86_400
_LONGEST_PERIOD_S = 600  # T.001's longest is 125 s
_COARSEST_HZ = 1  # the limits are about that
_COMMENT = re.compile(r"\s*#(?!N/A|[A-Z/0]+[!?])")  # a spreadsheet's #VALUE! is a bad cell
_GROUPED = re.compile(r"^(4[0-9]{2})([ ,.'])([0-9]{3})\2([0-9]{3})(?![0-9])")  # 406,037,200


def read_counter_log(path: str | Path) -> CounterLog:
    name = display_name(path)
    heading: list[str] = []
    columns: dict[str, int] = {}
    delimiter, width, rows, step_hz = None, 0, [], np.inf
    for number, line in read_lines(path, MAX_CHARACTERS):
        place = f"{name}:{number}"
        if not line.strip(" \t,;") or (columns and (_COMMENT.match(line) or line.lstrip()[0] == ";")):
            continue
        if not columns:
            delimiter = cells.delimiter_of(line)
            values = cells.split(line, delimiter)
            titles = (cells.split(each, delimiter) for each in reversed(heading))
            fitting = next((each for each in titles if len(each) == len(values)), [])
            if _COMMENT.match(line) or not _is_row(values, fitting):
                heading = [*heading[-4:], line.lstrip("# ")]
                continue
            heading = fitting
            columns, width = _columns(place, heading, values), len(values)
        values = cells.split(line, delimiter)
        if len(values) != width:
            raise InputError(f"{place}: has {len(values)} columns, but the first row has {width}")
        rows.append(_row(place, values, columns, heading, rows[-1][0] if rows else -np.inf))
        if step_hz > _COARSEST_HZ:
            step_hz = min(step_hz, _last_digit_hz(values[columns["f2"]]))
        if len(rows) > MAX_ROWS:
            raise InputError(f"{place}: over the limit of {MAX_ROWS:,} rows")
    if len(rows) < WINDOW:
        raise InputError(
            f"{name}: has {len(rows)} rows of a time and frequencies near 406 MHz, such as time_s,f1,f2,f3; "
            f"{WINDOW} successive bursts are needed"
        )
    table = dict(zip(columns, np.array(rows).T, strict=True))
    if step_hz > _COARSEST_HZ:
        raise InputError(f"{name}: its frequencies are rounded to {step_hz:g} Hz; save them to 1 Hz or finer")
    if (period_s := np.median(np.diff(table["time"]))) > _LONGEST_PERIOD_S:
        raise InputError(
            f"{name}: its rows are {period_s:g} s apart, so they are not successive bursts; head milliseconds time_ms"
        )
    return CounterLog(table["time"], table.get("f1"), table["f2"], table.get("f3"))


def _is_row(values: list[str], heading: list[str]) -> bool:
    """Whether the data begins here. A first row with a bad cell is to be refused, not passed over as a title."""
    frequencies = sum(bool(_hertz(value)) for value in values[1:])
    if frequencies >= 3 or (frequencies and _seconds(values[0]) is not None):
        return True
    titles = " ".join(heading).lower()
    names_columns = re.search(r"time|elapsed|\bt\b", titles) and re.search(r"freq|\bf[123]", titles)
    return bool(names_columns) and len(values) > 1 and any(value[:1].isdigit() for value in values)


def _seconds(cell: str) -> float | None:
    """From a number, a time of day or an ISO date and time."""
    if clock := re.fullmatch(r"([0-9]{1,4}):([0-5][0-9]):([0-5][0-9](?:[.,][0-9]{1,9})?)", cell):
        return int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", "."))
    return cells.number(re.sub(r" ?s$", "", cell)) if ":" not in cell else cells.timestamp(cell)


def _figure(cell: str) -> str:
    return re.sub(r" ?[kmg]?hz$", "", _GROUPED.sub(r"\1\3\4", cell).lower()).replace(",", ".")


def _last_digit_hz(cell: str) -> int:
    """Of a frequency in this band, which has nine digits down to 1 Hz."""
    return 10 ** max(0, 9 - len(Decimal(_figure(cell)).as_tuple().digits))


def _hertz(cell: str) -> float | None:
    """The size of a frequency in this band tells its unit."""
    value = cells.number(_figure(cell)) or 0
    return next((value * scale for scale in (1, 1e3, 1e6, 1e9) if 400e6 < value * scale < 412e6), None)


def _columns(place: str, heading: list[str], values: list[str]) -> dict[str, int]:
    """By their headings, and failing that by their order."""
    names = ["".join(cells.words(title)) for title in heading]
    found = {
        role: [n for n, name in enumerate(names) if re.match(f"f(req(uency)?)?{role[1]}", name)] for role in _ROLES[1:]
    }
    frequencies = [n for n, value in enumerate(values) if _hertz(value) and n]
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
    times = timed[:1] or ([] if names and re.match("burst|n$|no$|num|index", names[0]) else others)
    if len(times) != 1 or not found["f2"] or max(map(len, found.values())) > 1:
        raise InputError(f"{place}: needs one column of times and one of f2, under headings such as time_s,f1,f2,f3")
    return {"time": times[0]} | {role: places[0] for role, places in found.items() if places}


def _row(place: str, values: list[str], columns: dict[str, int], heading: list[str], last_s: float) -> list[float]:
    cell = values[columns["time"]]
    if (seconds := _seconds(cell)) is None or abs(seconds) > 1e15:
        raise InputError(f"{place}: {excerpt(cell)} is not a time; write seconds, or hh:mm:ss")
    if ":" not in cell:
        seconds *= cells.time_unit_s(heading[columns["time"]] if heading else "") or 1
    elif "-" not in cell and last_s - seconds > _DAY_S / 2:  # past midnight
        seconds += _DAY_S * round((last_s - seconds) / _DAY_S)
    if seconds < last_s + 2:
        raise InputError(f"{place}: {excerpt(cell)} is not a burst later than the row before; head minutes time_min")
    row = [seconds]
    for role, column in list(columns.items())[1:]:
        if (hertz := _hertz(values[column])) is None:
            raise InputError(f"{place}: {role} is {excerpt(values[column])}, not a frequency near 406 MHz")
        row.append(hertz)
    return row
