"""Builds a beacon's parts, and hands each what it uses. This is the only code that knows them all.

What every first-generation beacon has is here. The rest is in the files beside it, which are imported only by a beacon
that needs them, since an import costs RAM.
"""

from ... import pins
from ...clock import Clock
from ...counters import Counters
from .. import modes
from ..bursts import Bursts
from ..controls import Controls
from ..distress import Distress
from ..gesture import Gesture
from ..indicators import ACTIVATED, Indicators
from ..intervals import Random
from ..readings import Readings
from ..schedule import Schedule
from ..sequence import Sequence
from ..strobe import Strobe
from ..time_active import TimeActive
from ..triggers import Triggers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..indicators import Sign
    from ..messages import Messages


class Assembly:
    """`handle` takes the events of `modes`, and `on_trigger` the changes of `Triggers`."""

    burst_ms = 560  # a burst is over by then
    homer_s = 0  # from activation, at least

    def __init__(
        self,
        settings: dict,
        clock: Clock,
        counters: Counters,
        entropy: bytes,
        handle: "Callable[[str], object]",
        on_trigger: "Callable[[bool], object]",
    ) -> None:
        self.settings, self.clock, self.counters, self.handle = settings, clock, counters, handle
        self.indicators = indicators = Indicators()
        self.readings = Readings()
        self.fitted = sum([bit for name, bit in pins.input_bits().items() if settings["pins"].get(name) is not None])
        self.triggers = triggers = Triggers(counters, on_trigger)
        self.time_active = time_active = TimeActive(clock, counters, self.readings)
        self.messages = messages = self.make_messages()
        self.encoder: Any = messages.encoder
        self.tracking = self.cancels = self.encoder.family == "elt_dt"  # it cancels when it is switched off

        # Boards with the same poor entropy still differ in their ID, and in when they are activated.
        self.random = Random()
        for byte in entropy + self.encoder.hex_id.encode():
            self.random.stir(byte)
        self.limits = limits = settings["self_test"]
        controls, schedules = settings["controls"], self.make_schedules()
        minimum_ms = schedules[0].minimum_ms
        self.bursts = bursts = Bursts(clock, counters, indicators, minimum_ms, self.burst_ms, limits["spacing_ms"])
        self.homer = settings["homer"]["enabled"]
        homer_s = self.homer_s if self.homer else None
        self.distress = Distress(
            bursts, messages, schedules, triggers, counters, time_active, homer_s, indicators.fault
        )
        has_gnss_test = self.navigation.receiver is not None and limits["gnss_limit"] > 0
        self.gesture = gesture = Gesture(clock, controls, has_gnss_test, handle)
        self.controls = Controls(clock, controls, triggers, self.tracking)
        self.contacts = [gesture.contact] + self.controls.contacts

        active = [time_active, self.distress, self.navigation, self.sign(ACTIVATED)]
        if settings["strobe"]["per_minute"]:
            active.insert(2, Strobe(clock, indicators, settings["strobe"]))
        self.by_mode: dict[str, list] = {modes.READY: [gesture], modes.ACTIVE: active}  # started and stopped in order

    def make_messages(self) -> "Messages":
        """Also sets `navigation`."""
        from ...gnss.navigation import Navigation
        from ...message import Encoder
        from ..messages import Messages

        encoder = Encoder(**self.settings["message"])
        self.navigation = Navigation(self.clock, self.settings["gnss"], encoder.family == "elt_dt", self.power_receiver)
        return Messages(encoder, self.navigation, self.triggers, self.counters)

    def make_schedules(self) -> tuple[Schedule, ...]:
        if not self.tracking:
            return (Schedule(self.random),)
        from ..tracking import TrackingSchedule

        operator = getattr(self.encoder, "operator", None) is not None
        tracking = TrackingSchedule(self.random, operator)
        after_crash = self.settings["controls"].get("after_crash", "none")
        if after_crash == "none":
            return (tracking,)
        from ..crash import AutomaticSchedule, SurvivorSchedule

        return tracking, (SurvivorSchedule if after_crash == "survive" else AutomaticSchedule)(self.random, operator)

    def finish(self) -> None:
        """The parts have what they need of the settings, and the rest would cost RAM."""
        del self.settings

    def sign(self, sign: "Sign") -> Sequence:
        return Sequence(self.clock, lambda: self.indicators.show(sign), self.indicators.fault)

    def power_receiver(self, on: bool) -> None:
        self.indicators.set(pins.GNSS_POWER, on)
        self.indicators.note("gnss_on" if on else "gnss_off")
