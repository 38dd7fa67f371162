"""One debounced contact. Each has its own timers, so one that chatters cannot mask another."""

from ..clock import Clock, Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

DEBOUNCE_MS = 50
BOUNCE_MS = 1000  # nothing shorter may end or put off a distress


class Contact:
    """Closed while input `bit` is asserted and input `inhibit` is not.

    `on_held` is called once it has been closed for `hold_ms`, and `on_open` once it has been open for `open_ms`, by
    default the time of a debounce. One that starts `closed` must be seen open before it can count as held.

    A contact that can end a distress has an `open_ms`: a long one if it does so by opening, a short one if by closing.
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
        open_ms: int = 0,
    ) -> None:
        self._bit, self._mask = bit, bit | inhibit
        self._hold_ms, self._open_ms = hold_ms, open_ms
        self._on_held, self._on_open = on_held, on_open
        self._closed = self._level = closed
        self._bounce = Timer(clock, self._settle)
        self._hold = Timer(clock, self._held)

    def sense(self, inputs: int) -> None:
        level = inputs & self._mask == self._bit
        if level != self._level:
            self._level = level
            if level == self._closed:
                self._bounce.stop()
            else:
                self._bounce.start((not level and self._open_ms) or min(DEBOUNCE_MS, self._hold_ms))

    def sense_early(self, inputs: int) -> None:
        """The loop is late, so an edge may have come at any time since it last looked. Take the safe kind first."""
        if self._open_ms and (inputs & self._mask == self._bit) == (self._open_ms > DEBOUNCE_MS):
            self.sense(inputs)

    def rearm(self) -> None:
        """Count the hold afresh, if it is still closed."""
        if self._closed:
            self._hold.start(max(0, self._hold_ms - DEBOUNCE_MS))

    def disarm(self) -> None:
        """Let the hold that is under way count for nothing."""
        self._hold.stop()

    def _settle(self) -> None:
        self._closed = self._level
        self._hold.stop()
        self.rearm()
        if self._on_open and not self._closed:
            self._on_open()

    def _held(self) -> None:
        if self._open_ms > DEBOUNCE_MS and not self._level:  # not yet known to be only a bounce
            self._hold.start(DEBOUNCE_MS)
        elif self._on_held:
            self._on_held()
