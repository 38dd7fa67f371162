"""An oscilloscope's analogue channel: as a logic line, whatever its levels are, and as sound."""

from typing import NamedTuple

import numpy as np

from ..measure.logic import Line
from .samples import MAX_CHANNELS, MIN_RATE_HZ, Samples

_GRID = 200_000
_SPIKES_PERCENT = 0.05  # of the time; one burst in a quarter of an hour is more
_HYSTERESIS = 0.15  # of the swing, either side of its middle: a phase that rests there does not flip the line
_LEAST_SWING = 4  # times the mean step between samples; noise alone has 2.5
_OVER_RANGE = 1e20


class Trace(NamedTuple):
    """A value holds from its time until the next. `rows` counts the repeats too."""

    times: np.ndarray
    values: np.ndarray
    rows: int

    def at(self, times: np.ndarray) -> np.ndarray:
        return self.values[np.maximum(np.searchsorted(self.times, times, "right") - 1, 0)]

    def within_range(self) -> "Trace":
        """What is marked as off the screen becomes the furthest that is on it."""
        on_screen = abs(self.values) < _OVER_RANGE
        if on_screen.all() or not on_screen.any():
            return self
        low, high = self.values[on_screen].min(), self.values[on_screen].max()
        reach = max(high - low, abs(high), 1)  # every high level may be off the screen
        return self._replace(values=self.values.clip(low - reach, high + reach))


def sliced(trace: Trace, end_s: float) -> Line:
    """At the middle of its two levels. A channel of nothing but noise stays low."""
    seen = trace.at(np.linspace(trace.times[0], end_s, min(_GRID, 4 * trace.rows + 1))).astype(float)
    bottom, top = np.percentile(seen, (_SPIKES_PERCENT, 100 - _SPIKES_PERCENT))
    low = np.median(seen[seen <= bottom + 0.4 * (top - bottom)])
    high = np.median(seen[seen >= top - 0.4 * (top - bottom)])
    if (
        high - low <= _LEAST_SWING * abs(np.diff(trace.values)).sum(dtype=float) / max(trace.rows, 1)
        and len(set(seen[:5000])) > 3
    ) or high == low:
        return Line(0, np.empty(0))
    middle, margin = (low + high) / 2, _HYSTERESIS * (high - low)
    above = trace.values > middle + margin
    sure = above | (trace.values < middle - margin)
    sure[0], above[0] = True, trace.values[0] > middle + margin
    levels = above[sure]
    sure[sure.copy()] = np.diff(levels, prepend=levels[:1])
    return Line(int(levels[0]), trace.times[sure])


def as_sound(traces: list[Trace], start_s: float, end_s: float, step_s: float) -> Samples | None:
    """For a probe on a receiver's audio, or on I and Q."""
    traces = traces[:MAX_CHANNELS]
    if not traces or not 0 < step_s <= 1.001 / MIN_RATE_HZ or (end_s - start_s) / step_s > 2 * traces[0].rows:
        return None

    def fetch(first: int, count: int) -> np.ndarray:
        times = start_s + (first + 0.5 + np.arange(count)) * step_s
        return np.column_stack([trace.at(times) for trace in traces]).astype(np.float32)

    count = round((end_s - start_s) / step_s) + 1
    return Samples("CSV", float(f"{1 / step_s:.7g}"), count, len(traces), fetch, None if len(traces) == 2 else False)
