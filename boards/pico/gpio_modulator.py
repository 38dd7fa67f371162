"""PHASE_POS and PHASE_NEG from PIO. The whole frame is in the machine before TX_ENABLE rises."""
# ruff: noqa: F403, F405

from array import array

import rp2
from machine import mem32

from ..machine_api import chip
from .modulator import PioModulator

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rp2.asm_pio import *

_LOW = rp2.PIO.OUT_LOW


@rp2.asm_pio(out_init=_LOW, set_init=_LOW, sideset_init=_LOW, autopull=True)
def _burst() -> None:
    out(isr, 32).side(0)  # the pins for +1.1 rad; inverted, for -1.1 rad
    out(y, 16).side(0)  # the number of bits, less one
    set(x, 23).side(1)[13]  # 160 ms to the first half-bit: 14 + 24 * 26 + 2 cycles
    label("carrier")
    nop().side(1)[12]
    jmp(x_dec, "carrier").side(1)[12]
    label("bit")
    out(x, 1).side(1)
    jmp(not_x, "zero").side(1)
    mov(pins, isr).side(1)[4]
    mov(pins, invert(isr)).side(1)
    jmp("next").side(1)
    label("zero")
    mov(pins, invert(isr)).side(1)[4]
    mov(pins, isr).side(1)[1]
    label("next")
    jmp(y_dec, "bit").side(1)
    nop().side(1)[1]
    mov(pins, null).side(0)


class GpioModulator(PioModulator):
    def __init__(self, settings: dict) -> None:
        wiring = settings["pins"]
        super().__init__(wiring["tx_enable"], wiring["phase_pos"], wiring["phase_neg"])
        self._words = array("I", (1 << wiring["phase_pos"], 0, 0, 0, 0, 0))

    def start(self, frame: bytearray) -> None:
        data = (8 * len(frame) - 1).to_bytes(2, "big") + frame
        count = len(data) // 4
        for word in range(count):
            self._words[1 + word] = int.from_bytes(data[4 * word : 4 * word + 4], "big")
        self._rewind(_burst, out_base=self._pins[1], set_base=self._pins[2])
        # One `mov` writes all of the PIO's pins, so the two change together wherever they are. Only our three
        # are switched to this PIO, and side-set has the last word on TX_ENABLE.
        others = mem32[chip.PIO0_SM0_PINCTRL] & ~(63 << chip.OUT_COUNT_LSB | 31 << chip.OUT_BASE_LSB)
        mem32[chip.PIO0_SM0_PINCTRL] = others | 32 << chip.OUT_COUNT_LSB
        self._machine.active(1)
        self._machine.put(self._words[: 1 + count])
        self._await_tx_enable()
