"""The next burst, of whatever kind: never too soon after the last, even across a reset, and never under the homer.

No clock outlives a reset, so the store holds how long the transmitter has been quiet at least. That is normally 0, and
costs no writes. After a reset in distress it is written as it grows, so that a loop of resets still adds up to an
interval, and is put back to 0 before the burst begins.
"""

from .. import pins
from ..clock import NEVER_MS, Clock, Stopwatch, Timer
from ..counters import DISTRESS_BURST, NO_BURST, TEST_BURST, Counters
from .indicators import Indicators

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

SOON_MS = 2000  # late enough for the inputs to settle, and for the store to be written
STEP_MS = 2000  # between the writes after a reset
WARY_MS = 150_000  # for how long after it
_HOMER_LEAD_MS = 20  # T.001 4.5.3
_AFTER_TEST_MS = 4850  # a self-test must not hold back a crash's first burst
_DODGE_MS = 1400  # longer than any burst
_PAUSE_MS = 20


class Bursts:
    """`minimum_ms` is the least time between two bursts, which are over after `length_ms`.

    The store remembers a burst for `memory_ms`.
    """

    def __init__(
        self, clock: Clock, counters: Counters, indicators: Indicators, minimum_ms: int, length_ms: int, memory_ms: int
    ) -> None:
        self.frame: bytearray | None = None  # to transmit now
        self.homing = False  # the homer is on between bursts
        self.paused = False  # for under a second, while it is in doubt whether the beacon is still active
        self.promise = False  # the store must know of the next burst in any case
        self.length_ms = length_ms
        self.last = counters.recent_burst  # the kind of the last burst that did go out
        self.on_near: Callable[[], object] | None = None
        self._clock, self._counters, self._indicators = clock, counters, indicators
        self._minimum_ms, self._memory_ms = minimum_ms, memory_ms
        self._kind = NO_BURST
        self._build: Callable[[], bytearray] | None = None
        self._due = Timer(clock, self._send)
        self._near = Timer(clock, self._silence_homer)
        self._over = Timer(clock, self._finish)
        self._memory = Timer(clock, self._forget)
        self._step = Timer(clock, self._keep_progress)
        self._has_sent = False
        # A beacon that may transmit within seconds of a boot believes in a long quiet only when it resumes.
        doubtful = minimum_ms <= _AFTER_TEST_MS and not counters.triggers
        self._quiet = Stopwatch(clock, counters.quiet_ms if self.last or doubtful else NEVER_MS)
        if self.last:
            self._memory.start(max(0, memory_ms - counters.quiet_ms))

    def quiet_ms(self) -> int:
        """The time since the last burst began, at least."""
        return self._quiet.ms()

    def free_ms(self) -> int:
        """How long other work may take without making a burst late."""
        return self._due.remaining_ms() if self._due.running else NEVER_MS

    def next_ms(self) -> int | None:
        return self._due.remaining_ms() if self._due.running else None

    def hold_off_ms(self, distress: bool) -> int:
        least_ms = _AFTER_TEST_MS if distress and self.last == TEST_BURST else self._minimum_ms
        return max(0, least_ms - self._quiet.ms())

    def send_after(self, ms: int, build: "Callable[[], bytearray]", distress: bool = True) -> None:
        """`build` is called at the last moment, for the frame."""
        ms = max(ms, self.hold_off_ms(distress))
        self._build, self._kind = build, DISTRESS_BURST if distress else TEST_BURST
        self._near.start(max(0, ms - _HOMER_LEAD_MS))  # first, in case both are due at once
        self._due.start(ms - 1 if ms and self._must_store() else ms)

    def resume_after(self, ms: int, build: "Callable[[], bytearray]") -> None:
        """As `send_after`, at a boot that may be one of many."""
        ms, cut_at_ms = max(ms, SOON_MS, self.hold_off_ms(True)), self._counters.attempt_ms
        if cut_at_ms and abs(ms - cut_at_ms) < _DODGE_MS:  # or evenly spaced resets would cut every burst short
            ms = cut_at_ms + _DODGE_MS
        self.send_after(ms, build)
        self._step.start(STEP_MS)

    def cancel(self) -> None:
        for timer in self._due, self._near, self._step:
            timer.stop()
        self.paused = self.promise = False
        self._counters.record_burst(self.last if self._memory.running else NO_BURST)

    def _must_store(self) -> bool:
        return self.promise or self._counters.would_mislead(self._kind)

    def _silence_homer(self) -> None:
        if self.on_near:
            self.on_near()
        self._indicators.set(pins.HOMER_ENABLE, False)

    def _send(self) -> None:
        if self.paused:
            self._due.start(_PAUSE_MS)
        elif self._must_store():
            self.promise = False
            self._counters.attempt(self._kind, min(self._clock.now_ms, WARY_MS))
            self._due.start(1)  # the loop saves in between
        else:
            self.last, self._has_sent = self._kind, True
            self._quiet.restart()
            self._memory.start(self._memory_ms)
            self._over.start(self.length_ms)
            self._indicators.set(pins.STATUS_LED, True)
            self.frame = self._build and self._build()

    def _finish(self) -> None:
        self._counters.burst_ended()
        self._indicators.set(pins.STATUS_LED, False)
        if self.homing:
            self._indicators.set(pins.HOMER_ENABLE, True)

    def _forget(self) -> None:
        if not self._due.running:
            self._counters.record_burst(NO_BURST)

    def _keep_progress(self) -> None:
        if self._clock.now_ms < WARY_MS:
            self._step.start(STEP_MS)
        quiet_ms, free_ms = self._quiet.ms(), self.free_ms()
        # An interval of 5 s has no room for the write that would then have to precede the burst.
        tight = self._has_sent and quiet_ms + free_ms <= 5000
        if self._counters.recent_burst and free_ms >= SOON_MS and not tight:
            self._counters.record_burst(self._counters.recent_burst, min(quiet_ms, WARY_MS))
