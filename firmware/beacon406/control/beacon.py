"""The beacon: handed the time, its inputs and its receiver's bytes, it says what its outputs are. It does no I/O."""

from .. import pins
from ..clock import Clock
from ..counters import Counters
from ..gnss.navigation import Navigation
from ..message import Encoder
from . import modes
from .bursts import Bursts
from .controls import Controls
from .distress import Distress
from .intervals import Random
from .schedule import Schedule
from .self_test import GnssSelfTest, SelfTest
from .signs import Sequence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..position import Position

_MAX_EVENTS = 16


class Beacon:
    """Call `step`, then act on `frame`, `outputs`, `events`, `counters.unsaved` and `clock.wait_ms()`."""

    def __init__(self, settings: dict, counters: Counters, ticks_ms: int, entropy: bytes = b"") -> None:
        self.mode = modes.READY
        self.inputs = self.outputs = 0  # bits of `pins`
        self.frame: bytearray | None = None  # to transmit now
        self.events: list[tuple[str, str | None]] = []
        self.battery_mv: int | None = None
        self.transmitter_stuck = False
        self.faults = 0
        self.counters = counters
        self.clock = Clock(ticks_ms)
        self.encoder = Encoder(**settings["message"])
        self.tracking = self.encoder.family == "elt_dt"
        self.navigation = Navigation(self.clock, settings["gnss"], self.tracking, self._power_receiver)
        self.return_link = None
        # The causes of activation, latest last. The store holds them as base-4 digits, each one more than its cause.
        self.triggers = [(counters.triggers >> shift & 3) - 1 for shift in (4, 2, 0) if counters.triggers >> shift]
        self._sensed = -1

        # Boards with the same poor entropy still differ in their ID, and in when they are activated.
        self._random = Random()
        for byte in entropy + self.encoder.hex_id.encode():
            self._random.stir(byte)
        self._assemble(settings)
        if self.triggers:
            self._distress.resumed = True
            self._triggers_changed()

    def _assemble(self, settings: dict) -> None:
        """Give each mode its parts, importing only those that this coding needs."""
        self_test = SelfTest(self, settings)
        self._parts: dict[str, list] = {
            modes.READY: [],
            modes.SELF_TEST: [self_test],
            modes.GNSS_SELF_TEST: [GnssSelfTest(self, settings, self_test)],
        }
        if self.tracking:
            from .tracking import Cancellation, TrackingSchedule

            schedule = TrackingSchedule(self._random, self.encoder.operator is not None)
            self._parts[modes.CANCELLING] = [Cancellation(self)]
        else:
            schedule = Schedule(self._random)
        self.bursts = Bursts(self, schedule.minimum_ms, settings["self_test"]["spacing_ms"])
        self._distress = Distress(self, schedule, settings)
        self._parts[modes.ACTIVE] = [self._distress, self.navigation, Sequence(self)]
        receiver = self.navigation.receiver
        if receiver and self.encoder.family == "rls":
            from .return_link import ReturnLink

            self.return_link = ReturnLink(self, receiver, settings["message"])
            self._parts[modes.ACTIVE].append(self.return_link)
        has_gnss_test = receiver is not None and settings["self_test"]["gnss_limit"] > 0
        self._controls = Controls(self, settings["controls"], has_gnss_test)

    def step(self, ticks_ms: int, inputs: int | None) -> None:
        """Do what is due. `inputs` is None if they could not be read: the last ones then stand."""
        self.frame = None
        if inputs is not None:
            self.inputs = inputs
        self.clock.advance(ticks_ms)
        if inputs is not None and inputs != self._sensed:
            self._sensed = inputs
            for contact in self._controls.contacts:
                contact.sense(inputs)

    def receive(self, data: bytes, port: int = 0) -> None:
        """Take bytes from the receiver, or from the external input, which is port 1 if there are both."""
        self.navigation.ports[port].feed(data)

    # The rest is for the beacon's own parts.

    def handle(self, event: str) -> None:
        mode = modes.TRANSITIONS[self.mode].get(event)
        if mode:
            self._controls.abandon_test()
            self.note("mode", mode)
            self._switch_parts(False)
            self.outputs &= pins.GNSS_POWER
            self.mode = mode
            self._switch_parts(True)

    def trigger(self, cause: int, crashed: bool = False) -> None:
        if cause in self.triggers:
            self.triggers.remove(cause)
        self.triggers.append(cause)
        self._distress.crashed = crashed
        self._triggers_changed()

    def release(self, *causes: int) -> None:
        self.triggers = [cause for cause in self.triggers if cause not in causes]
        self._triggers_changed()

    def position(self) -> "Position | None":
        """The position to send, with the encoder told its source and age."""
        source = self.navigation.best_source()
        if self.navigation.ports:
            self.encoder.internal_source = (source or self.navigation.ports[0]) is self.navigation.receiver
        if source:
            self.encoder.fix_age_ms = source.age_ms()
        return source and source.fix

    def set(self, outputs: int, on: bool) -> None:
        self.outputs = self.outputs | outputs if on else self.outputs & ~outputs

    def note(self, event: str, detail: str | None = None) -> None:
        try:
            if len(self.events) < _MAX_EVENTS:
                self.events.append((event, detail))
        except MemoryError:
            pass

    def fault(self, error: Exception) -> None:
        self.faults += 1
        if self.faults & (self.faults - 1) == 0:  # the 1st, 2nd, 4th, 8th...: a lasting fault must not flood a console
            self.note("fault", type(error).__name__)

    def _triggers_changed(self) -> None:
        stored = 0
        for cause in self.triggers:
            stored = stored << 2 | cause + 1
        if stored != self.counters.triggers:
            self.counters.triggers, self.counters.unsaved = stored, True
        if self.triggers:
            self.encoder.trigger = self.triggers[-1]
            if self.mode != modes.ACTIVE:
                self._random.stir(self.clock.now_ms)
            self.handle(modes.ACTIVATE)
        else:
            self.encoder.trigger, self.counters.acknowledged = modes.MANUAL, False
            self.handle(modes.CANCEL if self.tracking and self.mode == modes.ACTIVE else modes.SWITCH_OFF)

    def _switch_parts(self, start: bool) -> None:
        for part in self._parts[self.mode]:
            try:
                part.start() if start else part.stop()
            except Exception as error:
                self.fault(error)

    def _power_receiver(self, on: bool) -> None:
        self.set(pins.GNSS_POWER, on)
        self.note("gnss_on" if on else "gnss_off")
