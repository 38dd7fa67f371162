"""Which position a message carries, from an internal receiver, an external input, or both (T.001 4.5.5)."""

from ..clock import Clock
from .source import Source

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .receiver import Receiver
    from .source import GnssSettings

CURRENT_MS = 2000  # T.001 4.5.5.6


class Navigation:
    """An ELT(DT) is `tracking`: its receiver runs from power-up, and its position outlasts an activation."""

    def __init__(
        self, clock: Clock, gnss: "GnssSettings", tracking: bool, on_power: "Callable[[bool], object]"
    ) -> None:
        self.receiver: Receiver | None = None
        if gnss["internal"]:
            from . import receiver  # only now: one that is not fitted costs no RAM

            self.receiver = receiver.Receiver(clock, gnss, on_power)
        self.external = Source(clock, gnss) if gnss["external"] else None
        self.ports = [source for source in (self.receiver, self.external) if source]
        self._tracking = tracking
        self._external_max_age_ms = gnss["external_max_age_ms"]
        self._external_renewal_ms = gnss["external_renewal_ms"]
        # The receiver's position wins until it has missed a renewal.
        self._receiver_wins_ms = CURRENT_MS if tracking else gnss["gap_ms"] + gnss["attempt_ms"]
        if tracking and self.receiver:
            self.receiver.track(True)
            self.receiver.cold_start()

    def start(self) -> None:
        if self._tracking:
            return
        if self.external:
            self.external.renewal_ms = self._external_renewal_ms
            if self.external.age_ms() > self._external_max_age_ms:
                self.external.forget()
        if self.receiver:
            self.receiver.start_attempts()

    def stop(self) -> None:
        if self._tracking:
            return
        for source in self.ports:
            source.forget()
            source.renewal_ms, source.parser.pending = 0, None
        if self.receiver:
            self.receiver.stop_attempts()

    def search(self, wanted: bool) -> None:
        """Run the receiver for a GNSS self-test, and keep nothing from it afterwards."""
        if self.receiver and not self._tracking:
            self.receiver.track(wanted)
            self.receiver.forget()

    def best_source(self) -> Source | None:
        """The source whose position is due, or None if neither holds one."""
        source, external = self.receiver, self.external
        if external and (not source or source.age_ms() > max(self._receiver_wins_ms, external.age_ms())):
            source = external
        return source if source and source.fix else None
