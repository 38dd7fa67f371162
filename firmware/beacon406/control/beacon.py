"""The beacon: handed the time, its inputs and its receiver's bytes, it says what its outputs are. It does no I/O.

`assembly` builds its parts, and this file routes events between them.
"""

from .. import pins
from ..clock import Clock
from ..counters import Counters
from . import modes
from .assembly import Assembly

_GLITCH_MS = 2000  # an activation by a bounce is over by then, and has sent nothing that needs cancelling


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
        self.second_generation = settings["message"].get("generation") == 2
        if self.second_generation:
            from .assembly.second_generation import SecondGenerationAssembly

            parts = SecondGenerationAssembly(settings, clock, counters, entropy, self._handle, self._triggered)
            parts.finish()
        else:
            parts = Assembly(settings, clock, counters, entropy, self._handle, self._triggered)
        if parts.tracking or parts.encoder.family == "rls":
            from .assembly import options

            options.add_for_coding(parts)
        self.parts = parts
        self.encoder, self.navigation, self.events = parts.encoder, parts.navigation, parts.indicators.events
        self._sensed = -1
        self._resumed = bool(counters.triggers)
        self._switch_parts(True)
        if counters.triggers or counters.cancellations:
            self._triggered(False)

    def step(self, ticks_ms: int, inputs: int | None) -> None:
        """Do what is due. `inputs` is None if they could not be read: the last ones then stand."""
        parts = self.parts
        if inputs is not None:
            parts.readings.inputs = inputs
        try:
            self.clock.advance(ticks_ms)
        finally:
            self.frame, parts.bursts.frame = parts.bursts.frame, None
        if inputs is not None and inputs != self._sensed:
            self._sensed = inputs
            for contact in parts.contacts:
                contact.sense(inputs)

    def take_frame(self) -> bytearray | None:
        """The frame to transmit now, if any. Taking it tells a self-test that it has gone out."""
        frame, self.frame = self.frame, None
        if frame:
            self.parts.readings.frames_taken += 1
        return frame

    def receive(self, data: bytes, port: int = 0) -> None:
        """Take bytes from the receiver, or from the external input, which is port 1 if there are both."""
        self.navigation.ports[port].feed(data)

    @property
    def outputs(self) -> int:
        """Bits of `pins`."""
        return self.parts.indicators.outputs

    @property
    def faults(self) -> int:
        return self.parts.indicators.faults

    @property
    def battery_mv(self) -> int | None:
        """Set it, if you can measure it, for the self-test to judge."""
        return self.parts.readings.battery_mv

    @battery_mv.setter
    def battery_mv(self, battery_mv: int | None) -> None:
        self.parts.readings.battery_mv = battery_mv

    def _handle(self, event: str) -> None:
        mode, parts = modes.TRANSITIONS[self.mode].get(event), self.parts
        if mode:
            if mode not in parts.by_mode:
                from .assembly.self_tests import add_self_tests

                add_self_tests(parts, self.second_generation)
            parts.indicators.note("mode", mode)
            self._switch_parts(False)
            parts.indicators.set(~pins.GNSS_POWER, False)
            self.mode = mode
            self._switch_parts(True)

    def _switch_parts(self, start: bool) -> None:
        for part in self.parts.by_mode[self.mode]:
            try:
                part.start() if start else part.stop()
            except Exception as error:
                self.parts.indicators.fault(error)

    def _triggered(self, crash: bool) -> None:
        parts, active = self.parts, self.mode == modes.ACTIVE
        if parts.triggers.causes and active:
            parts.distress.review(crash)
            parts.bursts.paused = parts.tracking and parts.triggers.all_fading()
        elif parts.triggers.causes:
            parts.random.stir(self.clock.now_ms)
            self._handle(modes.ACTIVATE)
        else:
            alerted = parts.tracking and active and (self._resumed or parts.time_active.ms() >= _GLITCH_MS)
            owed = self.counters.cancellations and modes.CANCELLING in parts.by_mode
            self._resumed = False
            self._handle(modes.CANCEL if alerted or owed else modes.SWITCH_OFF)
