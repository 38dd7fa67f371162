"""A Pico, Pico W, Pico 2 or Pico 2 W: the modulator and the homer's tone are played by hardware."""

from machine import Pin

from ..machine_api import MACHINE, board, chip
from .receiver_port import FifoPort

TYPE_CHECKING = False
if TYPE_CHECKING:
    from beacon406.sections import HomerSettings

    from ..machine_api.interfaces import Modulator, Tone

_HAS_RADIO = " W with " in MACHINE or hasattr(getattr(Pin, "board", None), "WL_GPIO0")


class Board(board.Board):
    port_class = FifoPort
    timed_by_cpu = False

    def make_modulator(self, settings: dict) -> "Modulator":
        if not chip:
            raise ValueError("the pico build is for an RP2040 or RP2350, not %s; flash --board generic" % MACHINE)
        if settings["message"].get("generation") == 2:
            from .chip_modulator import ChipModulator

            return ChipModulator(settings)
        if settings["transmitter"]["modulator"] == "pwm":
            from .pwm_modulator import PwmModulator

            return PwmModulator(settings)
        from .gpio_modulator import GpioModulator

        return GpioModulator(settings)

    def make_tone(self, pin: int | str, homer: "HomerSettings") -> "Tone":
        from .tone import PioTone

        # The radio takes two of the twelve DMA channels, which would leave too few for the loopback. The tone and the
        # burst never play together, so there they share.
        return PioTone(pin, homer, getattr(self._modulator, "channels", None) if _HAS_RADIO else None)

    def make_probe(self, settings: dict, jumpers: list[int]) -> object:
        if not self._modulator:
            raise ValueError("not programmed")
        from .loopback import Probe

        return Probe(settings, jumpers)

    def fit(self, role: str, name: int | str, settings: dict) -> None:
        if _HAS_RADIO:
            from . import wireless

            if wireless.fit(self, role, name):
                return
        super().fit(role, name, settings)
