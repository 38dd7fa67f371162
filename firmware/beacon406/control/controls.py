"""Turns ON, OFF and the sensors into triggers (T.001 4.5.6). Only what is fitted is loaded."""

from .. import pins
from ..clock import Clock
from .contact import DEBOUNCE_MS, Contact
from .triggers import AVIONICS, MANUAL, SENSOR, Triggers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..sections import ControlSettings

_G_SWITCH_MS = 10


class Controls:
    """An ELT(DT) is `tracking`: each of its triggers is cleared only by its own means (T.001 4.5.6.1)."""

    def __init__(self, clock: Clock, controls: "ControlSettings", triggers: Triggers, tracking: bool) -> None:
        self._triggers = triggers
        # OFF counts only once seen released: stuck, it must not silence a beacon.
        off = Contact(clock, pins.OFF, controls["off_hold_ms"], self.switch_off, closed=True, open_ms=DEBOUNCE_MS)
        self.contacts = [off]
        self._resets: list = [off]
        self._sensors: list[Contact] = []
        if controls["style"] == "switch":
            from .switch import Switch

            switch = Switch(clock, triggers, MANUAL, pins.ON, 0, None if tracking else self.switch_off)
            self.contacts += switch.contacts
            self._resets.append(switch)
        else:
            self.contacts.append(Contact(clock, pins.ON, controls["on_hold_ms"], lambda: triggers.add(MANUAL)))
        if controls["water"]:
            from .water import Water

            water = Water(clock, triggers, controls["water_delay_ms"], controls.get("dry_delay_ms", 0))
            self.contacts += water.contacts
            self._sensors.append(water.wet)
        if controls["g_switch"]:  # still closed after a reset, it is no new crash
            g_switch = Contact(clock, pins.G_SWITCH, _G_SWITCH_MS, self._crash, closed=triggers.crashed())
            self.contacts.append(g_switch)
            self._sensors.append(g_switch)
        if controls["avionics"]:
            from .switch import Switch

            self.contacts += Switch(clock, triggers, AVIONICS, pins.AVIONICS, pins.GROUND).contacts

    def switch_off(self) -> None:
        self._triggers.release(MANUAL, SENSOR)
        for sensor in self._sensors:  # a beacon in the sea, or in a wreck, does not stay off
            sensor.rearm()

    def _crash(self) -> None:
        for control in self._resets:  # a hand that began to switch off before the crash did not mean this
            control.disarm()
        self._triggers.add(SENSOR, True)
