"""Timers on a clock that is handed the time. Starting, stopping and firing one allocates nothing."""

from .ticks import elapsed_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

NEVER_MS = 1 << 28  # three days, and longer than any timer


class Clock:
    """The head of a chain of running timers, earliest first."""

    def __init__(self, ticks_ms: int) -> None:
        self.now_ms = 0
        self.next: Timer | None = None
        self._ticks_ms = ticks_ms

    def advance(self, ticks_ms: int) -> None:
        """Fire the timers that are due. If an action raises, the others stay due for the next call."""
        self.now_ms += elapsed_ms(ticks_ms, self._ticks_ms)
        self._ticks_ms = ticks_ms
        if self.now_ms >= NEVER_MS:  # move the origin, so that years of standby need no big integers
            timer = self.next
            while timer:
                timer.due_ms -= self.now_ms
                timer = timer.next
            self.now_ms = 0
        while (timer := self.next) and timer.due_ms <= self.now_ms:
            self.next = timer.next
            timer.running = False
            if timer.action:
                timer.action()

    def late_ms(self, ticks_ms: int) -> int:
        """By how much an `advance` to this time would come after the first timer."""
        return elapsed_ms(ticks_ms, self._ticks_ms) - self.wait_ms()

    def wait_ms(self) -> int:
        return self.next.due_ms - self.now_ms if self.next else NEVER_MS


class Timer:
    def __init__(self, clock: Clock, action: "Callable[[], object] | None" = None) -> None:
        self._clock = clock
        self.action = action
        self.running = False
        self.due_ms = 0
        self.next: Timer | None = None

    def start(self, ms: int) -> None:
        """Start, or start again."""
        if self.running:
            self.stop()
        before = self._clock
        self.due_ms = due_ms = before.now_ms + ms
        while (after := before.next) and after.due_ms <= due_ms:
            before = after
        self.next, before.next = after, self
        self.running = True

    def stop(self) -> None:
        before = self._clock if self.running else None
        while before and before.next is not self:
            before = before.next
        if before:
            before.next = self.next
        self.running = False

    def remaining_ms(self) -> int:
        return self.due_ms - self._clock.now_ms if self.running else 0


class Stopwatch(Timer):
    """Counts up from when it is made or restarted, and stops at three days."""

    def __init__(self, clock: Clock, from_ms: int = 0) -> None:
        super().__init__(clock)
        self.restart(from_ms)

    def restart(self, from_ms: int = 0) -> None:
        self.start(NEVER_MS - from_ms)

    def ms(self) -> int:
        return NEVER_MS - self.remaining_ms()
