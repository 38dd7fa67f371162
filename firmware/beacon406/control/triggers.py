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

    def latest(self) -> int:
        return self.causes[-1] if self.causes else MANUAL

    def add(self, cause: int, crash: bool = False) -> None:
        self._change([each for each in self.causes if each != cause] + [cause], crash)

    def release(self, *causes: int) -> None:
        self._change([each for each in self.causes if each not in causes], False)

    def _change(self, causes: list[int], crash: bool) -> None:
        self.causes = causes
        self._counters.triggered(causes)
        self._on_change(crash)
