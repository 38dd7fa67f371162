"""The causes of activation, in the order in which they came (T.001 4.5.6.1)."""

from ..counters import Counters

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# Numbered as bits 107-108 of an ELT(DT)'s message (T.001 A3.3.8.3)
MANUAL = 0
SENSOR = 1
AVIONICS = 2


class Triggers:
    """`on_change` is told whether the change is a crash."""

    def __init__(self, counters: Counters, on_change: "Callable[[bool], object]") -> None:
        self.causes = counters.causes()  # latest last
        self._counters, self._on_change = counters, on_change
        self._fading = 0  # a bit for each cause whose contact has opened, though it may be only a bounce

    def crashed(self) -> bool:
        return self._counters.crashed

    def latest(self) -> int:
        """Passing over those that are fading, unless all are."""
        latest = -1
        for cause in self.causes:
            if not self._fading >> cause & 1:
                latest = cause
        return latest if latest >= 0 else self._counters.last_cause

    def all_fading(self) -> bool:
        return all(self._fading >> cause & 1 for cause in self.causes)

    def add(self, cause: int, crash: bool = False) -> None:
        self._change([each for each in self.causes if each != cause] + [cause], crash)

    def release(self, *causes: int) -> None:
        self._change([each for each in self.causes if each not in causes], False)

    def fade(self, cause: int, fading: bool) -> None:
        self._fading = self._fading & ~(1 << cause) | fading << cause
        if cause in self.causes:
            self._on_change(False)

    def _change(self, causes: list[int], crash: bool) -> None:
        self.causes = causes
        self._counters.triggered(causes, SENSOR in causes and (crash or self.crashed()))
        self._on_change(crash)
