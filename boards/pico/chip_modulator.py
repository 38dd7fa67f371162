"""CHIP_I and CHIP_Q from PIO, which DMA feeds. The whole burst is in memory before TX_ENABLE rises."""
# The stubs lack the registers of rp2.DMA.
# pyright: reportAttributeAccessIssue=false

from array import array

import machine
import rp2

from beacon406.sgb.spreading import WORDS, spread

from ..machine_api import chip
from ..shared import chip_program
from .dma import dma_control
from .modulator import PioModulator

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rp2.asm_pio import word

_LOW = rp2.PIO.OUT_LOW
_HALFWORD = 1


@rp2.asm_pio(out_init=_LOW, set_init=_LOW, sideset_init=_LOW, autopull=True, pull_thresh=16)
def _burst(program: array = chip_program.PROGRAM) -> None:  # the assembler hides the module's names
    for instruction in program:
        word(instruction).side(instruction >> 12 & 1)  # or it would take the side-set for optional


class ChipModulator(PioModulator):
    def __init__(self, settings: dict) -> None:
        wiring = settings["pins"]
        self._feed = rp2.DMA()
        super().__init__(wiring["tx_enable"], wiring["chip_i"], wiring["chip_q"])
        self.clock_hz = chip_program.clock_hz(machine.freq(), settings["transmitter"], runtime_rounds_up=False)
        self._control = dma_control(self._feed, size=_HALFWORD, inc_write=False, treq_sel=chip.DREQ_PIO0_TX0)
        self._words = array("H", range(WORDS))  # zeros would need a second buffer as large

    def start(self, frame: bytearray) -> None:
        self.cut()
        spread(frame, self._words)
        self._rewind(_burst, out_base=self._pins[1], set_base=self._pins[2])
        self._feed.config(read=self._words, write=self._machine, count=WORDS, ctrl=self._control, trigger=True)
        self._machine.active(1)
        self._await_tx_enable()

    def cut(self) -> None:
        super().cut()
        self._feed.active(0)
