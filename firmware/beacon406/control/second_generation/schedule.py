"""When the bursts of a beacon other than an ELT(DT) are due (T.018 2.2.1). An ELT(DT)'s are as in T.001."""

from ..bursts import SOON_MS
from ..intervals import WIDE, Intervals, Random
from ..schedule import Schedule

_FAST_MS, _MEDIUM_MS, _SLOW_MS = 4900, 30_000, 120_000
_LAST_FAST, _LAST_MEDIUM = 6, 65
_EARLIEST_MS = 4900  # before the nominal time


class SecondGenerationSchedule(Schedule):
    minimum_ms = 4850
    last_change = _LAST_MEDIUM

    def __init__(self, random: Random) -> None:
        self._intervals = Intervals(random, WIDE)

    def first_ms(self, crash: bool) -> int:
        return SOON_MS

    def next_ms(self, sent: int) -> int:
        if sent < _LAST_FAST:
            return _FAST_MS
        return (_MEDIUM_MS if sent < _LAST_MEDIUM else _SLOW_MS) + self._intervals.next_ms()

    def least_ms(self, sent: int) -> int:
        return _FAST_MS if sent < _LAST_FAST else (_MEDIUM_MS if sent < _LAST_MEDIUM else _SLOW_MS) - _EARLIEST_MS
