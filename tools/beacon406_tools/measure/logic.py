"""Bursts from pin traces: TX_ENABLE, and PHASE_POS with PHASE_NEG, or PHASE_PWM, or one biphase line, DATA."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from .biphase import Phase, read_message
from .burst import HALF_BIT_S, PREAMBLE_S, Burst, Waveform

Trace = Sequence[tuple[float, int]]
GLITCH_S = 300e-6  # a quarter of a half-bit
_MESSAGE_GAP_S = 0.02


class Line(NamedTuple):
    """A logic signal: its first level, and the times at which it flips."""

    initial: int
    flips: np.ndarray

    @classmethod
    def of(cls, trace: "Trace | Line", start_s: float = 0.0) -> "Line":
        """From (time, level) pairs. The line is low until its first pair, unless that opens the capture."""
        if isinstance(trace, Line):
            return trace
        times, levels = np.fromiter(chain.from_iterable(trace), float, 2 * len(trace)).reshape(-1, 2).T
        initial = int(len(times) > 0 and times[0] <= start_s and levels[0] != 0)
        return cls(initial, times[np.diff((levels != 0).astype(np.int8), prepend=initial) != 0])

    def at(self, times: "np.ndarray | float") -> np.ndarray:
        return (np.searchsorted(self.flips, times, "right") + self.initial) & 1

    def between(self, start_s: float, end_s: float) -> "Line":
        first, last = np.searchsorted(self.flips, (start_s, end_s), "right")
        return Line(int(first + self.initial) & 1, self.flips[first:last])

    def inverted(self) -> "Line":
        return Line(1 - self.initial, self.flips)

    def without_glitches(self, widest_s: float = GLITCH_S) -> "Line":
        """Narrowest first, so that a glitch beside an edge does not move the edge."""
        flips = self.flips
        for width in (widest_s / 100, widest_s / 10, widest_s / 3, widest_s):
            opens = np.flatnonzero(np.diff(flips, prepend=-np.inf) >= width)
            flips = flips[opens[np.diff(opens, append=len(flips)) % 2 == 1]]
        return Line(self.initial, flips)

    def is_like(self, other: "Line") -> bool:
        """Whether the two are one signal, but for skew and glitches."""
        differing = Line(self.initial ^ other.initial, np.sort(np.concatenate((self.flips, other.flips))))
        return not differing.initial and len(differing.without_glitches().flips) == 0

    def highs(self, start_s: float = -np.inf, end_s: float = np.inf) -> np.ndarray:
        """(rise, fall) rows; the given times stand in where the line starts or ends high."""
        edges = np.concatenate(([start_s] * self.initial, self.flips))
        return np.concatenate((edges, [end_s] * (len(edges) % 2))).reshape(-1, 2)


def find_bursts(
    traces: Mapping[str, "Trace | Line"], end_s: float | None = None, *, start_s: float = 0.0, resolution_s: float = 0.0
) -> list[Burst]:
    """Every burst from `start_s` to `end_s`, the capture's ends. `resolution_s` is its sample period."""
    names = ("TX_ENABLE", "PHASE_POS", "PHASE_NEG", "PHASE_PWM", "DATA")
    lines = {name: Line.of(traces[name], start_s) for name in names if name in traces}
    if end_s is None:
        end_s = max((float(line.flips[-1]) for line in lines.values() if len(line.flips)), default=start_s)
    phase = _phase(lines)
    enable = lines["TX_ENABLE"].without_glitches() if "TX_ENABLE" in lines else None
    bursts = []
    for rise, fall, keyed in _spans(enable, phase):
        burst = Burst(max(rise, start_s))
        inside = phase.between(max(rise, start_s), min(fall, end_s))
        first_bit_s = read_message(burst, inside, resolution_s)
        burst.waveform = Waveform(inside.times, inside.levels, "Phase", stepped=True)
        if keyed:
            burst.on_air_s = min(fall, end_s) - burst.start_s
        if keyed and np.isfinite(rise):
            step = burst.uncertainty["start_s"] = burst.uncertainty.get("start_s", resolution_s)
            if first_bit_s is not None:
                burst.record("preamble_ms", (first_bit_s - rise) * 1e3, max(step, phase.blur_s) * 1e3)
            if np.isfinite(fall):
                burst.record("duration_ms", (fall - rise) * 1e3, step * 1e3)
        elif first_bit_s is not None:
            burst.start_s = first_bit_s - PREAMBLE_S
        reach = 0 if keyed else 3 * HALF_BIT_S
        if rise - reach < start_s and burst.fault and not (len(inside.times) and inside.times[0] > start_s + 0.004):
            burst.cut = True
        if fall + reach > end_s and burst.fault and end_s - burst.start_s < 0.53:
            burst.cut = True
        if burst.cut:
            burst.frame = burst.bit_rate = burst.symmetry = burst.preamble_ms = burst.sense_ok = None
        elif "PHASE_POS" in lines and "PHASE_NEG" in lines:
            pair = (lines[name].between(rise - HALF_BIT_S, fall) for name in ("PHASE_POS", "PHASE_NEG"))
            burst.fault = _pair_fault(*pair) or burst.fault
        bursts.append(burst)
    return bursts


def _pair_fault(positive: Line, negative: Line) -> str:
    """Either line alone gives the bits, but the transmitter needs both."""
    moves = [len(line.without_glitches().flips) for line in (positive, negative)]
    if max(moves) < 24:
        return ""
    if min(moves) < max(moves) / 4:
        return f"{'PHASE_NEG' if moves[0] > moves[1] else 'PHASE_POS'} does not follow the message"
    return "PHASE_POS and PHASE_NEG move as one" if positive.is_like(negative) else ""


def messages(flips: np.ndarray) -> np.ndarray:
    """(first, last) rows, one for each run of flips that is long enough to be part of a message."""
    opens = np.flatnonzero(np.diff(flips, prepend=-np.inf) > _MESSAGE_GAP_S)
    counts = np.diff(opens, append=len(flips))
    return np.column_stack((flips[opens], flips[opens + counts - 1]))[counts >= 24]


def _spans(enable: Line | None, phase: Phase) -> Iterator[tuple[float, float, bool]]:
    """Each burst's rise and fall, infinite beyond the capture, and whether they are those of an enable."""
    runs = messages(phase.times)
    if enable is not None and len(enable.flips) and len(runs) and enable.at(runs.mean(axis=1)).mean() < 0.5:
        enable = enable.inverted()  # active low
    if enable is None:
        return ((first - 1e-6, last + 1e-6, False) for first, last in runs.tolist())
    return ((rise, fall, True) for rise, fall in enable.highs().tolist())


def _phase(lines: Mapping[str, Line]) -> Phase:
    busy = {name: line for name, line in lines.items() if name != "TX_ENABLE" and len(line.flips) >= 24}
    if "PHASE_POS" in busy and "PHASE_NEG" in busy:
        positive, negative = (_active_high(busy[name].without_glitches()) for name in ("PHASE_POS", "PHASE_NEG"))
        times = np.union1d(positive.flips, negative.flips)
        levels = positive.at(times) - negative.at(times)
        resting = np.diff(times, append=np.inf)[levels == 0].clip(0, HALF_BIT_S).sum()
        if resting < 0.25 * HALF_BIT_S * len(times):
            return Phase(times, levels, rests=True)
        return _single(positive)  # the two are complements, and neither shows plain carrier
    if "PHASE_PWM" in busy:
        return _duty(busy["PHASE_PWM"])
    if busy:
        return _single(next(iter(busy.values())).without_glitches())
    return Phase(np.empty(0), np.empty(0, int))


def _active_high(line: Line) -> Line:
    """A phase line is at rest just before a message."""
    runs = messages(line.flips)
    runs = runs[1:] if len(runs) > 1 else runs  # the capture may open inside the first
    return line.inverted() if len(runs) and line.at(runs[:, 0] - 1e-6).mean() > 0.5 else line


def _single(line: Line) -> Phase:
    return Phase(line.flips, 2 * line.at(line.flips) - 1)


def _duty(line: Line) -> Phase:
    """Slice the duty, averaged over exactly one period, at half its swing."""
    cycles = line.flips[2:20_000] - line.flips[:-2][: 20_000 - 2]
    typical = np.sort(cycles)[len(cycles) // 2]
    if not 0 < typical < HALF_BIT_S / 3:
        return _single(line.without_glitches())
    period = float(cycles[abs(cycles - typical) <= typical / 4].mean())
    step = max(period / 2, 5e-6)
    window = period * max(1, round(20e-6 / period))  # whole periods
    times, levels = [np.empty(0)], [np.empty(0, int)]
    for first, last in messages(line.flips).tolist():
        for start in np.arange(first + window, last - window, 60.0):
            grid = np.arange(start, min(start + 60, last - window / 2), step)
            piece = line.between(start - window, grid[-1] + window)
            knots = np.concatenate(([start - window], piece.flips, [grid[-1] + window]))
            high_time = np.cumsum(np.diff(knots, prepend=knots[0]) * ((np.arange(len(knots)) + piece.initial + 1) & 1))
            duty = np.interp(grid + window / 2, knots, high_time) - np.interp(grid - window / 2, knots, high_time)
            swing = duty / window - 0.5
            moved = abs(swing)[abs(swing) > 0.04]
            threshold = np.percentile(moved, 75) / 2 if len(moved) else 1
            level = (swing > threshold).astype(int) - (swing < -threshold)
            changes = np.flatnonzero(np.diff(level, prepend=0))
            times.append(grid[changes] - step / 2)
            levels.append(level[changes])
        times.append(np.array([last]))
        levels.append(np.array([0]))
    return Phase(np.concatenate(times), np.concatenate(levels), rests=True, blur_s=period / 2).settled()
