"""The beacon: handed the time, its inputs and its receiver's bytes, it says what its outputs are. It does no I/O.

`assembly` builds its parts, and this file routes events between them.
"""

from .. import pins
from ..clock import Clock
from ..counters import DISTRESS_BURST, Counters
from . import modes
from .assembly import Assembly

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


_GLITCH_MS = 2000  # an activation by a bounce is over by then, and has sent nothing that needs cancelling


def _kept_by(part: str, name: str) -> "Any":
    return property(
        lambda beacon: getattr(getattr(beacon.parts, part), name),
        lambda beacon, value: setattr(getattr(beacon.parts, part), name, value),
    )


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
        else:
            parts = Assembly(settings, clock, counters, entropy, self._handle, self._triggered)
        if parts.tracking or parts.encoder.family == "rls":
            from .assembly import options

            options.add_for_coding(parts)
        parts.finish()
        parts.gesture.on_touch = self._load_self_tests
        self.parts, self.encoder, self.navigation = parts, parts.encoder, parts.navigation
        self._sensed = -1
        self._resumed = bool(counters.triggers)
        self._switch_parts(True)
        if counters.triggers or counters.cancellations:
            self._triggered(False)

    def step(self, ticks_ms: int, inputs: int | None) -> None:
        """Do what is due. `inputs` is None if they could not be read: the last ones then stand."""
        parts, changed = self.parts, None if inputs == self._sensed else inputs
        if changed is not None:
            parts.readings.inputs = changed
            for contact in parts.contacts if self.clock.late_ms(ticks_ms) > 0 else ():
                contact.sense_early(changed)
        try:
            self.clock.advance(ticks_ms)
        finally:
            self.frame, parts.bursts.frame = parts.bursts.frame, None
        if changed is not None:
            self._sensed = changed
            for contact in parts.contacts:
                contact.sense(changed)

    def take_frame(self) -> bytearray | None:
        """The frame to transmit now, if any. Taking it tells a self-test that it has gone out."""
        frame, self.frame = self.frame, None
        if frame:
            self.parts.readings.frames_taken += 1
        return frame

    def receive(self, data: bytes, port: int = 0) -> None:
        """Take bytes from the receiver, or from the external input, which is port 1 if there are both."""
        self.navigation.ports[port].feed(data)

    outputs = _kept_by("indicators", "outputs")  # bits of `pins`
    events = _kept_by("indicators", "events")  # (event, detail), until you take them
    battery_mv = _kept_by("readings", "battery_mv")  # set it, if you can measure it, for the self-test to judge
    transmitter_stuck = _kept_by("readings", "transmitter_stuck")  # set it if you have had to cut a burst

    def __getattr__(self, name: str) -> "Any":
        """What else a loop of your own may use: `faults`, `fault`, `note`, `inputs`, `bursts` and `tracking`."""
        if name in ("faults", "fault", "note"):
            return getattr(self.parts.indicators, name)
        if name in ("inputs", "bursts", "tracking"):
            return getattr(self.parts.readings if name == "inputs" else self.parts, name)
        raise AttributeError(name)

    def _load_self_tests(self) -> None:
        """When TEST is first touched, so that the time it takes does not cut the first sign short."""
        if modes.SELF_TEST not in self.parts.by_mode:
            from .assembly.self_tests import add_self_tests

            add_self_tests(self.parts, self.second_generation)

    def _handle(self, event: str) -> None:
        mode, parts = modes.TRANSITIONS[self.mode].get(event), self.parts
        if mode:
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
            parts.bursts.paused = parts.cancels and parts.triggers.all_fading()
        elif parts.triggers.causes:
            parts.random.stir(self.clock.now_ms)
            self._handle(modes.ACTIVATE)
        else:
            counters, resumed, self._resumed = self.counters, self._resumed, False
            sent = counters.bursts or (resumed and counters.recent_burst == DISTRESS_BURST)
            if parts.cancels and active and (sent or parts.time_active.ms() >= _GLITCH_MS):
                counters.owe_cancellations(0)  # so that they start again from the first
                self._handle(modes.CANCEL)
            else:
                owed = counters.cancellations and modes.CANCELLING in parts.by_mode
                self._handle(modes.CANCEL if owed else modes.SWITCH_OFF)
