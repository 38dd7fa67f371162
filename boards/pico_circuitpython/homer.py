"""The homer's swept tone, played by a PIO machine from a table that DMA repeats."""

from array import array

import rp2pio

from beacon406.control import sweep

from .modulator import rewind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from microcontroller import Pin

    from beacon406.sections import HomerSettings

_CYCLE_US = 2
_PROGRAM = array(
    "H",
    (
        0x80A0,  # 0 pull block
        0x6030,  # 1 out x, 16
        0xE001,  # 2 set pins, 1      high for x + 3 cycles
        0x0043,  # 3 jmp x-- 3
        0x6030,  # 4 out x, 16
        0xE000,  # 5 set pins, 0      low for x + 4 cycles
        0x0046,  # 6 jmp x-- 6
    ),
)


class Homer:
    def __init__(self, pin: "Pin", homer: "HomerSettings") -> None:
        self._table = array("I")
        duty_percent = homer["duty_percent"]
        for period_us in sweep.periods_us(homer):
            cycles = (period_us + _CYCLE_US // 2) // _CYCLE_US
            high = (cycles * duty_percent + (99 if duty_percent < 50 else 0)) // 100  # never outside 33 to 55 %
            self._table.append((cycles - high - 4) << 16 | high - 3)
        self._machine = rp2pio.StateMachine(_PROGRAM, 1_000_000 // _CYCLE_US, first_set_pin=pin)

    def start(self) -> None:
        self._machine.background_write(loop=self._table)

    def stop(self) -> None:
        rewind(self._machine)
