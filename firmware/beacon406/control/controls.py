"""Turns the buttons, the switch and the sensors into the state machine's events (T.001 4.5.4 and 4.5.6)."""

from .. import pins
from ..clock import Timer
from . import modes
from .contact import DEBOUNCE_MS, Contact
from .modes import AVIONICS, MANUAL, SENSOR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .beacon import Beacon

_DOUBLE_TAP_MS = 3000
_G_SWITCH_MS = 10


class Controls:
    def __init__(self, beacon: "Beacon", controls: dict, has_gnss_test: bool) -> None:
        clock = beacon.clock
        self._beacon = beacon
        self._gnss_test = modes.GNSS_TEST if has_gnss_test else modes.TEST
        self._gesture = controls["test_gesture"]
        self._test_hold_ms = controls["test_hold_ms"]
        self._gnss_hold_ms = controls["gnss_test_hold_ms"]
        self._test_is_down = False
        self._test_timer = Timer(clock, self._single_tap)
        self._water = None

        # TEST and OFF count only once seen released: stuck, they must neither repeat a test nor silence a beacon.
        # A trigger that was on before a reset starts closed, so that its release is noticed.
        switch = controls["style"] == "switch"
        self.contacts = [
            Contact(clock, pins.TEST, DEBOUNCE_MS, self._test_closed, self._test_opened, closed=True),
            Contact(clock, pins.OFF, controls["off_hold_ms"], self._off, closed=True),
            Contact(
                clock,
                pins.ON,
                DEBOUNCE_MS if switch else controls["on_hold_ms"],
                lambda: beacon.trigger(MANUAL),
                self._switched_to_ready if switch else None,
                closed=switch and MANUAL in beacon.triggers,
            ),
        ]
        if controls["water"]:
            delay_ms = controls["water_delay_ms"]
            self._water = Contact(clock, pins.WATER, delay_ms, lambda: beacon.trigger(SENSOR), inhibit=pins.BRACKET)
            self.contacts.append(self._water)
        if controls["g_switch"]:
            self.contacts.append(Contact(clock, pins.G_SWITCH, _G_SWITCH_MS, lambda: beacon.trigger(SENSOR, True)))
        if controls["avionics"]:  # the ground holds this trigger off, but only the avionics can take it back
            was_on = AVIONICS in beacon.triggers
            self.contacts += [
                Contact(clock, pins.AVIONICS, DEBOUNCE_MS, lambda: beacon.trigger(AVIONICS), None, was_on, pins.GROUND),
                Contact(clock, pins.AVIONICS, DEBOUNCE_MS, None, lambda: beacon.release(AVIONICS), was_on),
            ]

    def abandon_test(self) -> None:
        """A gesture counts only if the beacon is ready from its start to its end."""
        self._test_is_down = False
        self._test_timer.stop()

    def _off(self) -> None:
        self._beacon.release(MANUAL, SENSOR)
        if self._water:  # a beacon in the sea does not stay off
            self._water.rearm()

    def _switched_to_ready(self) -> None:
        if self._beacon.tracking:  # each trigger is cleared by its own means (T.001 4.5.6.1)
            self._beacon.release(MANUAL)
        else:
            self._off()

    def _test_closed(self) -> None:
        if self._beacon.mode != modes.READY:
            return
        if self._gesture == "hold":
            self._test_is_down = True
            self._test_timer.start(self._gnss_hold_ms)
        elif self._gesture == "close":
            self._beacon.handle(modes.TEST)
        elif self._test_timer.running:
            self._beacon.handle(self._gnss_test)
        else:
            self._test_timer.start(_DOUBLE_TAP_MS)

    def _test_opened(self) -> None:
        if self._test_is_down:
            held_ms = self._gnss_hold_ms - self._test_timer.remaining_ms() + DEBOUNCE_MS  # in the user's favour
            self.abandon_test()
            if held_ms >= self._test_hold_ms:
                self._beacon.handle(self._gnss_test if held_ms >= self._gnss_hold_ms else modes.TEST)

    def _single_tap(self) -> None:
        if self._gesture == "double_tap":
            self._beacon.handle(modes.TEST)
