"""Any MicroPython board: a timer calls Python for each edge of the burst and each step of the tone."""

from ..machine_api import board

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..machine_api.interfaces import Modulator, Tone


class Board(board.Board):
    def make_modulator(self, settings: dict) -> "Modulator":
        from . import modulators

        kind = modulators.PwmModulator if settings["transmitter"]["modulator"] == "pwm" else modulators.GpioModulator
        return kind(settings)

    def make_tone(self, pin: int | str, homer: dict) -> "Tone":
        from .tone import TimerTone

        return TimerTone(pin, homer)
