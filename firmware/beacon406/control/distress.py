"""An active beacon's bursts, and the homer between them."""

from .triggers import AVIONICS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..counters import Counters
    from .bursts import Bursts
    from .messages import Messages
    from .schedule import Schedule
    from .time_active import TimeActive
    from .triggers import Triggers

_AVIONICS_ALONE = [AVIONICS]


class Distress:
    """Most beacons have one schedule. One that changes after a crash has two, and `stage` says which is due.

    The homer starts with the first burst after `homer_s` of activation, or never if that is None.
    """

    def __init__(
        self,
        bursts: "Bursts",
        messages: "Messages",
        schedules: "tuple[Schedule, ...]",
        triggers: "Triggers",
        counters: "Counters",
        time_active: "TimeActive",
        homer_s: int | None,
        on_fault: "Callable[[Exception], object]",
    ) -> None:
        self.stage: Callable[[], int] = lambda: 0
        self.listeners: list[Callable[[], object]] = []  # told of each burst
        self._bursts, self._messages, self._schedules = bursts, messages, schedules
        self._triggers, self._counters, self._time_active = triggers, counters, time_active
        self._homer_s, self._on_fault = homer_s, on_fault
        self._resumed = bool(counters.triggers)
        self._build = self._frame  # binding a method allocates, and a burst must not need memory

    def start(self) -> None:
        counters = self._counters
        if not self._resumed or counters.stage != self.stage():
            self._begin(counters.crashed)
            return
        self._resumed = False
        schedule = self._schedules[counters.stage]
        schedule.shuffle()
        if sent := counters.bursts + bool(counters.attempt_ms):
            ms = schedule.least_ms(sent) - self._bursts.quiet_ms()
        else:
            self._bursts.promise = schedule.minimum_ms > self._schedules[0].minimum_ms
            ms = 0 if counters.crashed else schedule.first_ms(False) - self._time_active.ms()
        self._bursts.resume_after(ms, self._build)

    def stop(self) -> None:
        self._bursts.homing = False
        self._bursts.cancel()
        self._counters.end_activation()

    def review(self, crash: bool = False) -> None:
        """The causes have changed, or the aircraft's state has. Only a crash brings a burst forward."""
        counters = self._counters
        schedule = self._schedules[counters.stage]
        if self.stage() != counters.stage or (crash and schedule.restarts):
            self._begin(crash)
        elif crash and not (counters.bursts or counters.attempt_ms):
            self._bursts.send_after(min(schedule.first_ms(True), self._bursts.free_ms() + 1), self._build)

    def _begin(self, crash: bool) -> None:
        stage, bursts, self._resumed = self.stage(), self._bursts, False
        self._counters.begin_schedule(stage)
        schedule = self._schedules[stage]
        schedule.shuffle()
        bursts.promise = schedule.minimum_ms > self._schedules[0].minimum_ms  # a reset must not repeat its first burst
        ms = schedule.first_ms(crash)
        if not crash:
            ms -= min(self._time_active.ms(), bursts.quiet_ms())
        bursts.send_after(min(ms, bursts.free_ms() + 1) if crash or not stage else ms, self._build)

    def _frame(self) -> bytearray:
        counters, bursts = self._counters, self._bursts
        schedule, sent = self._schedules[counters.stage], counters.bursts
        counters.count_burst(sent < schedule.last_change)
        bursts.send_after(schedule.next_ms(sent + 1), self._build)
        try:
            # Not before the first burst, so a slip of the hand radiates nothing; nor for the avionics (T.001 4.5.6.1).
            due = self._homer_s is not None and self._time_active.seconds() >= self._homer_s
            bursts.homing = due and self._triggers.causes != _AVIONICS_ALONE
            for listener in self.listeners:
                listener()
            return self._messages.distress(sent, schedule.rotating(sent))
        except Exception as error:  # a burst without a position is better than none
            self._on_fault(error)
            return self._messages.encoder.encode()
