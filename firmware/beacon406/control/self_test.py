"""The self-test: one burst, a moment of the homer, and a verdict on what was read back meanwhile (T.001 4.5.4)."""

from .. import pins
from ..counters import TEST_BURST
from . import signs
from .bursts import BURST_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..counters import Counters
    from .bursts import Bursts
    from .indicators import Indicators
    from .limiter import Limiter
    from .messages import Messages
    from .readings import Readings

POLL_MS = 200
_MID_BURST_MS = 250
_AFTER_BURST_MS = 40
_HOMER_MS = 700  # under 1 s and under three sweeps


def stored(counters: "Counters") -> "Iterator[int]":
    while counters.awaiting_save():
        yield POLL_MS


class SelfTest:
    """`fitted` has a bit for each detector that has a pin; the others count as good."""

    def __init__(
        self,
        limiter: "Limiter",
        bursts: "Bursts",
        messages: "Messages",
        counters: "Counters",
        indicators: "Indicators",
        readings: "Readings",
        fitted: int,
        homer: bool,
        return_link: bool,
    ) -> None:
        self._limiter, self._bursts, self._messages = limiter, bursts, messages
        self._counters, self._indicators, self._readings = counters, indicators, readings
        self._absent, self._homer, self._return_link = pins.DETECTORS & ~fitted, homer, return_link
        self._located = self._coded = False

    def steps(self, located: bool = False) -> "Iterator[int]":
        """With `located` it is the end of a GNSS self-test, which has been counted and has found a position."""
        bursts, counters, indicators, readings = self._bursts, self._counters, self._indicators, self._readings
        if refusal := self._limiter.refuse_test():
            yield from indicators.show(refusal)
            return
        yield from indicators.show(signs.TEST_STARTED)
        yield bursts.hold_off_ms(False)  # after a distress burst, the test waits its turn
        if not located:
            counters.count_test(False)
        bursts.record(TEST_BURST)
        yield from stored(counters)

        cuts, frames_taken, self._located = readings.cuts, readings.frames_taken, located
        bursts.send_after(0, self._frame, False)
        yield _MID_BURST_MS
        during_burst = readings.inputs | self._absent
        yield BURST_MS + _AFTER_BURST_MS - _MID_BURST_MS
        during_homer = pins.POWER_121 | pins.LOCK_121
        if self._homer:
            indicators.set(pins.HOMER_ENABLE, True)
            yield _HOMER_MS
            during_homer = readings.inputs | self._absent
            indicators.set(pins.HOMER_ENABLE, False)

        enabled = during_burst & pins.TX_ENABLE or readings.frames_taken != frames_taken
        radiated = enabled and during_burst & pins.POWER_406
        if radiated and during_homer & pins.POWER_121:
            yield from indicators.show(signs.RF_SEEN)
        if self._return_link:
            yield from indicators.show(signs.RLS_ENABLED)
        checks = (
            (self._coded, signs.NOT_PROGRAMMED),
            (radiated and readings.cuts == cuts, signs.NO_406_POWER),
            (during_burst & pins.LOCK_406, signs.NO_406_LOCK),
            (during_homer & pins.POWER_121, signs.NO_121_POWER),
            (during_homer & pins.LOCK_121, signs.NO_121_LOCK),
            (not (counters.damaged or counters.save_failed), signs.STORE_FAULT),
            (self._limiter.battery_will_last(readings.battery_mv), signs.LOW_BATTERY),
        )
        failures = [sign for good, sign in checks if not good]
        yield from indicators.show(failures[0] if failures else signs.PASSED)

    def _frame(self) -> bytearray:
        frame = self._messages.self_test(self._located)
        self._coded = self._messages.encoder.verify(frame)
        return frame
