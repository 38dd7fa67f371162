"""The GNSS self-test: a counted search for a fix, which goes on as a self-test with that position (T.001 4.5.4)."""

from ..gnss.navigation import CURRENT_MS
from . import signs
from .self_test import POLL_MS, stored

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from ..counters import Counters
    from ..gnss.navigation import Navigation
    from .indicators import Indicators
    from .limiter import Limiter

_BEEP_EVERY_MS = 3000


class GnssSelfTest:
    """`on_fix` is called while the position is still held."""

    def __init__(
        self,
        limiter: "Limiter",
        navigation: "Navigation",
        counters: "Counters",
        indicators: "Indicators",
        timeout_ms: int,
        on_fix: "Callable[[], object]",
    ) -> None:
        self.located = False  # the last run ended with a fix
        self._limiter, self._navigation, self._counters, self._indicators = limiter, navigation, counters, indicators
        self._timeout_ms, self._on_fix = timeout_ms, on_fix

    def steps(self) -> "Iterator[int]":
        self.located = False
        outcome = self._limiter.refuse_gnss_test()
        if not outcome:
            self._counters.count_test(True)  # before the receiver is powered, so that no power cut makes a run free
            yield from stored(self._counters)
            outcome = signs.STORE_FAULT if self._counters.save_failed else None
        if not outcome:
            outcome = signs.GNSS_NO_FIX
            self._navigation.search(True)
            for waited_ms in range(0, self._timeout_ms, POLL_MS):
                yield from self._wait(beep=waited_ms % _BEEP_EVERY_MS == 0)
                if (source := self._navigation.best_source()) and source.age_ms() <= CURRENT_MS:
                    self._on_fix()
                    outcome = signs.GNSS_FIX
                    break
            self.stop()
        yield from self._indicators.show(outcome)
        self.located = outcome is signs.GNSS_FIX

    def stop(self) -> None:
        self._navigation.search(False)

    def _wait(self, beep: bool) -> "Iterator[int]":
        left_ms = POLL_MS
        for ms in self._indicators.show(signs.GNSS_SEARCHING) if beep else ():
            left_ms -= ms
            yield ms
        yield left_ms
