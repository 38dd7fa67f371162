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
        self.causes = counters.causes()  # latest last; changed in place, as an activation must not need memory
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
        for cause in self.causes:  # noqa: SIM110  (`all` would allocate)
            if not self._fading >> cause & 1:
                return False
        return True

    def add(self, cause: int, crash: bool = False) -> None:
        self._drop(cause)
        self.causes.append(cause)
        self._changed(crash)

    def release(self, cause: int, another: int = -1) -> None:
        self._drop(cause)
        self._drop(another)
        self._changed(False)

    def fade(self, cause: int, fading: bool) -> None:
        self._fading = self._fading & ~(1 << cause) | fading << cause
        if cause in self.causes:
            self._on_change(False)

    def _drop(self, cause: int) -> None:
        if cause in self.causes:
            self.causes.remove(cause)

    def _changed(self, crash: bool) -> None:
        self._counters.triggered(self.causes, SENSOR in self.causes and (crash or self.crashed()))
        self._on_change(crash)
