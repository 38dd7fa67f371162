"""A second-generation beacon's positions, and when its receiver runs (T.018 4.5.5).

The receiver runs for the first 30 minutes, and every fix is kept. An ordinary beacon then makes attempts, each ended
by its first fix. An ELT(DT) wakes its receiver before each burst, and for three minutes in each hour.
"""

from ..clock import Clock, Timer
from .navigation import Navigation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .source import GnssSettings, Source

_HOUR_MS = 3_600_000
_CONTINUOUS_MS = 1_801_000  # each time here has a second to spare
_BEFORE_BURST_MS = 16_000
_AFTER_TWO_FAILURES_MS = 26_000
_DOWNLOAD_MS = 181_000
_CURRENT_MS = 1000
_TRACKING_HOLD_MS = 24 * _HOUR_MS
_LONGEST_AGE_MS = 48 * _HOUR_MS  # past the 2046 minutes that the message can tell
_ANY_HDOP = 10_000  # a poor position is better than none, and the message says how poor
_DOWNLOAD = 8  # a reason for power, beside the receiver's own


class SecondGenerationNavigation(Navigation):
    def __init__(
        self, clock: Clock, gnss: "GnssSettings", tracking: bool, on_power: "Callable[[bool], object]"
    ) -> None:
        gnss = gnss.copy()
        gnss["hold_ms"] = _TRACKING_HOLD_MS if tracking else _LONGEST_AGE_MS
        gnss["max_hdop"], gnss["external_renewal_ms"] = _ANY_HDOP, 0
        gnss["first_attempt_ms"] = gnss["attempt_ms"]
        super().__init__(clock, gnss, tracking, on_power)
        self._first_period = Timer(clock, None if tracking else lambda: self.track(False))
        self._wake = Timer(clock, lambda: self.receiver and self.receiver.track(True))
        self._hour = Timer(clock, self._start_download)
        self._download = Timer(clock, lambda: self.receiver and self.receiver.power(_DOWNLOAD, False))
        self._failures = 0
        if self.receiver:
            self.receiver.refine_ms = 0
        if not tracking:
            for source in self.ports:
                source.expiry.action = None  # the last position is sent for good

    def start(self) -> None:
        super().start()
        self.track(True)
        self._failures = 0
        self._first_period.start(_CONTINUOUS_MS)
        if self._tracking:
            self._hour.start(_HOUR_MS)

    def stop(self) -> None:
        super().stop()
        for timer in self._first_period, self._wake, self._hour, self._download:
            timer.stop()
        if self.receiver:
            self.receiver.track(self._tracking)
            self.receiver.power(_DOWNLOAD, False)

    def track(self, wanted: bool) -> None:
        if not wanted:
            self._wake.stop()
            self._hour.stop()
        super().track(wanted)

    def expect_burst(self, ms: int) -> None:
        """An ELT(DT) has built a frame, and the next is due in `ms`. Its receiver may sleep until shortly before."""
        receiver = self.receiver
        if not (receiver and self._hour.running):
            return
        self._failures = self._failures + 1 if receiver.age_ms() > _BEFORE_BURST_MS else 0
        if not self._first_period.running:
            asleep_ms = ms - (_AFTER_TWO_FAILURES_MS if self._failures >= 2 else _BEFORE_BURST_MS)
            receiver.track(asleep_ms <= 0)
            self._wake.start(max(0, asleep_ms))

    def best_source(self) -> "Source | None":
        source = super().best_source()
        if source and source.fix and source.parser.lost:  # a position outlasts its fix, but an altitude does not
            source.fix.altitude_cm = None
        return source

    def _receiver_wins_ms(self) -> int:
        return _CURRENT_MS

    def _start_download(self) -> None:
        self._hour.start(_HOUR_MS)
        self._download.start(_DOWNLOAD_MS)
        if self.receiver:
            self.receiver.power(_DOWNLOAD, True)
