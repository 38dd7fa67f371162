"""The second layer against continuous transmission (T.001 2.3.8, T.018 2.3.5), between the modulator and the watchdog.

The guard shares no state and no constant with the scheduler. It sees only the time, the frames that are asked
for, and TX_ENABLE as read back from the pad.
"""

from ..ticks import elapsed_ms

_LEAST_PERIOD_MS = 47_500
_LEAST_GAP_MS = 4500  # the 5 s intervals, and from a self-test to a crash's first burst
_FRAME_SYNC_BYTE, _NORMAL_SYNC = 2, 0b00101111
# For each generation: when it cuts a burst, and when the watchdog does if it cannot
_FIRST_GENERATION_MS = (560, 900)
_SECOND_GENERATION_MS = (1300, 1800)  # a board may take a tenth of a second to spread the frame


class Guard:
    """An ELT(DT) is `tracking`."""

    def __init__(self, tracking: bool, second_generation: bool = False) -> None:
        self._longest_ms, self.watchdog_ms = _SECOND_GENERATION_MS if second_generation else _FIRST_GENERATION_MS
        self._period_ms = _LEAST_GAP_MS if tracking or second_generation else _LEAST_PERIOD_MS
        self._started: int | None = None  # the last burst, while that matters
        self._was_test = False

    def permit(self, ticks_ms: int, frame: bytearray) -> bool:
        """Whether this burst may start now. If so, it is taken to have started."""
        test = frame[_FRAME_SYNC_BYTE] != _NORMAL_SYNC  # it matters only where the two limits differ
        least_ms = _LEAST_GAP_MS if self._was_test and not test else self._period_ms
        if self._started is not None and elapsed_ms(ticks_ms, self._started) < least_ms:
            return False
        self._started, self._was_test = ticks_ms, test
        return True

    def allowance_ms(self, ticks_ms: int) -> int:
        """How much longer TX_ENABLE may be high. Call it at least daily, so that no tick wrap can fool the guard."""
        if self._started is None:
            return 0
        age_ms = elapsed_ms(ticks_ms, self._started)
        if age_ms < self._longest_ms:
            return self._longest_ms - age_ms
        if age_ms > _LEAST_PERIOD_MS:
            self._started = None
        return 0
