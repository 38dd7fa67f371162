"""The strobe of an active beacon."""

from .. import pins
from ..clock import Clock, Timer
from .indicators import Indicators

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..sections import StrobeSettings


class Strobe:
    def __init__(self, clock: Clock, indicators: Indicators, strobe: "StrobeSettings") -> None:
        self._indicators = indicators
        self._pulse_ms = strobe["pulse_ms"]
        self._dark_ms = 60_000 // strobe["per_minute"] - self._pulse_ms
        self._timer = Timer(clock, self._flash)

    def start(self) -> None:
        self._timer.start(self._dark_ms)

    def stop(self) -> None:
        self._timer.stop()

    def _flash(self) -> None:
        lit = not self._indicators.outputs & pins.STROBE
        self._indicators.set(pins.STROBE, lit)
        self._timer.start(self._pulse_ms if lit else self._dark_ms)
