"""The internal receiver: its power, its cold start and its attempts at a fix (T.001 4.5.5.3 and 4.5.5.4)."""

from ..clock import Clock, Timer
from . import commands
from .nmea import Fix
from .source import Source

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .rlm import RlmReader
    from .source import GnssSettings

# Reasons to be powered. While TRACKING, every fix is kept.
ATTEMPT = 1
RETURN_LINK = 2
TRACKING = 4

_BOOT_MS = 700  # a receiver hears no command sooner
_REFINE_MS = 10_100  # at least 10 s more after a fix, for a lower HDOP
_UNKNOWN_HDOP = 10_000


class Receiver(Source):
    def __init__(self, clock: Clock, gnss: "GnssSettings", on_power: "Callable[[bool], object]") -> None:
        super().__init__(clock, gnss)
        self.outbox: list[bytes] = []
        self.rlm_reader: RlmReader | None = None
        self.on_utc: Callable[[int], object] | None = None
        self._on_power = on_power
        self._command_set = gnss["commands"]
        self._first_attempt_ms = gnss["first_attempt_ms"]
        self._attempt_ms = gnss["attempt_ms"]
        self._gap_ms = gnss["gap_ms"]
        self._reasons = 0
        self._cold = False  # a cold start is owed, so what the receiver says may come from its memory
        self._best: Fix | None = None
        self._overheard: Fix | None = None  # the latest between attempts, which stands in if the next one fails
        self._boot = Timer(clock, self._configure)
        self._schedule = Timer(clock, self._next_phase)

    def power(self, reason: int, wanted: bool) -> None:
        before = self._reasons
        self._reasons = before | reason if wanted else before & ~reason
        if self._reasons and not before:
            self._boot.start(_BOOT_MS)
            self._on_power(True)
        elif before and not self._reasons:
            self._boot.stop()
            self.outbox.clear()
            self.parser.reset()
            self._on_power(False)

    def track(self, wanted: bool) -> None:
        self.power(TRACKING, wanted)

    def cold_start(self) -> None:
        self._cold = True
        self._boot.start(_BOOT_MS)
        self.parser.reset()

    def start_attempts(self) -> None:
        self._schedule.start(self._first_attempt_ms)
        self.power(ATTEMPT, True)
        self.cold_start()

    def stop_attempts(self) -> None:
        self._schedule.stop()
        self._best = self._overheard = None
        self._cold = False
        self.power(ATTEMPT, False)

    def feed(self, data: bytes) -> None:
        if self._reasons and not self._cold:
            if self.rlm_reader:
                self.rlm_reader.feed(data)
            Source.feed(self, data)

    def _configure(self) -> None:
        cold, self._cold = self._cold, False
        self.outbox.clear()
        if self.rlm_reader:
            self.outbox += self.rlm_reader.enabling(self._command_set)
        if cold:
            self.outbox += commands.cold_start(self._command_set)

    def _next_phase(self) -> None:
        searching = not self._reasons & ATTEMPT
        self._schedule.start(self._attempt_ms if searching else self._gap_ms)
        if self._best:
            self._keep(self._best)
        elif self._overheard and self.fix and not searching:
            self.fix = self._overheard  # its hold has run from when it was heard
        if not searching:
            self._best = self._overheard = None
        self.power(ATTEMPT, searching)

    def _offer(self, fix: Fix) -> None:
        if self.on_utc and fix.utc_ms is not None:
            self.on_utc(fix.utc_ms)
        if self._reasons & TRACKING:
            self._keep(fix)
        elif self._reasons & ATTEMPT:
            if not self._best:
                self._schedule.start(_REFINE_MS)
            if not self._best or (fix.hdop or _UNKNOWN_HDOP) <= (self._best.hdop or _UNKNOWN_HDOP):
                self._best = fix
            if not self.fix:  # the first position goes in as soon as there is one
                self._keep(fix)
        else:  # listening for the return link: not the time for a new position, but the input is still valid
            self._overheard = fix
            self._keep(self.fix or fix)
