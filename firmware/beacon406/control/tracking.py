"""An ELT(DT)'s bursts: the three-phase schedule (T.001 2.2.1) and the cancellation sequence (3.4)."""

from ..clock import Timer
from .intervals import DISTRESS_TRACKING, Intervals, Random

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..clock import Clock
    from .bursts import Bursts

_FIRST_MS = 2000  # within 5 s, and late enough for the activation to be stored
_RESUMED_MS = 25_000  # with the watchdog's delay and the boot, within one interval of the slow phase
_LAST_FAST, _LAST_MEDIUM = 24, 42  # burst numbers, which leave out the extra bursts
_FIRST_SLOW_EXTRA, _SLOW_EXTRA_EVERY = _LAST_MEDIUM + 16, 30


class TrackingSchedule:
    """As `Schedule`. With `operator`, some bursts carry the 3LD and extra ones are put between the others."""

    minimum_ms = 4850

    def __init__(self, random: Random, operator: bool) -> None:
        self.rotating = False
        self._operator = operator
        self._intervals = Intervals(random, DISTRESS_TRACKING)
        self._number = 0  # of the burst that is due, or that follows the extra one that is due
        self._rest_ms = 0  # from that extra burst to it

    def first_ms(self, resumed: bool, crashed: bool) -> int:
        """After a reset the slow phase goes on, so that a reset loop cannot hold the beacon in the fast one."""
        self._intervals.shuffle()
        self._number = _LAST_MEDIUM + 1 if resumed else 1
        self._rest_ms, self.rotating = 0, False
        return _RESUMED_MS if resumed else _FIRST_MS

    def next_ms(self) -> int:
        self.rotating = False
        if rest_ms := self._rest_ms:
            self._rest_ms = 0
            return rest_ms
        sent = self._number
        self._number += 1
        if sent < _LAST_FAST:
            self.rotating = self._operator and self._number % 4 == 2
            return 4900
        if sent < _LAST_MEDIUM:
            interval_ms, extra_ms = 9900, 4950
            extra = sent > _LAST_FAST and (sent - _LAST_FAST) % 6 == 1
        else:
            interval_ms, extra_ms = self._intervals.next_ms(), 15_000
            extra = sent >= _FIRST_SLOW_EXTRA and (sent - _FIRST_SLOW_EXTRA) % _SLOW_EXTRA_EVERY == 0
        if extra and self._operator:
            self.rotating, self._rest_ms = True, interval_ms - extra_ms
            return extra_ms
        return interval_ms


class Cancellation:
    """Ten identical messages, 10 s apart, the first within 5 s."""

    def __init__(
        self, clock: "Clock", bursts: "Bursts", build: "Callable[[], bytearray]", on_done: "Callable[[], object]"
    ) -> None:
        self._bursts, self._build = bursts, build
        self._left = 0
        self._end = Timer(clock, on_done)

    def start(self) -> None:
        self._left = 10
        self._bursts.send_after(_FIRST_MS, self._frame)

    def stop(self) -> None:
        self._bursts.cancel()
        self._end.stop()

    def _frame(self) -> bytearray:
        self._left -= 1
        if self._left:
            self._bursts.send_after(10_000, self._frame)
        else:
            self._end.start(1000)
        return self._build()
