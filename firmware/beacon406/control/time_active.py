"""Counts the time spent active, for the low-battery sign (T.001 4.5.4) and for the second generation's message."""

from .. import pins
from ..clock import Clock, Stopwatch, Timer
from ..counters import Counters
from .bursts import STEP_MS, WARY_MS
from .readings import Readings

_SHORTEST_MS = 60_000
_LONGEST_MS = 600_000


class TimeActive:
    """Each count is a write to flash, so they grow rarer. A reset loses an eighth of the run; the first, a minute."""

    def __init__(self, clock: Clock, counters: Counters, readings: Readings) -> None:
        self._counters, self._readings = counters, readings
        self._wary = bool(counters.triggers)  # it has been reset in distress, and may be again
        self._run = Stopwatch(clock)
        self._uncounted = Stopwatch(clock)
        self._timer = Timer(clock, self._count)

    def ms(self) -> int:
        """Since activation, at least, and up to a day."""
        return min(self._counters.activation_s, 86_400) * 1000 + self._uncounted.ms()

    def seconds(self) -> int:
        return self._counters.activation_s + self._uncounted.ms() // 1000

    def start(self) -> None:
        self._run.restart()
        self._uncounted.restart()
        self._timer.start(STEP_MS if self._wary else _SHORTEST_MS)

    def stop(self) -> None:
        self._count(999)
        self._timer.stop()
        self._wary = False

    def _count(self, round_up_ms: int = 0) -> None:
        seconds, rest_ms = divmod(self._uncounted.ms() + round_up_ms, 1000)
        self._uncounted.restart(rest_ms)
        run_ms = self._run.ms()
        step_ms = min(run_ms >> 3, _LONGEST_MS)
        self._timer.start((STEP_MS if run_ms < WARY_MS else step_ms) if self._wary else max(step_ms, _SHORTEST_MS))
        self._counters.count_active(seconds, not self._readings.inputs & pins.EXTERNAL_POWER)
