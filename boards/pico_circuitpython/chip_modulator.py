"""CHIP_I and CHIP_Q from PIO, which DMA feeds. The whole burst is in memory before TX_ENABLE rises."""

from array import array

import microcontroller
import rp2pio

from beacon406.sgb.spreading import WORDS, spread

from ..shared import chip_program
from .modulator import Modulator

# pull noblock; out null, 32: once for each place in a joined FIFO. Under autopull, a pull alone leaves a full OSR be.
_DISCARD = array("H", [0x8080, 0x6060] * 9)


class ChipModulator(Modulator):
    def __init__(self, wired: dict, settings: dict) -> None:
        machine = rp2pio.StateMachine(
            chip_program.PROGRAM,
            chip_program.clock_hz(microcontroller.cpu.frequency, settings["transmitter"], runtime_rounds_up=True),
            first_out_pin=wired["chip_i"],
            first_set_pin=wired["chip_q"],
            first_sideset_pin=wired["tx_enable"],
            in_shift_right=False,
            out_shift_right=False,
            auto_pull=True,
            pull_threshold=16,
        )
        super().__init__(machine, wired["tx_enable"])
        self._words = array("H", range(WORDS))  # zeros would need a second buffer as large

    def transmit(self, frame: bytearray) -> None:
        self.cut()
        spread(frame, self._words)
        self._play(memoryview(self._words))

    def cut(self) -> None:
        self._machine.stop()
        self._machine.stop_background_write()
        self._machine.run(_DISCARD)
        self._machine.restart()
