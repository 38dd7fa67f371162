"""An ELT(DT)'s schedule, in three phases (T.001 2.2.1)."""

from .bursts import SOON_MS
from .intervals import DISTRESS_TRACKING, Intervals, Random
from .schedule import Schedule

_FAST_MS, _MEDIUM_MS, _LEAST_SLOW_MS = 4900, 9900, 27_100
_LAST_FAST, _LAST_MEDIUM = 24, 42
# The extra bursts that carry the 3LD, by their number among all bursts
_MEDIUM_EXTRAS = (26, 33, 40)
_FIRST_SLOW_EXTRA, _SLOW_EXTRA_EVERY = 62, 31
_SLOW_EXTRA_MS = 15_000


class TrackingSchedule(Schedule):
    """With `operator`, some bursts carry the 3LD and extra ones are put between the others."""

    minimum_ms = 4850

    def __init__(self, random: Random, operator: bool) -> None:
        self._operator = operator
        self._last_medium = self.last_change = _LAST_MEDIUM + len(_MEDIUM_EXTRAS) * operator
        self._intervals = Intervals(random, DISTRESS_TRACKING)
        self._rest_ms = _LEAST_SLOW_MS  # from a slow extra burst to the next

    def first_ms(self, crash: bool) -> int:
        return SOON_MS

    def next_ms(self, sent: int) -> int:
        if sent < _LAST_FAST:
            return _FAST_MS
        if sent < self._last_medium:
            return _MEDIUM_MS // 2 if self._is_extra(sent) or self._is_extra(sent + 1) else _MEDIUM_MS
        if self._is_extra(sent):
            return self._rest_ms
        interval_ms = self._intervals.next_ms()
        if self._is_extra(sent + 1):
            self._rest_ms = interval_ms - _SLOW_EXTRA_MS
            return _SLOW_EXTRA_MS
        return interval_ms

    def least_ms(self, sent: int) -> int:
        return _FAST_MS if sent < _LAST_FAST else _MEDIUM_MS if sent < self._last_medium else _LEAST_SLOW_MS

    def rotating(self, sent: int) -> bool:
        number = sent + 1
        return self._operator and number % 4 == 2 if number <= _LAST_FAST else self._is_extra(number)

    def _is_extra(self, number: int) -> bool:
        slow = number >= _FIRST_SLOW_EXTRA and (number - _FIRST_SLOW_EXTRA) % _SLOW_EXTRA_EVERY == 0
        return self._operator and (slow or number in _MEDIUM_EXTRAS)
