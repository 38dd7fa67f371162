"""Times the board's own outputs. For each line a state machine waits for edges, and DMA notes the clock at each.

The clock is the 1 MHz timer, which runs from the same crystal as the modulator: the crystal's error is not seen.
"""
# The stubs lack the registers of rp2.DMA.
# pyright: reportAttributeAccessIssue=false
# ruff: noqa: F403, F405

from array import array

import rp2
import uctypes
from machine import Pin, mem32

from ..machine_api import chip
from ..shared.duty import PWM_HZ
from .dma import dma_control

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rp2.asm_pio import *

_FIRST_MACHINE = 1  # beside the modulator on PIO0: the tone and a W's radio leave only two on PIO1
_RING_BITS = 11  # 512 stamps a line; a long burst has at most 289 edges
_RING_BYTES = 1 << _RING_BITS
_STAMP_MASK = 0x3FFFFFFF
_SAMPLE_CYCLES = 64


@rp2.asm_pio()
def _edges() -> None:
    wait(1, pin, 0)
    push(noblock)
    wait(0, pin, 0)
    push(noblock)


@rp2.asm_pio()
def _duty_edges() -> None:
    """Looks at the pin 64 cycles into each PWM period, and pushes when the answer changes."""
    label("low")
    wait(0, pin, 0)
    wait(1, pin, 0)[31]
    nop()[31]
    jmp(pin, "rose")
    jmp("low")
    label("rose")
    push(noblock)
    label("high")
    wait(0, pin, 0)
    wait(1, pin, 0)[31]
    nop()[31]
    jmp(pin, "high")
    push(noblock)


class _Line:
    def __init__(self, index: int, ring: int, pad: Pin, program: "Any", clock_hz: int) -> None:
        self._ring = self._next = ring
        self._sink = array("I", (0,))
        self._machine = machine = rp2.StateMachine(
            _FIRST_MACHINE + index, program, freq=clock_hz, in_base=pad, jmp_pin=pad
        )
        self._channels = pop, stamp = rp2.DMA(), rp2.DMA()
        control = dma_control(stamp, inc_read=False, ring_sel=True, ring_size=_RING_BITS, chain_to=pop.channel)
        stamp.config(read=chip.TIMER_TIMERAWL, write=ring, count=1, ctrl=control)
        control = dma_control(
            pop,
            inc_read=False,
            inc_write=False,
            treq_sel=chip.DREQ_PIO0_RX0 + _FIRST_MACHINE + index,
            chain_to=stamp.channel,
        )
        pop.config(read=machine, write=self._sink, count=1, ctrl=control, trigger=True)
        machine.active(1)

    def count(self) -> int:
        return (self._channels[1].write - self._next) % _RING_BYTES // 4

    def take(self, skip: int = 0) -> tuple[list[int], str]:
        """The gap before each edge, the first from the clock's zero. The line then counts as low again.

        Few gaps differ and the console is slow, so they go as a table, and a character an edge that points into it.
        """
        table, text, before = [], [], 0
        for number in range(self.count()):
            stamp = mem32[self._next] & _STAMP_MASK
            self._next = self._ring + (self._next + 4) % _RING_BYTES
            if number >= skip:
                gap, before = stamp - before & _STAMP_MASK, stamp
                if gap not in table:
                    table.append(gap)
                text.append(chr(ord("0") + table.index(gap)))
        self._machine.restart()
        return table, "".join(text)

    def close(self) -> None:
        self._machine.active(0)
        for channel in self._channels:
            channel.ctrl = 0  # or stopping one would start the other
        for channel in self._channels:
            channel.close()


class Probe:
    """`jumpers` are spare pins wired to the outputs, TX_ENABLE first. The other outputs are read at their own pads."""

    def __init__(self, settings: dict, jumpers: list[int]) -> None:
        wiring = settings["pins"]
        if settings["message"].get("generation") == 2:
            raise ValueError("the loopback cannot time a second-generation burst; use a logic analyser")
        self._pwm = settings["transmitter"]["modulator"] == "pwm"
        names = ("tx_enable", "phase_pwm") if self._pwm else ("tx_enable", "phase_pos", "phase_neg")
        if len(jumpers) > len(names) or len(set(jumpers)) < len(jumpers):  # pyright: ignore[reportCallIssue]
            raise ValueError("give one jumper pin for each of " + ", ".join(names) + ", or fewer")
        for number in jumpers:
            if number in wiring.values() or number not in range(29) or number in (23, 24, 25):
                raise ValueError("GP%d is not a spare pin; choose one that the configuration does not use" % number)
        pads = [Pin(number, Pin.IN, Pin.PULL_DOWN) for number in jumpers]
        pads += [Pin(wiring[name]) for name in names[len(jumpers) :]]
        plan = [(pad, _edges, -1) for pad in pads]
        if self._pwm:  # a duty over 70 % is PHASE_POS, and one under 30 % is PHASE_NEG
            plan[1:] = [(pads[1], _duty_edges, _SAMPLE_CYCLES * PWM_HZ * 100 // percent) for percent in (70, 30)]
        self._memory = bytearray(4 * _RING_BYTES)  # DMA wants each ring aligned to its size
        first = (uctypes.addressof(self._memory) // _RING_BYTES + 1) * _RING_BYTES
        self._lines = [_Line(index, first + index * _RING_BYTES, *line) for index, line in enumerate(plan)]

    def ready(self) -> bool:
        """Whether TX_ENABLE has risen and fallen."""
        return self._lines[0].count() >= 2

    def collect(self) -> dict:
        enable, positive, negative = self._lines
        # With PWM the last line shows "over 30 %", which rises with the carrier. Its other edges are PHASE_NEG's.
        lines = [enable.take(), positive.take(), negative.take(1 if self._pwm else 0)]
        return {"event": "edges", "resolution_us": 1_000_000 // PWM_HZ if self._pwm else 1, "lines": lines}

    def close(self) -> None:
        for line in self._lines:
            line.close()
