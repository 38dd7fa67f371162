"""One stream of NMEA, and the position that is held from it (T.001 4.5.5.2)."""

from ..clock import NEVER_MS, Clock, Timer
from .nmea import Fix, NmeaParser

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .nmea import Gate

    class GnssSettings(Gate):
        """The configuration's [gnss] table."""

        internal: bool
        external: bool
        baud: int
        external_baud: int
        commands: str
        first_attempt_ms: int
        attempt_ms: int
        gap_ms: int
        hold_ms: int
        external_max_age_ms: int
        external_renewal_ms: int


_EPOCH_END_MS = 500  # how long the rest of an epoch is waited for


class Source:
    """As it stands this is the external input, which holds each fix. `Receiver` is more choosy."""

    def __init__(self, clock: Clock, gnss: "GnssSettings") -> None:
        self.fix: Fix | None = None
        self.parser = NmeaParser(gnss, self._offer)
        self.renewal_ms = 0  # least time for which a position stands
        self._hold_ms = gnss["hold_ms"]
        self.expiry = Timer(clock, self.forget)
        self._renewal = Timer(clock)
        self._epoch_end = Timer(clock, self.parser.flush)

    def feed(self, data: bytes) -> None:
        parser = self.parser
        waiting = parser.pending
        parser.feed(data)
        if parser.pending is not waiting:
            self._epoch_end.start(_EPOCH_END_MS) if parser.pending else self._epoch_end.stop()

    def age_ms(self) -> int:
        return self._hold_ms - self.expiry.remaining_ms() if self.fix else NEVER_MS

    def restore(self, fix: Fix, age_ms: int) -> None:
        """Hold a position from `age_ms` ago, unless it is too old or one is held already."""
        if not self.fix and 0 <= age_ms < self._hold_ms:
            self.fix = fix
            self.expiry.start(self._hold_ms - age_ms)

    def forget(self) -> None:
        self.fix = None
        self.expiry.stop()
        self._renewal.stop()

    def _offer(self, fix: Fix) -> None:
        self._keep(fix)

    def _keep(self, fix: Fix) -> None:
        self.expiry.start(self._hold_ms)
        if not self._renewal.running:
            self.fix = fix
            if self.renewal_ms:
                self._renewal.start(self.renewal_ms)
