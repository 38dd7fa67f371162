"""Turns ON, OFF and the sensors into triggers (T.001 4.5.6)."""

from .. import pins
from ..clock import Clock
from .contact import DEBOUNCE_MS, Contact
from .triggers import AVIONICS, MANUAL, SENSOR, Triggers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..sections import ControlSettings

_G_SWITCH_MS = 10


class Controls:
    def __init__(self, clock: Clock, controls: "ControlSettings", triggers: Triggers, tracking: bool) -> None:
        self._triggers, self._tracking = triggers, tracking
        self._water = None

        # OFF counts only once seen released: stuck, it must not silence a beacon.
        # A trigger that was on before a reset starts closed, so that its release is noticed.
        switch = controls["style"] == "switch"
        self.contacts = [
            Contact(clock, pins.OFF, controls["off_hold_ms"], self._off, closed=True),
            Contact(
                clock,
                pins.ON,
                DEBOUNCE_MS if switch else controls["on_hold_ms"],
                lambda: triggers.add(MANUAL),
                self._switched_to_ready if switch else None,
                closed=switch and MANUAL in triggers.causes,
            ),
        ]
        if controls["water"]:
            delay_ms = controls["water_delay_ms"]
            self._water = Contact(clock, pins.WATER, delay_ms, lambda: triggers.add(SENSOR), inhibit=pins.BRACKET)
            self.contacts.append(self._water)
        if controls["g_switch"]:
            self.contacts.append(Contact(clock, pins.G_SWITCH, _G_SWITCH_MS, lambda: triggers.add(SENSOR, True)))
        if controls["avionics"]:  # the ground holds this trigger off, but only the avionics can take it back
            was_on = AVIONICS in triggers.causes
            self.contacts += [
                Contact(clock, pins.AVIONICS, DEBOUNCE_MS, lambda: triggers.add(AVIONICS), None, was_on, pins.GROUND),
                Contact(clock, pins.AVIONICS, DEBOUNCE_MS, None, lambda: triggers.release(AVIONICS), was_on),
            ]

    def _off(self) -> None:
        self._triggers.release(MANUAL, SENSOR)
        if self._water:  # a beacon in the sea does not stay off
            self._water.rearm()

    def _switched_to_ready(self) -> None:
        if self._tracking:  # each trigger is cleared by its own means (T.001 4.5.6.1)
            self._triggers.release(MANUAL)
        else:
            self._off()
