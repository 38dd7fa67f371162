"""PHASE_PWM from a PWM slice. DMA takes a table of duties through PIO, which paces it, to the slice's compare value."""
# The stubs lack the registers of rp2.DMA.
# pyright: reportAttributeAccessIssue=false
# ruff: noqa: F403, F405

from array import array

import machine
import rp2

from ..machine_api import chip
from ..shared import duty
from .dma import dma_control
from .modulator import PioModulator

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rp2.asm_pio import *

_PWM_SLICE_BYTES = 20
_HALFWORD = 1
_PREAMBLE = 2 + 128  # two entries before TX_ENABLE rises, then 160 ms of half-bits


@rp2.asm_pio(sideset_init=rp2.PIO.OUT_LOW, autopull=True, pull_thresh=16, autopush=True)
def _burst() -> None:
    out(x, 16).side(0)
    in_(x, 32).side(0)  # to the slice's counter
    out(x, 16).side(0)
    in_(x, 32).side(0)  # plain carrier, so that the filter has settled when TX_ENABLE rises
    set(y, 0).side(0)
    out(x, 16).side(0)
    label("half_bit")
    in_(x, 32).side(1)[2]
    out(x, 16).side(1)
    jmp(x_not_y, "half_bit").side(1)
    in_(null, 32).side(0)  # a duty of 0 ends the table


class PwmModulator(PioModulator):
    def __init__(self, settings: dict) -> None:
        pin = settings["pins"]["phase_pwm"]
        self.channels = rp2.DMA(), rp2.DMA(), rp2.DMA()
        self._pwm = None
        super().__init__(settings["pins"]["tx_enable"], pin)
        self._slice = (pin >> 1 & 7) * _PWM_SLICE_BYTES
        trim_percent = settings["transmitter"]["deviation_trim_percent"]
        self._minus, carrier, self._plus = duty.levels(machine.freq() // duty.PWM_HZ, trim_percent)
        self._table = array("H", (carrier for _ in range(_PREAMBLE + 2 * 144 + 1)))

    def start(self, frame: bytearray) -> None:
        self.cut()
        table, index, plus, minus = self._table, _PREAMBLE, self._plus, self._minus
        for byte in frame:
            for shift in range(7, -1, -1):
                table[index], table[index + 1] = (plus, minus) if byte >> shift & 1 else (minus, plus)
                index += 2
        table[index] = 0
        self._pwm = machine.PWM(self._pins[1], freq=duty.PWM_HZ, duty_u16=0)
        self._rewind(_burst)
        while self._machine.rx_fifo():
            self._machine.get()

        # The slice takes a new duty when it wraps. The first entry sets its counter to mid-period, and a half-bit is a
        # whole number of periods, so no later write can race a wrap.
        feed, align, drain = self.channels
        paced = {"size": _HALFWORD, "inc_read": False, "inc_write": False, "treq_sel": chip.DREQ_PIO0_RX0}
        drain.config(
            read=self._machine, write=chip.PWM_CH0_CC + self._slice, count=index, ctrl=dma_control(drain, **paced)
        )
        control = dma_control(align, chain_to=drain.channel, **paced)
        align.config(read=self._machine, write=chip.PWM_CH0_CTR + self._slice, count=1, ctrl=control, trigger=True)
        control = dma_control(feed, size=_HALFWORD, inc_write=False, treq_sel=chip.DREQ_PIO0_TX0)
        feed.config(read=table, write=self._machine, count=index + 1, ctrl=control, trigger=True)
        self._machine.active(1)
        self._await_tx_enable()

    def cut(self) -> None:
        super().cut()  # takes the pin from the slice, which deinit would not
        for channel in self.channels:
            channel.active(0)
        if self._pwm:
            self._pwm.deinit()
