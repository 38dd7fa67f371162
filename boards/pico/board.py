"""The generic board, with its modulator and its homer tone played by hardware."""

from ..machine_api import board
from .receiver_port import FifoPort

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..machine_api.interfaces import Modulator, Tone


class Board(board.Board):
    port_class = FifoPort
    timed_by_cpu = False

    def make_modulator(self, settings: dict) -> "Modulator":
        if settings["transmitter"]["modulator"] == "pwm":
            from .pwm_modulator import PwmModulator

            return PwmModulator(settings)
        from .gpio_modulator import GpioModulator

        return GpioModulator(settings)

    def make_tone(self, pin: int | str, homer: dict) -> "Tone":
        from .tone import PioTone

        return PioTone(pin, homer)

    def make_probe(self, settings: dict, jumpers: list[int]) -> object:
        from .loopback import Probe

        return Probe(settings, jumpers)
