"""What the two PIO modulators share: state machine 0, whose side-set pin is TX_ENABLE."""

from time import ticks_diff, ticks_us

import rp2
from machine import Pin, mem32
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

CLOCK_HZ = 4000  # five cycles a half-bit, and a whole divider of 125 MHz
_GPIO0_STATUS = const(0x40014000)  # RP2040 datasheet 2.19.6.1
_OUTTOPAD_OR_INFROMPAD = const(1 << 9 | 1 << 17)
_PULL_NOBLOCK = const(0x8080)
_START_US = const(5000)  # the longest wait for TX_ENABLE


class PioModulator:
    """The machine has the pins only for a burst. Between bursts it is stopped, and they are plain low outputs."""

    def __init__(self, tx_enable: int, *phase_pins: int) -> None:
        self._pins = [Pin(number) for number in (tx_enable,) + phase_pins]
        self._status = _GPIO0_STATUS + 8 * tx_enable
        self._machine = rp2.StateMachine(0)  # pyright: ignore[reportCallIssue]
        self._running = False
        self.cut()

    def is_on(self) -> bool:
        if mem32[self._status] & _OUTTOPAD_OR_INFROMPAD:
            return True
        if self._running:
            self.cut()
        return False

    def cut(self) -> None:
        for pin in self._pins:
            pin.init(Pin.OUT, Pin.PULL_DOWN, value=0)
        self._machine.active(0)
        self._running = False

    def _rewind(self, program: "Any", **bases: "Any") -> None:
        """Start from nothing, whatever a cut burst left. `init` loads a program only once."""
        machine = self._machine
        machine.init(program, freq=CLOCK_HZ, sideset_base=self._pins[0], **bases)
        for _ in range(machine.tx_fifo()):
            machine.exec(_PULL_NOBLOCK)
        machine.restart()
        self._running = True

    def _await_tx_enable(self) -> None:
        asked_us = ticks_us()
        while not mem32[self._status] & _OUTTOPAD_OR_INFROMPAD and ticks_diff(ticks_us(), asked_us) < _START_US:
            pass
