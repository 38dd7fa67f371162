"""What an active beacon does: distress bursts, the homer between them, the strobe, and counting the time."""

from .. import pins
from ..clock import Timer
from .modes import AVIONICS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .beacon import Beacon
    from .schedule import Schedule
    from .tracking import TrackingSchedule

_COUNT_EVERY_MS = 900_000  # each count is a write to flash
_AVIONICS_ALONE = [AVIONICS]


class Distress:
    def __init__(self, beacon: "Beacon", schedule: "Schedule | TrackingSchedule", settings: dict) -> None:
        self.resumed = self.crashed = False  # how the coming activation came about
        self._beacon = beacon
        self._schedule = schedule
        self._homer = settings["homer"]["enabled"]
        self._build = self._frame  # binding a method allocates, and a burst must not need memory
        self._count = Timer(beacon.clock, self._count_time)
        self._strobe = Timer(beacon.clock, self._flash)
        self._pulse_ms = settings["strobe"]["pulse_ms"]
        per_minute = settings["strobe"]["per_minute"]
        self._dark_ms = per_minute and 60_000 // per_minute - self._pulse_ms

    def start(self) -> None:
        self._beacon.bursts.send_after(self._schedule.first_ms(self.resumed, self.crashed), self._build)
        self.resumed = False
        self._count.start(_COUNT_EVERY_MS)
        if self._dark_ms:
            self._strobe.start(self._dark_ms)

    def stop(self) -> None:
        self._beacon.bursts.homing = False
        self._beacon.bursts.cancel()
        self._strobe.stop()
        self._count_time()
        self._count.stop()

    def _frame(self) -> bytearray:
        beacon = self._beacon
        rotating = self._schedule.rotating
        beacon.bursts.send_after(self._schedule.next_ms(), self._build)
        # Not before the first burst, so a slip of the hand radiates nothing; nor for the avionics (T.001 4.5.6.1).
        beacon.bursts.homing = self._homer and beacon.triggers != _AVIONICS_ALONE
        try:
            if beacon.return_link:
                beacon.return_link.requested()
            return beacon.encoder.encode(beacon.position(), False, rotating)
        except Exception as error:  # a burst without a position is better than none
            beacon.fault(error)
            return beacon.encoder.encode()

    def _count_time(self) -> None:
        counters = self._beacon.counters
        counters.active_s += (_COUNT_EVERY_MS - self._count.remaining_ms() + 999) // 1000
        counters.unsaved = True
        self._count.start(_COUNT_EVERY_MS)

    def _flash(self) -> None:
        lit = not self._beacon.outputs & pins.STROBE
        self._beacon.set(pins.STROBE, lit)
        self._strobe.start(self._pulse_ms if lit else self._dark_ms)
