"""The next burst, of whatever kind: never too soon after the last, and never under the homer (T.001 4.5.3)."""

from .. import pins
from ..clock import NEVER_MS, Clock, Timer
from ..counters import DISTRESS_BURST, NO_BURST, TEST_BURST, Counters
from .indicators import Indicators

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

BURST_MS = 560  # a long burst is over by then
_HOMER_LEAD_MS = 20
_AFTER_TEST_MS = 4850  # a self-test must not hold back a crash's first burst


class Bursts:
    """`minimum_ms` is the least time between two bursts, and `spacing_ms` between a self-test's and the next test."""

    def __init__(
        self, clock: Clock, counters: Counters, indicators: Indicators, minimum_ms: int, spacing_ms: int
    ) -> None:
        self.homing = False  # the homer is on between bursts
        self.frame: bytearray | None = None  # to transmit now
        self._counters, self._indicators = counters, indicators
        self._minimum_ms = minimum_ms
        self._spacing_ms = spacing_ms
        self._coming = False
        self._sent = counters.recent_burst  # the kind of the last burst that did go out
        self._build: Callable[[], bytearray] | None = None
        self._due = Timer(clock, self._send)
        self._near = Timer(clock, lambda: indicators.set(pins.HOMER_ENABLE, False))
        self._over = Timer(clock, self._finish)
        self._spacing = Timer(clock, self._expire)
        # No clock outlives a reset, so the last burst counts as just sent. An ELT(DT), which may transmit within
        # seconds of a boot, does not even trust the store on that.
        if counters.recent_burst or minimum_ms <= _AFTER_TEST_MS:
            self._spacing.start(spacing_ms)

    def record(self, kind: int) -> None:
        """Store that such a burst is coming, so that the spacing after it outlives a reset."""
        self._coming = kind != NO_BURST
        self._counters.record_burst(kind)

    def hold_off_ms(self, distress: bool) -> int:
        after_test = self._counters.recent_burst == TEST_BURST
        least_ms = _AFTER_TEST_MS if distress and after_test else self._minimum_ms
        return max(0, least_ms - self._spacing_ms + self._spacing.remaining_ms())

    def quiet_ms(self) -> int:
        """The time since the last burst began, as far as it matters."""
        return self._spacing_ms - self._spacing.remaining_ms()

    def send_after(self, ms: int, build: "Callable[[], bytearray]", distress: bool = True) -> None:
        """`build` is called at the last moment, for the frame."""
        ms = max(ms, self.hold_off_ms(distress))
        self._build = build
        self._due.start(ms)
        self._near.start(max(0, ms - _HOMER_LEAD_MS))
        if distress:
            self.record(DISTRESS_BURST)

    def cancel(self) -> None:
        self._due.stop()
        self._near.stop()
        self.record(self._sent if self._spacing.running else NO_BURST)
        self._coming = False

    def free_ms(self) -> int:
        """How long other work may take without making a burst late."""
        return self._due.remaining_ms() if self._due.running else NEVER_MS

    def _send(self) -> None:
        self._sent = self._counters.recent_burst
        self._spacing.start(self._spacing_ms)
        self._over.start(BURST_MS)
        self._indicators.set(pins.STATUS_LED, True)
        self.frame = self._build and self._build()

    def _finish(self) -> None:
        self._indicators.set(pins.STATUS_LED, False)
        if self.homing:
            self._indicators.set(pins.HOMER_ENABLE, True)

    def _expire(self) -> None:
        if not self._coming:
            self.record(NO_BURST)
