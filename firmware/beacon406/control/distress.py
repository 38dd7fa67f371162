"""What an active beacon does: distress bursts, the homer between them, and counting the time."""

from ..clock import Clock, Timer
from .triggers import AVIONICS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..counters import Counters
    from .bursts import Bursts
    from .messages import Messages
    from .schedule import Schedule
    from .tracking import TrackingSchedule
    from .triggers import Triggers

_COUNT_EVERY_MS = 900_000  # each count is a write to flash
_AVIONICS_ALONE = [AVIONICS]


class Distress:
    def __init__(
        self,
        clock: Clock,
        bursts: "Bursts",
        messages: "Messages",
        schedule: "Schedule | TrackingSchedule",
        triggers: "Triggers",
        counters: "Counters",
        homer: bool,
        on_fault: "Callable[[Exception], object]",
    ) -> None:
        self.resumed = self.crashed = False  # how the coming activation came about
        self.on_burst: Callable[[], object] | None = None
        self._bursts, self._messages, self._schedule = bursts, messages, schedule
        self._triggers, self._counters, self._homer, self._on_fault = triggers, counters, homer, on_fault
        self._build = self._frame  # binding a method allocates, and a burst must not need memory
        self._count = Timer(clock, self._count_time)

    def start(self) -> None:
        self._bursts.send_after(self._schedule.first_ms(self.resumed, self.crashed), self._build)
        self.resumed = False
        self._count.start(_COUNT_EVERY_MS)

    def stop(self) -> None:
        self._bursts.homing = False
        self._bursts.cancel()
        self._count_time()
        self._count.stop()

    def _frame(self) -> bytearray:
        rotating = self._schedule.rotating
        self._bursts.send_after(self._schedule.next_ms(), self._build)
        # Not before the first burst, so a slip of the hand radiates nothing; nor for the avionics (T.001 4.5.6.1).
        self._bursts.homing = self._homer and self._triggers.causes != _AVIONICS_ALONE
        try:
            if self.on_burst:
                self.on_burst()
            return self._messages.distress(rotating)
        except Exception as error:  # a burst without a position is better than none
            self._on_fault(error)
            return self._messages.encoder.encode()

    def _count_time(self) -> None:
        self._counters.count_active((_COUNT_EVERY_MS - self._count.remaining_ms() + 999) // 1000)
        self._count.start(_COUNT_EVERY_MS)
