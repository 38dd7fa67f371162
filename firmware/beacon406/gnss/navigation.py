"""Which position a message carries, from an internal receiver, an external input, or both (T.001 4.5.5)."""

from ..clock import Clock
from .nmea import Fix
from .source import Source

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..position import Position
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
        self._gnss = gnss
        self._tracking = self._continuous = tracking
        if tracking and self.receiver:
            self.receiver.track(True)
            self.receiver.cold_start()

    def start(self) -> None:
        if self._tracking:
            return
        if self.external:
            self.external.renewal_ms = self._gnss["external_renewal_ms"]
            if self.external.age_ms() > self._gnss["external_max_age_ms"]:
                self.external.forget()
        if self.receiver:
            self.receiver.start_attempts()
            self.receiver.cold_start()

    def stop(self) -> None:
        self.track(self._tracking)
        if self._tracking:
            return
        for source in self.ports:
            source.forget()
            source.renewal_ms, source.parser.pending = 0, None
        if self.receiver:
            self.receiver.stop_attempts()

    def track(self, wanted: bool) -> None:
        """Change between a fix for every burst and an ordinary beacon's attempts (T.001 4.5.10.4 and 4.5.11.6)."""
        receiver, changed = self.receiver, wanted != self._continuous
        self._continuous = wanted
        if receiver and changed:  # the new reason for power comes before the old one goes
            receiver.track(True) if wanted else receiver.start_attempts()
            receiver.stop_attempts() if wanted else receiver.track(False)

    def search(self, wanted: bool) -> None:
        """Run the receiver for a self-test, and keep nothing from it afterwards."""
        if receiver := self.receiver:
            if wanted:
                receiver.heard = False
            if not self._tracking:
                receiver.track(wanted)
                receiver.forget()

    def restore(self, position: "Position", age_ms: int, internal: bool) -> None:
        """After `start`, put back the position that was held before a reset."""
        if source := self.receiver if internal else self.external:
            if not isinstance(position, Fix):
                position = Fix(position.latitude_mas, position.longitude_mas, position.altitude_cm)
            source.restore(position, age_ms)

    def best_source(self) -> Source | None:
        """The source whose position is due, or None if neither holds one."""
        source, external = self.receiver, self.external
        if external and (not source or source.age_ms() > max(self._receiver_wins_ms(), external.age_ms())):
            source = external
        return source if source and source.fix else None

    def _receiver_wins_ms(self) -> int:
        """The receiver's position wins until it has missed a renewal."""
        return CURRENT_MS if self._continuous else self._gnss["gap_ms"] + self._gnss["attempt_ms"]
