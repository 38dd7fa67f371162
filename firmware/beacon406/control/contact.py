"""One debounced contact. Each has its own timers, so one that chatters cannot mask another."""

from ..clock import Clock, Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

DEBOUNCE_MS = 50


class Contact:
    """Closed while input `bit` is asserted and input `inhibit` is not.

    `on_held` is called once it has been closed for `hold_ms`, and `on_open` when it opens. One that starts
    `closed` must be seen open before it can count as held.
    """

    def __init__(
        self,
        clock: Clock,
        bit: int,
        hold_ms: int,
        on_held: "Callable[[], object] | None",
        on_open: "Callable[[], object] | None" = None,
        closed: bool = False,
        inhibit: int = 0,
    ) -> None:
        self._bit, self._mask = bit, bit | inhibit
        self._hold_ms = hold_ms
        self._on_open = on_open
        self._closed = self._level = closed
        self._bounce = Timer(clock, self._settle)
        self._hold = Timer(clock, on_held)

    def sense(self, inputs: int) -> None:
        level = inputs & self._mask == self._bit
        if level != self._level:
            self._level = level
            if level == self._closed:
                self._bounce.stop()
            else:
                self._bounce.start(min(DEBOUNCE_MS, self._hold_ms))

    def rearm(self) -> None:
        """Count the hold afresh, if it is still closed."""
        if self._closed:
            self._hold.start(max(0, self._hold_ms - DEBOUNCE_MS))

    def _settle(self) -> None:
        self._closed = self._level
        self._hold.stop()
        self.rearm()
        if self._on_open and not self._closed:
            self._on_open()
