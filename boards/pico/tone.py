"""The homer's swept tone, with no help from the CPU.

A state machine makes each tone cycle from 100 of its own, so the duty cannot wander. Before each, it names an entry
of a table, and two DMA channels copy that entry to the machine's own clock divider.
"""
# The stubs lack the registers of rp2.DMA.
# pyright: reportAttributeAccessIssue=false
# ruff: noqa: F403, F405

from array import array

import machine
import rp2
import uctypes

from beacon406.control.sweep import periods_us

from ..machine_api import chip
from .dma import dma_control

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rp2.asm_pio import *

    from beacon406.sections import HomerSettings

_MACHINE = 3  # of PIO1, as the GPIO modulator writes to all of PIO0's pins. A W's radio takes the first.
_MACHINE_BYTES = 24
_DMA_CHANNEL_BYTES = 64
_LONGEST_COUNT = 0x0FFFFFFF  # an RP2350's: over two days of tone, and each burst starts it afresh
_HALFWORD = 1
_PULL = 0x80A0
_MOV_X_OSR = 0xA027


def _program(high: int) -> "Any":
    """X is the address below the table, and OSR that of its last entry, where a sweep starts."""
    low = 100 - high - 2  # less the last two instructions of a cycle

    @rp2.asm_pio(set_init=rp2.PIO.OUT_LOW, autopush=True)
    def tone() -> None:
        mov(y, osr)
        label("same_sweep")
        nop()
        wrap_target()
        in_(y, 32)
        set(pins, 1)[high // 2 - 1]
        jmp(y_dec, "fall")[high - high // 2 - 1]
        label("fall")
        set(pins, 0)[low // 3 - 1]
        jmp(y_dec, "next")[low // 3 - 1]
        label("next")
        jmp(x_not_y, "same_sweep")[low - low // 3 * 2 - 1]
        mov(y, osr)

    return tone


class PioTone:
    def __init__(self, pin: int | str, homer: "HomerSettings", channels: "tuple | None" = None) -> None:
        self._pin = machine.Pin(pin, machine.Pin.OUT, value=0)
        self._program = _program(homer["duty_percent"])
        self._machine = rp2.StateMachine(4 + _MACHINE)  # pyright: ignore[reportCallIssue]
        self._point, self._copy = channels[:2] if channels else (rp2.DMA(), rp2.DMA())
        mhz = machine.freq() // 1_000_000
        dividers = [(period_us * mhz + 50) // 100 for period_us in periods_us(homer)]
        dividers.reverse()  # PIO counts only down
        self._dividers = array("H", dividers)

    def start(self) -> None:
        self.stop()
        state_machine, point, copy = self._machine, self._point, self._copy
        state_machine.init(self._program, freq=100_000, set_base=self._pin)
        below = uctypes.addressof(self._dividers) - 2
        state_machine.put(below)
        state_machine.exec(_PULL)
        state_machine.exec(_MOV_X_OSR)
        state_machine.put(below + 2 * len(self._dividers))
        state_machine.exec(_PULL)
        # A halfword is written to both halves of a register, so it lands in the divider's whole part.
        control = dma_control(copy, size=_HALFWORD, inc_read=False, inc_write=False)
        copy.config(write=chip.PIO1_SM0_CLKDIV + _MACHINE * _MACHINE_BYTES, count=1, ctrl=control)
        point.config(
            read=state_machine,
            write=chip.DMA_CH0_AL3_READ_ADDR_TRIG + copy.channel * _DMA_CHANNEL_BYTES,
            count=_LONGEST_COUNT,
            ctrl=dma_control(point, inc_read=False, inc_write=False, treq_sel=chip.DREQ_PIO1_RX0 + _MACHINE),
            trigger=True,
        )
        state_machine.active(1)

    def stop(self) -> None:
        self._pin.init(machine.Pin.OUT, value=0)
        self._machine.active(0)
        self._point.active(0)
