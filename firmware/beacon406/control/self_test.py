"""The self-test: one burst, a moment of the homer, and a verdict on what was read back meanwhile (T.001 4.5.4)."""

from .. import pins
from ..counters import TEST_BURST
from . import signs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..counters import Counters
    from ..gnss.navigation import Navigation
    from .bursts import Bursts
    from .indicators import Indicators
    from .limiter import Limiter
    from .messages import Messages
    from .readings import Readings

POLL_MS = 200
_MID_BURST_MS = 250
_GAP_MS = 40  # between the burst and the homer
_HOMER_MS = 700  # under 1 s and under three sweeps
_RECEIVER_MS = 6000  # the longest wait for a sentence, after the burst
_OF_THE_HOMER = pins.POWER_121 | pins.LOCK_121


def stored(counters: "Counters") -> "Iterator[int]":
    while counters.awaiting_save():
        yield POLL_MS


class SelfTest:
    """`fitted` has a bit for each detector that has a pin; the others count as good."""

    # What else there is to test
    homer = return_link = False
    navigation: "Navigation | None" = None  # whose receiver must be heard
    second_generation = False  # the homer comes first, and the battery has a sign beside the verdict (T.018 4.5.10)

    def __init__(
        self,
        limiter: "Limiter",
        bursts: "Bursts",
        messages: "Messages",
        counters: "Counters",
        indicators: "Indicators",
        readings: "Readings",
        fitted: int,
    ) -> None:
        self._limiter, self._bursts, self._messages = limiter, bursts, messages
        self._counters, self._indicators, self._readings = counters, indicators, readings
        self._absent = pins.DETECTORS & ~fitted
        self._seen = 0  # the inputs that were high when they should be
        self._located = self._coded = False

    def steps(self, located: bool = False) -> "Iterator[int]":
        """With `located` it is the end of a GNSS self-test, which has been counted and has found a position."""
        counters, show = self._counters, self._indicators.show
        if refusal := self._limiter.refuse_test():
            yield from show(refusal)
            return
        yield from show(signs.TEST_STARTED)
        yield self._bursts.hold_off_ms(False)  # after a distress burst, the test waits its turn
        if not located:
            counters.count_test(False)
        counters.record_burst(TEST_BURST)
        yield from stored(counters)

        navigation = None if located else self.navigation
        if navigation:
            navigation.search(True)
        self._located, self._seen = located, self._absent | (0 if self.homer else _OF_THE_HOMER)
        self._readings.transmitter_stuck = False
        for send in (self._homer, self._burst) if self.second_generation else (self._burst, self._homer):
            yield from send()
        radiated = self._seen & pins.TX_ENABLE and self._seen & pins.POWER_406
        if radiated and self._seen & pins.POWER_121:
            yield from show(signs.RF_SEEN)
        if self.return_link:
            yield from show(signs.RLS_ENABLED)
        receiver = navigation and navigation.receiver
        for _ in range(0, _RECEIVER_MS, POLL_MS):
            if receiver and not receiver.heard:
                yield POLL_MS
        will_last = self._limiter.battery_will_last(self._readings.battery_mv)
        checks = (
            (self._coded, signs.NOT_PROGRAMMED),
            (radiated and not self._readings.transmitter_stuck, signs.NO_406_POWER),
            (self._seen & pins.LOCK_406, signs.NO_406_LOCK),
            (self._seen & pins.POWER_121, signs.NO_121_POWER),
            (self._seen & pins.LOCK_121, signs.NO_121_LOCK),
            (not receiver or receiver.heard, signs.NO_RECEIVER),
            (not (counters.damaged or counters.save_failed), signs.STORE_FAULT),
            (will_last or self.second_generation, signs.LOW_BATTERY),
        )
        self.stop()
        failures = [sign for good, sign in checks if not good]
        yield from show(failures[0] if failures else signs.PASSED)
        if self.second_generation and not will_last:
            yield 1000
            yield from show(signs.LOW_BATTERY)

    def stop(self) -> None:
        self._bursts.cancel()
        if self.navigation:
            self.navigation.search(False)

    def _burst(self) -> "Iterator[int]":
        readings = self._readings
        frames_taken = readings.frames_taken
        self._bursts.send_after(0, self._frame, False)
        yield _MID_BURST_MS
        self._seen |= readings.inputs & ~_OF_THE_HOMER | (pins.TX_ENABLE if readings.frames_taken > frames_taken else 0)
        yield self._bursts.length_ms + _GAP_MS - _MID_BURST_MS

    def _homer(self) -> "Iterator[int]":
        if self.homer:
            self._indicators.set(pins.HOMER_ENABLE, True)
            yield _HOMER_MS
            self._seen |= self._readings.inputs & _OF_THE_HOMER
            self._indicators.set(pins.HOMER_ENABLE, False)
            if self.second_generation:
                yield _GAP_MS

    def _frame(self) -> bytearray:
        frame = self._messages.self_test(self._located)
        self._coded = self._messages.encoder.verify(frame)
        return frame
