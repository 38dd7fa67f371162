"""The cancellation: ten identical messages, 10 s apart, the first within 5 s (T.001 3.4, T.018 4.5.7)."""

from ..clock import Clock, Timer
from ..counters import Counters
from .bursts import SOON_MS, Bursts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

MESSAGES = 10
_INTERVAL_MS = 10_000
_LAST_BURST_MS = 440  # after the last burst has ended


class Cancellation:
    """It sends as many as the counters still owe, and so goes on after a reset or a bounce."""

    def __init__(
        self,
        clock: Clock,
        bursts: Bursts,
        counters: Counters,
        build: "Callable[[], bytearray]",
        on_done: "Callable[[], object]",
    ) -> None:
        self._bursts, self._counters, self._message = bursts, counters, build
        self._resumed = bool(counters.cancellations and not counters.triggers)
        self._build = self._frame
        self._end = Timer(clock, on_done)

    def start(self) -> None:
        counters, bursts = self._counters, self._bursts
        if not counters.cancellations:
            counters.owe_cancellations(MESSAGES)
        ms = _INTERVAL_MS - bursts.quiet_ms() if counters.cancellations < MESSAGES or counters.attempt_ms else SOON_MS
        bursts.resume_after(ms, self._build) if self._resumed else bursts.send_after(ms, self._build)
        self._resumed = False

    def stop(self) -> None:
        """A first message that is still due leaves its turn to the distress burst, so no chatter can put off both."""
        if self._counters.cancellations < MESSAGES:
            self._bursts.cancel()
        self._end.stop()

    def _frame(self) -> bytearray:
        self._counters.owe_cancellations(self._counters.cancellations - 1)
        if self._counters.cancellations:
            self._bursts.send_after(_INTERVAL_MS, self._build)
        else:
            self._end.start(self._bursts.length_ms + _LAST_BURST_MS)
        return self._message()
