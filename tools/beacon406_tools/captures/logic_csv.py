"""An analyser's or an oscilloscope's CSV: a row for each sample or for each change, of levels, words or volts."""

import re
from itertools import chain
from pathlib import Path

import numpy as np

from ..errors import InputError, excerpt
from ..inputs.text import count_lines, read_blocks
from ..measure.biphase import COARSEST_S
from ..measure.burst import HALF_BIT_S
from ..measure.logic import Line
from . import cells
from .columns import Volts, Words, channel_for
from .heading import MAX_COLUMNS, MAX_HEADING_LINES, Column, Heading, read_heading  # noqa: F401  (the limits are public)
from .levels import MAX_SECONDS, LogicCapture, distinct, refuse_past_limit
from .rows import Rows, read_rows, sections
from .time_axis import TimeAxis, find_axis, is_rising, side_by_side
from .times import Times
from .volts import as_sound

MAX_BYTES = 2_000_000_000
MAX_VALUES = 60_000_000  # that differ from the one above them: four channels of a scope's 14 million points
MAX_VALUES_IN_A_CHANNEL = 25_000_000
MAX_TABLES = 64


def read_csv(path: Path, rate_hz: float | None) -> LogicCapture:
    blocks = read_blocks(path, MAX_BYTES)
    _, lines = next(blocks, (1, []))
    if _is_binary(lines) or not (heading := read_heading(lines)):
        raise InputError(
            f"{path}: is not a capture, or has no rows: expected VCD, a sigrok session, CSV of levels or volts, "
            "sound or IQ; for raw samples give their kind and rate, such as --format audio --rate 12k for rtl_fm"
        )
    probes = _sigrok_channels(heading)
    parts = side_by_side(heading)
    axes = [find_axis(str(path), part, rate_hz, len(probes)) for part in parts]
    body = chain([(heading.first_row + 1, lines[heading.first_row :])], blocks)
    tables: list[_Table] = []
    # Some scopes write one channel under another, each with the same heading.
    for section, block in sections(body, heading.lines[-1] if heading.lines else ""):
        if len(tables) == section * len(parts):
            if len(tables) >= MAX_TABLES:
                raise InputError(f"{path}:{block[0]}: is over the limit of {MAX_TABLES} tables")
            tables += [_Table(path, part, axis, len(parts) > 1) for part, axis in zip(parts, axes, strict=True)]
            if not section:
                _refuse_noisy(path, [channel.column for table in tables for channel in table.channels])
        for table in tables[-len(parts) :]:
            table.read(block)
        _refuse_values(path, [channel.changes for table in tables for channel in table.channels])
    return _capture(path, [table for table in tables if table.clock.end_s > -np.inf], probes)


def _is_binary(lines: list[str]) -> bool:
    """Raw samples hold digits and commas too, by chance."""
    text = "".join(lines[:2000])[:100_000]
    return len(re.findall("[\0-\10\16-\37\ufffd]", text)) > len(text) / 50


class _Table:
    """Channels that share their times."""

    def __init__(self, path: Path, heading: Heading, axis: TimeAxis, is_ragged: bool) -> None:
        self._name, self._heading, self._is_ragged = str(path), heading, is_ragged
        self.axis, self.channels, self.clock = axis, _channels(path, heading, axis), _Clock(path, axis)

    def read(self, block: tuple[int, list[str]]) -> None:
        heading, timed = self._heading, [self.axis.column.place] if self.axis.column else []
        wanted = [channel.column.place for channel in self.channels] + timed
        for every in read_rows(self._name, [block], heading.delimiter, wanted, heading.width, self._is_ragged):
            rows = every.filled() if self._is_ragged else every
            if rows.numbers:
                times = self.clock.read(rows)
                for channel, column in zip(self.channels, rows.columns, strict=False):
                    channel.add(rows.numbers, column, times)


def _capture(path: Path, tables: list[_Table], probes: list[str]) -> LogicCapture:
    if not tables:
        raise InputError(f"{path}: has no rows under its heading")
    clocks = [table.clock for table in tables]
    start_s, end_s = min(clock.start_s for clock in clocks), max(clock.end_s for clock in clocks)
    if max(clock.start_s for clock in clocks) > max(start_s, min(clock.end_s for clock in clocks)):
        raise InputError(f"{path}: holds several captures, one after another; save each to its own file")
    step_s = max(clock.step_s for clock in clocks)
    channels = [channel for table in tables for channel in table.channels]
    found: list[tuple[str, Line]] = []
    for n, channel in enumerate(channels):
        name = probes[n] if n < len(probes) else _name(channel.column.name, n)
        found += channel.lines(name, end_s, len(channels) == 1)
        refuse_past_limit(str(path), sum(len(line.flips) for _, line in found))
    named = dict(zip(distinct([name for name, _ in found]), (line for _, line in found), strict=True))
    _refuse_doubtful_times(path, tables[0].axis, step_s, list(named.values()))
    traces = [channel.trace for channel in channels if isinstance(channel, Volts) and channel.trace]
    return LogicCapture("CSV", named, start_s, end_s, step_s, as_sound(traces, start_s, end_s, step_s))


def _sigrok_channels(heading: Heading) -> list[str]:
    for line in heading.lines:
        if match := re.match(r'"?; ?channels \(\d+/\d+\):(.*)', line, re.IGNORECASE):
            return re.findall(r'[^\s,;"](?:[^,;"\t]*[^\s,;"])?', match[1][:20_000])
    return []


def _name(heading: str, number: int) -> str:
    bare = re.sub(r" ?[(\[]m?V[)\]]$", "", heading[:200])
    return f"D{number}" if bare in ("", "logic") else bare


def _channels(path: Path, heading: Heading, axis: TimeAxis) -> list[Volts | Words]:
    # Keysight leaves a cell empty where a channel has no sample. From anything else that is a slip.
    gaps = any(column.name.lower() == "x-axis" for column in heading.columns)
    columns = [column for column in heading.columns if column is not axis.column and not is_rising(column)]
    in_volts = heading.setting(r"(?:vertical|[vy])?units?").lower() in ("v", "mv", "volt") or heading.setting(
        "voltbase"
    )
    channels = [channel_for(str(path), column, gaps, bool(in_volts) and not column.name) for column in columns]
    if not channels:
        raise InputError(f"{path}: has times, but no column of levels or volts")
    analogue = [channel for channel in channels if isinstance(channel, Volts)]
    for channel in analogue:
        channel.is_dispensable = len(analogue) < len(channels) and not channel.names_a_probe
    return channels


def _refuse_noisy(path: Path, columns: list[Column]) -> None:
    """Such a column changes in every row, so a count of the lines settles it before any is read."""
    if noisy := sum(len(set(column.sample)) > 3 for column in columns):
        _refuse_values(path, noisy * [count_lines(path, MAX_BYTES)])


def _refuse_values(path: Path, counts: list[int]) -> None:
    if sum(counts) > MAX_VALUES or max(counts) > MAX_VALUES_IN_A_CHANNEL:
        raise InputError(
            f"{path}: is over the limit of {MAX_VALUES:,} values, or {MAX_VALUES_IN_A_CHANNEL:,} in a channel; "
            "save fewer points or fewer channels"
        )


class _Clock:
    def __init__(self, path: Path, axis: TimeAxis) -> None:
        self._path, self._axis, self._times = path, axis, Times(axis.tick_s)
        self.start_s, self.end_s = 0.0, -np.inf
        self._rows, self._longest_s = 0, 0.0

    def read(self, rows: Rows) -> np.ndarray:
        if self._axis.column:
            times = self._times.read(rows.columns[-1]) + self._axis.start_s
        else:
            times = (self._rows + np.arange(len(rows.numbers))) * self._axis.tick_s + self._axis.start_s
        if (wrong := np.flatnonzero(~(abs(times) <= MAX_SECONDS))).size:
            cell = rows.columns[-1][int(wrong[0])].strip()
            fault = f"{excerpt(cell)} is not a time" if cell else "the cell for the time is empty"
            raise InputError(f"{self._path}:{rows.numbers[wrong[0]]}: {fault}")
        steps = np.diff(times, prepend=self.end_s if self._rows else times[0])
        if (back := np.flatnonzero(steps < 0)).size:
            row = back[0]
            place = f"{self._path}:{rows.numbers[row]}"
            raise InputError(f"{place}: time goes back, from {times[row] - steps[row]:g} s to {times[row]:g} s")
        self.start_s, self.end_s = self.start_s if self._rows else float(times[0]), float(times[-1])
        self._rows, self._longest_s = self._rows + len(times), max(self._longest_s, float(steps.max()))
        return times

    @property
    def step_s(self) -> float:
        """Rows at even times are samples, whatever rate is stated: an export may have been thinned."""
        mean_s = (self.end_s - self.start_s) / max(self._rows - 1, 1)
        return mean_s if self._rows > 100 and self._longest_s < 2.1 * mean_s else self._axis.step_s


def _refuse_doubtful_times(path: Path, axis: TimeAxis, step_s: float, lines: list[Line]) -> None:
    """Either would fail a good beacon. Lines with a message's worth of edges show them."""
    gaps = [np.diff(line.flips[:10_000]) for line in lines if len(line.flips) >= 100]
    gaps = [each for each in gaps if np.median(each) < 0.02 or axis.is_assumed]  # not a strobe's
    for unit in ("ms", "us", "ns") if axis.is_assumed else ():
        half_bit = HALF_BIT_S / (cells.time_unit_s(unit) or 1)
        if any(abs(np.percentile(each, 20) / half_bit - 1) < 0.15 for each in gaps):
            raise InputError(f"{path}: names no unit of time, and seems to count {unit}; head the column Time [{unit}]")
    rounded = [(each == 0).mean() > 0.05 or (abs(each - each.round(3)) < 1e-8).mean() > 0.8 for each in gaps]
    if rounded and all(rounded) and step_s <= COARSEST_S:
        raise InputError(f"{path}: its times are rounded too coarsely to show the bits; save them with six decimals")
