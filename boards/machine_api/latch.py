"""Keeps a G-switch's pulse, which may be over before a busy loop looks at the pin."""

from time import ticks_diff, ticks_ms

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from machine import Pin

_SHORTEST_MS = const(12)  # anything briefer is left to the core's debounce
_SHOWN_MS = const(20)


class Latch:
    def __init__(self, wake: "Callable[[Pin], object]") -> None:
        self._wake = wake
        self._closed_at: int | None = None
        self._shown_at: int | None = None
        self._caught = False
        self.deaf = False  # interrupts are off, as in a flash write: a pulse's two edges then arrive as one

    def edge(self, pin: "Pin") -> None:
        """The interrupt handler."""
        if pin():
            closed_at, self._closed_at = self._closed_at, None
            if self.deaf if closed_at is None else ticks_diff(ticks_ms(), closed_at) >= _SHORTEST_MS:
                self._caught = True
        elif self._closed_at is None:
            self._closed_at = ticks_ms()
        self._wake(pin)

    def closed(self) -> bool:
        """True from a pulse until it has been answered so for longer than the core's debounce."""
        if not self._caught:
            return False
        if self._shown_at is None:
            self._shown_at = ticks_ms()
        elif ticks_diff(ticks_ms(), self._shown_at) >= _SHOWN_MS:
            self._caught, self._shown_at = False, None
        return True
