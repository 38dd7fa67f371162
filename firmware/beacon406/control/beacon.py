"""The beacon: it builds the parts and routes events between them. It does no I/O, and reads no clock."""

from .. import pins
from ..clock import Clock
from ..counters import Counters
from ..gnss.navigation import Navigation
from ..message import Encoder
from . import modes, signs
from .bursts import Bursts
from .controls import Controls
from .distress import Distress
from .gesture import Gesture
from .indicators import Indicators
from .intervals import Random
from .limiter import Limiter
from .messages import Messages
from .readings import Readings
from .schedule import Schedule
from .sequence import Sequence
from .strobe import Strobe
from .triggers import Triggers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator


class Beacon:
    """At each waking: call `step`, send what `take_frame` gives, and drive `outputs`. Then sleep `clock.wait_ms()`.

    If you have called `counters.load`, call `counters.save` whenever `counters.unsaved` is set. A loop that reads
    TX_ENABLE back passes it among the inputs and looks at `frame` instead: the self-test then checks the transmitter.
    """

    def __init__(self, settings: dict, counters: Counters, ticks_ms: int, entropy: bytes = b"") -> None:
        self.mode = modes.READY
        self.frame: bytearray | None = None  # to transmit now
        self.counters = counters
        self.clock = clock = Clock(ticks_ms)
        self.indicators = indicators = Indicators()
        self.events = indicators.events
        self.readings = Readings()
        self.encoder = encoder = Encoder(**settings["message"])
        self.tracking = encoder.family == "elt_dt"
        self.navigation = navigation = Navigation(clock, settings["gnss"], self.tracking, self._power_receiver)
        self._settings = settings
        self._sensed = -1

        # Boards with the same poor entropy still differ in their ID, and in when they are activated.
        self._random = Random()
        for byte in entropy + encoder.hex_id.encode():
            self._random.stir(byte)
        if self.tracking:
            from .tracking import Cancellation, TrackingSchedule

            schedule = TrackingSchedule(self._random, encoder.operator is not None)
        else:
            schedule = Schedule(self._random)
        limits, controls = settings["self_test"], settings["controls"]
        self._triggers = triggers = Triggers(counters, self._triggers_changed)
        self._messages = messages = Messages(encoder, navigation, triggers, counters)
        self.bursts = bursts = Bursts(clock, counters, indicators, schedule.minimum_ms, limits["spacing_ms"])
        self.limiter = Limiter(limits, counters, bursts)
        homer = settings["homer"]["enabled"]
        self._distress = Distress(clock, bursts, messages, schedule, triggers, counters, homer, indicators.fault)
        gesture = Gesture(clock, controls, navigation.receiver is not None and limits["gnss_limit"] > 0, self._handle)
        self._contacts = [gesture.contact] + Controls(clock, controls, triggers, self.tracking).contacts
        active: list = [self._distress]
        if settings["strobe"]["per_minute"]:
            active.append(Strobe(clock, indicators, settings["strobe"]))
        active += [navigation, Sequence(clock, lambda: indicators.show(signs.ACTIVATED), indicators.fault)]
        self._parts: dict[str, list] = {modes.READY: [gesture], modes.ACTIVE: active}
        if self.tracking:
            self._parts[modes.CANCELLING] = [Cancellation(clock, bursts, messages.cancellation, self._done)]
        if navigation.receiver and encoder.family == "rls":
            from .return_link import ReturnLink

            takes = settings["message"].get("rlm_type1", True), settings["message"].get("rlm_type2", False)
            return_link = ReturnLink(clock, navigation.receiver, counters, indicators, encoder.hex_id, takes)
            self._distress.on_burst = return_link.requested
            active.append(return_link)
        gesture.start()
        if triggers.causes:
            self._distress.resumed = True
            self._triggers_changed(False)

    def step(self, ticks_ms: int, inputs: int | None) -> None:
        """Do what is due. `inputs` is None if they could not be read: the last ones then stand."""
        if inputs is not None:
            self.readings.inputs = inputs
        try:
            self.clock.advance(ticks_ms)
        finally:
            self.frame, self.bursts.frame = self.bursts.frame, None
        if inputs is not None and inputs != self._sensed:
            self._sensed = inputs
            for contact in self._contacts:
                contact.sense(inputs)

    def take_frame(self) -> bytearray | None:
        """The frame to transmit now, if any. Taking it tells a self-test that it has gone out."""
        frame, self.frame = self.frame, None
        if frame:
            self.readings.frames_taken += 1
        return frame

    def receive(self, data: bytes, port: int = 0) -> None:
        """Take bytes from the receiver, or from the external input, which is port 1 if there are both."""
        self.navigation.ports[port].feed(data)

    @property
    def outputs(self) -> int:
        """Bits of `pins`."""
        return self.indicators.outputs

    @property
    def faults(self) -> int:
        return self.indicators.faults

    @property
    def battery_mv(self) -> int | None:
        """Set it, if you can measure it, for the self-test to judge."""
        return self.readings.battery_mv

    @battery_mv.setter
    def battery_mv(self, battery_mv: int | None) -> None:
        self.readings.battery_mv = battery_mv

    def _handle(self, event: str) -> None:
        mode = modes.TRANSITIONS[self.mode].get(event)
        if mode:
            if mode not in self._parts:
                self._add_self_tests()
            self.indicators.note("mode", mode)
            self._switch_parts(False)
            self.indicators.set(~pins.GNSS_POWER, False)
            self.mode = mode
            self._switch_parts(True)

    def _done(self) -> None:
        self._handle(modes.DONE)

    def _triggers_changed(self, crash: bool) -> None:
        if self._triggers.causes:
            self._distress.crashed = crash
            if self.mode != modes.ACTIVE:
                self._random.stir(self.clock.now_ms)
            self._handle(modes.ACTIVATE)
        else:
            self._handle(modes.CANCEL if self.tracking and self.mode == modes.ACTIVE else modes.SWITCH_OFF)

    def _switch_parts(self, start: bool) -> None:
        for part in self._parts[self.mode]:
            try:
                part.start() if start else part.stop()
            except Exception as error:
                self.indicators.fault(error)

    def _power_receiver(self, on: bool) -> None:
        self.indicators.set(pins.GNSS_POWER, on)
        self.indicators.note("gnss_on" if on else "gnss_off")

    def _add_self_tests(self) -> None:
        """They are loaded when the first is asked for, so they cost a beacon in distress no RAM."""
        from .gnss_self_test import GnssSelfTest
        from .self_test import SelfTest

        settings, indicators, counters, limiter = self._settings, self.indicators, self.counters, self.limiter
        fitted = sum(bit for name, bit in pins.input_bits().items() if settings["pins"].get(name) is not None)
        homer, rls = settings["homer"]["enabled"], self._distress.on_burst is not None
        test = SelfTest(limiter, self.bursts, self._messages, counters, indicators, self.readings, fitted, homer, rls)
        timeout_ms = settings["self_test"]["gnss_timeout_ms"]
        search = GnssSelfTest(limiter, self.navigation, counters, indicators, timeout_ms, self._messages.locate)

        def test_steps() -> "Iterator[int]":
            located, search.located = search.located, False
            return test.steps(located)

        def searched() -> None:
            self._handle(modes.FIX if search.located else modes.DONE)

        clock, fault = self.clock, indicators.fault
        self._parts[modes.GNSS_SELF_TEST] = [Sequence(clock, search.steps, fault, searched, search.stop)]
        self._parts[modes.SELF_TEST] = [Sequence(clock, test_steps, fault, self._done, self.bursts.cancel)]
