"""What the beacon tells the world, bursts aside: its output pins, its signs and its events."""

from ..pins import BUZZER, STATUS_LED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    Sign = tuple[str, int, int, int, int]  # name, outputs, pulses, and the ms for which each is on and then off

ACTIVATED = ("activated", BUZZER | STATUS_LED, 1, 1000, 0)  # `signs` has the rest, which distress does not need
_MAX_EVENTS = 16


class Indicators:
    def __init__(self) -> None:
        self.outputs = 0  # bits of `pins`
        self.events: list[tuple[str, str | None]] = []  # until someone takes them
        self.faults = 0

    def set(self, outputs: int, on: bool) -> None:
        self.outputs = self.outputs | outputs if on else self.outputs & ~outputs

    def show(self, sign: "Sign") -> "Iterator[int]":
        """The steps of a `Sequence` that shows it."""
        name, outputs, count, on_ms, off_ms = sign
        self.note("sign", name)
        for _ in range(count):
            self.set(outputs, True)
            yield on_ms
            self.set(outputs, False)
            yield off_ms

    def note(self, event: str, detail: str | None = None) -> None:
        try:
            if len(self.events) < _MAX_EVENTS:
                self.events.append((event, detail))
        except MemoryError:
            pass

    def fault(self, error: Exception) -> None:
        self.faults += 1
        if self.faults & (self.faults - 1) == 0:  # the 1st, 2nd, 4th, 8th...: a lasting fault must not flood a console
            self.note("fault", type(error).__name__)
