"""The self-test, the GNSS self-test, and their limits (T.001 4.5.4)."""

from .. import pins
from ..counters import TEST_BURST
from ..gnss.navigation import CURRENT_MS
from . import modes, signs
from .bursts import BURST_MS
from .signs import Sequence, show

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..position import Position
    from .beacon import Beacon

_POLL_MS = 200
_MID_BURST_MS = 250
_HOMER_MS = 700  # under 1 s and under three sweeps
_BEEP_EVERY_MS = 3000


def _stored(beacon: "Beacon") -> "Iterator[int]":
    beacon.counters.unsaved = True
    while beacon.counters.unsaved:
        yield _POLL_MS


class SelfTest(Sequence):
    """One burst, a moment of the homer, and a verdict on what was read back meanwhile."""

    def __init__(self, beacon: "Beacon", settings: dict) -> None:
        super().__init__(beacon, modes.DONE)
        self.position: Position | None = None  # what a GNSS self-test has found
        self._homer = settings["homer"]["enabled"]
        limits = settings["self_test"]
        self._recommended = limits["recommended"]
        self._active_limit_s = limits["active_time_ms"] // 1000
        self._battery_low_mv = limits["battery_low_mv"]
        self._absent = 0  # inputs that are not fitted count as good
        for bit, name in enumerate(pins.INPUTS.split()):
            if settings["pins"].get(name) is None:
                self._absent |= 1 << bit
        self._coded = False

    def steps(self) -> "Iterator[int]":
        beacon, bursts, counters = self.beacon, self.beacon.bursts, self.beacon.counters
        if bursts.test_is_too_soon():
            yield from show(beacon, signs.TOO_SOON)
            return
        yield from show(beacon, signs.TEST_STARTED)
        yield bursts.hold_off_ms(False)  # after a distress burst, the test waits its turn
        if not self.position:
            counters.self_tests += 1
        bursts.record(TEST_BURST)
        yield from _stored(beacon)

        beacon.transmitter_stuck = False
        bursts.send_after(0, self._frame, False)
        yield _MID_BURST_MS
        during_burst = beacon.inputs | self._absent
        yield BURST_MS + 40 - _MID_BURST_MS
        during_homer = pins.POWER_121 | pins.LOCK_121
        if self._homer:
            beacon.set(pins.HOMER_ENABLE, True)
            yield _HOMER_MS
            during_homer = beacon.inputs | self._absent
            beacon.set(pins.HOMER_ENABLE, False)

        radiated = during_burst & pins.TX_ENABLE and during_burst & pins.POWER_406
        if radiated and during_homer & pins.POWER_121:
            yield from show(beacon, signs.RF_SEEN)
        if beacon.return_link:
            yield from show(beacon, signs.RLS_ENABLED)
        checks = (
            (self._coded, signs.NOT_PROGRAMMED),
            (radiated and not beacon.transmitter_stuck, signs.NO_406_POWER),
            (during_burst & pins.LOCK_406, signs.NO_406_LOCK),
            (during_homer & pins.POWER_121, signs.NO_121_POWER),
            (during_homer & pins.LOCK_121, signs.NO_121_LOCK),
            (not (counters.damaged or counters.save_failed), signs.STORE_FAULT),
            (self._battery_will_last(), signs.LOW_BATTERY),
        )
        failures = [sign for good, sign in checks if not good]
        yield from show(beacon, failures[0] if failures else signs.PASSED)

    def stop(self) -> None:
        super().stop()
        self.position = None
        self.beacon.bursts.cancel()

    def _frame(self) -> bytearray:
        frame = self.beacon.encoder.encode(self.position, True)
        self._coded = self.beacon.encoder.verify(frame)
        return frame

    def _battery_will_last(self) -> bool:
        counters, mv = self.beacon.counters, self.beacon.battery_mv
        if counters.self_tests > self._recommended or counters.active_s >= self._active_limit_s:
            return False
        return mv is None or mv >= self._battery_low_mv


class GnssSelfTest(Sequence):
    """A counted search for a fix. One that succeeds goes on as a self-test whose burst carries the position."""

    def __init__(self, beacon: "Beacon", settings: dict, self_test: SelfTest) -> None:
        super().__init__(beacon)
        self._self_test = self_test
        self._limit = settings["self_test"]["gnss_limit"]
        self._timeout_ms = settings["self_test"]["gnss_timeout_ms"]

    def steps(self) -> "Iterator[int]":
        beacon, counters = self.beacon, self.beacon.counters
        self.event = modes.DONE
        if counters.gnss_self_tests >= self._limit:
            outcome = signs.GNSS_LIMIT
        elif counters.damaged:
            outcome = signs.STORE_FAULT
        elif beacon.bursts.test_is_too_soon():
            outcome = signs.TOO_SOON
        else:
            counters.gnss_self_tests += 1  # before the receiver is powered, so that no power cut makes a run free
            yield from _stored(beacon)
            outcome = signs.STORE_FAULT
            if not counters.save_failed:
                yield from self._search()
                outcome = signs.GNSS_FIX if self._self_test.position else signs.GNSS_NO_FIX
        yield from show(beacon, outcome)
        if outcome is signs.GNSS_FIX:
            self.event = modes.FIX

    def stop(self) -> None:
        super().stop()
        self.beacon.navigation.search(False)
        if self.event != modes.FIX:
            self._self_test.position = None

    def _search(self) -> "Iterator[int]":
        beacon, navigation = self.beacon, self.beacon.navigation
        navigation.search(True)
        for waited_ms in range(0, self._timeout_ms, _POLL_MS):
            if waited_ms % _BEEP_EVERY_MS:
                yield _POLL_MS
            else:
                yield from show(beacon, signs.GNSS_SEARCHING)
                yield _POLL_MS - signs.GNSS_SEARCHING[3]
            if (source := navigation.best_source()) and source.age_ms() <= CURRENT_MS:
                self._self_test.position = beacon.position()
                break
        navigation.search(False)
