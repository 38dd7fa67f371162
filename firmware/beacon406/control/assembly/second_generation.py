"""A second-generation beacon: the same parts, with T.018's messages, schedule and receiver."""

from ... import pins
from ...gnss.second_generation import SecondGenerationNavigation
from ...sgb import Encoder
from .. import modes, signs
from ..cancellation import MESSAGES
from ..contact import DEBOUNCE_MS, Contact
from ..schedule import Schedule
from ..second_generation.cancel_control import CancelControl
from ..second_generation.messages import SecondGenerationMessages
from ..second_generation.schedule import SecondGenerationSchedule
from . import Assembly, options


class SecondGenerationAssembly(Assembly):
    burst_ms = 1300
    homer_s = 31  # T.018 4.5.3
    messages: SecondGenerationMessages
    navigation: SecondGenerationNavigation

    def make_messages(self) -> SecondGenerationMessages:
        settings = self.settings
        encoder = Encoder(**{key: value for key, value in settings["message"].items() if key != "generation"})
        tracking, rated_life_s = encoder.family == "elt_dt", settings["transmitter"]["rated_life_ms"] // 1000
        self.navigation = SecondGenerationNavigation(self.clock, settings["gnss"], tracking, self.power_receiver)
        parts = self.navigation, self.triggers, self.counters, self.time_active, self.indicators, self.readings
        return SecondGenerationMessages(encoder, *parts, self.fitted, rated_life_s)

    def make_schedules(self) -> tuple[Schedule, ...]:
        ordinary = SecondGenerationSchedule(self.random)
        if not self.tracking:
            return (ordinary,)
        schedules = super().make_schedules()
        return (schedules[0], ordinary) if self.settings["controls"].get("after_crash") == "elt" else schedules

    def finish(self) -> None:
        """Add what T.001 has no word for."""
        if not self.tracking:  # an ELT(DT) of either generation has it already
            options.add_cancellation(self)
        self.cancels = self.tracking or self.settings["message"].get("beacon_type") == "elt"  # 4.5.7.1
        self.by_mode[modes.CANCELLING].append(self.sign(signs.CANCELLING))
        self.bursts.on_near = self.messages.watch_homer
        if self.tracking:
            self.distress.listeners.append(lambda: self.navigation.expect_burst(self.bursts.free_ms()))
        if self.settings["controls"].get("cancel"):
            control = CancelControl(self.clock, self._cancel)
            self.contacts += control.contacts
            self.by_mode[modes.ACTIVE].append(control)
        self.gesture.on_tap = self.sign(signs.TEST_STARTED).start  # within 2 s (4.5.4.1)
        # Activation begins with the press or the wetting, and must show within a second of that (4.5.6).
        self._activating = self.sign(signs.ACTIVATING)
        for bit, inhibit in (pins.ON, 0), (pins.WATER, pins.BRACKET):
            self.contacts.append(Contact(self.clock, bit, 10 * DEBOUNCE_MS, self._show_activating, inhibit=inhibit))
        super().finish()

    def _show_activating(self) -> None:
        if not self.triggers.causes:
            self._activating.start()

    def _cancel(self) -> None:
        if not self.counters.cancellations:
            self.counters.owe_cancellations(MESSAGES)
        self.controls.switch_off()
