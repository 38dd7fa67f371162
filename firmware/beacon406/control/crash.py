"""ELT(DT)s that go on after a crash: crash-survivable (T.001 4.5.10), or combined with an automatic ELT (4.5.11)."""

from .. import pins
from ..clock import Clock, Timer
from .contact import BOUNCE_MS, Contact
from .intervals import WIDE, Intervals, Random
from .schedule import Schedule
from .tracking import TrackingSchedule
from .triggers import MANUAL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..counters import Counters
    from ..gnss.navigation import Navigation
    from .triggers import Triggers

_TRACKING, _AFTERWARDS = 0, 1
_LAST_TRACKING_BURST = 95
_SPARING_MS, _LEAST_SPARING_MS = 120_000, 115_100
_ALTERNATING_BURSTS = 6  # five minutes
# For how long the receiver still renews the position before each burst
_AFTER_CRASH_S = 30 * 60 + 10
_BY_HAND_S = 370 * 60 + 10
_LOOK_MS = 10_000


class SurvivorSchedule(TrackingSchedule):
    """From the start again, and after 95 bursts every two minutes (4.5.10.3)."""

    restarts = True

    def __init__(self, random: Random, operator: bool) -> None:
        super().__init__(random, operator)
        self.last_change = _LAST_TRACKING_BURST
        self._sparing = Intervals(random, WIDE)

    def shuffle(self) -> None:
        super().shuffle()
        self._sparing.shuffle()

    def next_ms(self, sent: int) -> int:
        return super().next_ms(sent) if sent < _LAST_TRACKING_BURST else _SPARING_MS + self._sparing.next_ms()

    def least_ms(self, sent: int) -> int:
        return super().least_ms(sent) if sent < _LAST_TRACKING_BURST else _LEAST_SPARING_MS

    def rotating(self, sent: int) -> bool:
        return sent < _LAST_TRACKING_BURST and super().rotating(sent)


class AutomaticSchedule(Schedule):
    """An ordinary ELT's, with position and 3LD in turn at first (4.5.11.3)."""

    last_change = _ALTERNATING_BURSTS

    def __init__(self, random: Random, operator: bool) -> None:
        super().__init__(random)
        self._operator = operator

    def rotating(self, sent: int) -> bool:
        return self._operator and sent % 2 == 1 and sent < _ALTERNATING_BURSTS


class Aftermath:
    """Says which schedule is due, and when the receiver may rest (4.5.10.4, 4.5.11.6). A part of the mode `active`."""

    def __init__(
        self,
        clock: Clock,
        combined: bool,
        triggers: "Triggers",
        counters: "Counters",
        navigation: "Navigation",
        on_change: "Callable[[], object]",
    ) -> None:
        self._combined, self._triggers, self._counters, self._navigation = combined, triggers, counters, navigation
        self._on_change = on_change
        self._on_ground = counters.stage == _AFTERWARDS and not counters.crashed
        self._timer = Timer(clock, self._look)
        self.contact = Contact(
            clock, pins.GROUND, BOUNCE_MS, self._landed, self._took_off, self._on_ground, open_ms=BOUNCE_MS
        )
        self._seconds = 0  # in this stage
        self._bursts = counters.bursts

    def stage(self) -> int:
        by_hand = self._combined and self._on_ground and MANUAL in self._triggers.causes
        return _AFTERWARDS if self._counters.crashed or by_hand else _TRACKING

    def start(self) -> None:
        counters = self._counters
        if self._combined:
            self._seconds = counters.activation_s
        else:  # the schedule is the only clock that has run since the crash
            self._seconds = _AFTER_CRASH_S if counters.bursts > _LAST_TRACKING_BURST else 0
        self._timer.start(_LOOK_MS)

    def stop(self) -> None:
        self._timer.stop()

    def _landed(self) -> None:
        self._on_ground = True
        self._on_change()

    def _took_off(self) -> None:
        self._on_ground = False
        self._on_change()

    def _look(self) -> None:
        counters = self._counters
        self._timer.start(_LOOK_MS)
        anew = counters.stage == _TRACKING or counters.bursts < self._bursts
        self._seconds, self._bursts = 0 if anew else self._seconds + _LOOK_MS // 1000, counters.bursts
        tracking_s = _BY_HAND_S if not counters.crashed else 0 if self._combined else _AFTER_CRASH_S
        self._navigation.track(self._seconds <= tracking_s)
