"""The LED and VSYS of a Pico W or Pico 2 W, under the numbers that they have on a Pico."""

from time import sleep_ms, ticks_ms

from machine import ADC, Pin

from beacon406 import pins

from ..shared import radio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..machine_api.board import Board

_WL_CS = 25
_VSYS = 29


def fit(board: "Board", role: str, name: int | str) -> bool:
    """False if the pin is an ordinary one."""
    name, outputs = radio.pin_name(role, name), pins.OUTPUTS.split()
    if name == _VSYS:
        board.battery_pin_mv = _vsys_pin_mv
    elif name == "LED" and role in outputs:
        led = Pin(name, Pin.OUT, value=0)  # starts the radio, now rather than before a burst
        board.outputs.append((1 << outputs.index(role), radio.RadioLed(led, ticks_ms, board.complain)))
    else:
        return False
    return True


def _vsys_pin_mv() -> int:
    """GP29 has VSYS only while the radio's chip select is high. It is also the radio's clock.

    The driver takes the pin back for each message, and leaves it pulled down, so the highest of three readings counts.
    """
    Pin(_WL_CS, Pin.OUT, value=1)
    highest = 0
    for _ in range(3):
        adc = ADC(Pin(_VSYS))
        sleep_ms(1)
        highest = max(highest, adc.read_u16())
    return highest * 3300 >> 16
