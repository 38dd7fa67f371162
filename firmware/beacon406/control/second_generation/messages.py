"""What goes into each burst's frame, with the rotating fields in turn (T.018 3.2 to 3.4)."""

from ... import pins
from ..messages import Messages
from ..triggers import AVIONICS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...counters import Counters
    from ...gnss.navigation import Navigation
    from ...sgb import Encoder
    from ..indicators import Indicators
    from ..readings import Readings
    from ..time_active import TimeActive
    from ..triggers import Triggers

_HOMER_DETECTORS = pins.POWER_121 | pins.LOCK_121


class SecondGenerationMessages(Messages):
    """`fitted` has a bit for each detector that has a pin. The battery is taken to last `rated_life_s`."""

    encoder: "Encoder"

    def __init__(
        self,
        encoder: "Encoder",
        navigation: "Navigation",
        triggers: "Triggers",
        counters: "Counters",
        time_active: "TimeActive",
        indicators: "Indicators",
        readings: "Readings",
        fitted: int,
        rated_life_s: int,
    ) -> None:
        super().__init__(encoder, navigation, triggers, counters)
        self._time_active, self._indicators, self._readings = time_active, indicators, readings
        self._detectors, self._rated_life_s = fitted & _HOMER_DETECTORS, rated_life_s
        self._homer_working = True

    def watch_homer(self) -> None:
        """Call it just before the homer pauses for a burst (4.5.3)."""
        on = self._indicators.outputs & pins.HOMER_ENABLE
        self._homer_working = not on or self._readings.inputs & self._detectors == self._detectors

    def distress(self, sent: int, rotating: bool) -> bytearray:
        self.locate()
        encoder, counters = self.encoder, self._counters
        return encoder.encode(
            self._position,
            False,
            encoder.fields[sent % len(encoder.fields)],
            self._time_active.seconds(),
            self._age_ms // 1000,
            self._triggers.latest(),
            self._battery_percent(),
            counters.rlm if counters.acknowledged else None,
            self._homer_working,
        )

    def self_test(self, located: bool) -> bytearray:
        self.tested_position = position = self._position if located else None
        age_s = self._age_ms // 1000
        return self.encoder.encode(position, True, fix_age_s=age_s, battery_percent=self._battery_percent())

    def cancellation(self) -> bytearray:
        return self.encoder.cancellation(self._counters.last_cause == AVIONICS)

    def _battery_percent(self) -> int | None:
        if self._counters.damaged:
            return None
        return 100 - min(self._counters.active_s, self._rated_life_s) * 100 // self._rated_life_s
