"""The Pico W and Pico 2 W, whose radio has four of a Pico's pins and drives the LED. Only they load this."""

from beacon406 import pins
from beacon406.ticks import elapsed_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_RADIO_PINS = (23, 24, 25, 29)
_PICO_LED = 25
_VSYS = 29
_SLOWEST_MS = 50


def pin_name(role: str, name: int | str) -> int | str:
    """The W's name for what a Pico calls `name`."""
    if name == _PICO_LED and role in pins.OUTPUTS.split():
        return "LED"
    if name in _RADIO_PINS and (role, name) != ("battery", _VSYS):
        raise ValueError("the radio of a W has that pin")
    return name


class RadioLed:
    """Each change is a message to the radio. One that is answered late is the last, so that no more bursts wait."""

    def __init__(
        self, write: "Callable[[int], object]", ticks_ms: "Callable[[], int]", complain: "Callable[[str], None]"
    ) -> None:
        self._write, self._ticks_ms, self._complain = write, ticks_ms, complain
        self._sound = True

    def __call__(self, level: int) -> None:
        if self._sound:
            began = self._ticks_ms()
            self._write(level)
            if elapsed_ms(self._ticks_ms(), began) > _SLOWEST_MS:
                self._sound = False
                self._complain("the radio is slow to answer, so its LED is left alone")
