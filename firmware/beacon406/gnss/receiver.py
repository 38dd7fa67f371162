"""The internal receiver: its power, and its attempts at a fix (T.001 4.5.5.4)."""

from ..clock import Clock, Timer
from .commands import CommandedSource
from .nmea import Fix

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .source import GnssSettings

# Reasons to be powered. Every fix is kept, but for an ATTEMPT's choice of the lowest HDOP.
ATTEMPT = 1
RETURN_LINK = 2
TRACKING = 4

_REFINE_MS = 10_100  # at least 10 s more after a fix, for a lower HDOP
_UNKNOWN_HDOP = 10_000


class Receiver(CommandedSource):
    def __init__(self, clock: Clock, gnss: "GnssSettings", on_power: "Callable[[bool], object]") -> None:
        super().__init__(clock, gnss)
        self.on_utc: Callable[[int], object] | None = None
        self.refine_ms = _REFINE_MS
        self._on_power = on_power
        self._gnss = gnss
        self._reasons = 0
        self._best: Fix | None = None
        self._schedule = Timer(clock, self._next_phase)

    def power(self, reason: int, wanted: bool) -> None:
        before = self._reasons
        self._reasons = before | reason if wanted else before & ~reason
        if self._reasons and not before:
            self._connect()
            self._on_power(True)
        elif before and not self._reasons:
            self._disconnect()
            self._on_power(False)

    def track(self, wanted: bool) -> None:
        self.power(TRACKING, wanted)

    def start_attempts(self) -> None:
        self._schedule.start(self._gnss["first_attempt_ms"])
        self.power(ATTEMPT, True)

    def stop_attempts(self) -> None:
        self._schedule.stop()
        self._best = None
        self.power(ATTEMPT, False)

    def feed(self, data: bytes) -> None:
        if self._reasons:
            CommandedSource.feed(self, data)

    def _next_phase(self) -> None:
        searching = not self._reasons & ATTEMPT
        self._schedule.start(self._gnss["attempt_ms" if searching else "gap_ms"])
        if self._best:
            self._keep(self._best)
            self._best = None
        self.power(ATTEMPT, searching)

    def _offer(self, fix: Fix) -> None:
        if self.parser.on_drop and self._doubts(fix):
            return
        if self.on_utc and fix.utc_ms is not None:
            self.on_utc(fix.utc_ms)
        if self._reasons & (ATTEMPT | TRACKING) != ATTEMPT:
            self._keep(fix)
            return
        if not self._best:
            self._schedule.start(self.refine_ms)
        if not self._best or (fix.hdop or _UNKNOWN_HDOP) <= (self._best.hdop or _UNKNOWN_HDOP):
            self._best = fix
            # A first position does not wait for a better one, nor does a receiver that is on in any case.
            if not self.fix or self._reasons & RETURN_LINK:
                self._keep(fix)
