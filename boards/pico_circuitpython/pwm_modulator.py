"""PHASE_PWM from `pwmio`. PIO paces a table of duties, and DMA takes each to the slice's compare register."""

from array import array

import microcontroller
import pwmio
import rp2pio

from ..shared import duty
from . import registers
from .modulator import Modulator

_CLOCK_HZ = 4000  # five cycles a half-bit
_CARRIER = 1 + 128  # one entry for the filter to settle, then 160 ms of half-bits
_PROGRAM = array(
    "H",
    (
        0x80A0,  # 0  pull block     side 0
        0xA0C7,  # 1  mov isr, osr   side 0
        0x8000,  # 2  push noblock   side 0
        0x80A0,  # 3  pull block     side 0
        0xA0C7,  # 4  mov isr, osr   side 0
        0x9000,  # 5  push noblock   side 1   each half-bit
        0x90A0,  # 6  pull block     side 1
        0xB027,  # 7  mov x, osr     side 1
        0xB0C1,  # 8  mov isr, x     side 1
        0x1045,  # 9  jmp x-- 5      side 1
        0x8000,  # 10 push noblock   side 0   a duty of 0 ends the table
    ),
)


class PwmModulator(Modulator):
    def __init__(self, wired: dict, trim_percent: int) -> None:
        machine = rp2pio.StateMachine(_PROGRAM, _CLOCK_HZ, first_sideset_pin=wired["tx_enable"])
        super().__init__(machine, wired["tx_enable"])
        self._pwm = pwmio.PWMOut(wired["phase_pwm"], frequency=duty.PWM_HZ, duty_cycle=0)
        self._minus, carrier, self._plus = duty.levels(microcontroller.cpu.frequency // duty.PWM_HZ, trim_percent)
        self._table = array("H", [carrier] * (_CARRIER + 2 * 144 + 1))
        registers.pipe_machine_to_pwm(self._gpio, registers.gpio_number(wired["phase_pwm"]))

    def transmit(self, frame: bytearray) -> None:
        self.cut()
        table, index, plus, minus = self._table, _CARRIER, self._plus, self._minus
        for byte in frame:
            for shift in range(7, -1, -1):
                table[index], table[index + 1] = (plus, minus) if byte >> shift & 1 else (minus, plus)
                index += 2
        table[index] = 0
        self._play(memoryview(table)[: index + 1])

    def cut(self) -> None:
        super().cut()
        self._pwm.duty_cycle = 0

    def close(self) -> None:
        super().close()
        registers.close_pipe()
