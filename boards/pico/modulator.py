"""What the PIO modulators share: state machine 0, whose side-set pin is TX_ENABLE."""

from time import ticks_diff, ticks_us

import rp2
from machine import Pin, mem32

from ..machine_api import chip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PULL_NOBLOCK = 0x8080
_START_US = 5000  # the longest wait for TX_ENABLE


class PioModulator:
    """The machine has the pins only for a burst. Between bursts it is stopped, and they are plain low outputs."""

    clock_hz = 4000  # five cycles a half-bit, and a whole divider of 125 and of 150 MHz

    def __init__(self, tx_enable: int, *phase_pins: int) -> None:
        self._pins = [Pin(number) for number in (tx_enable,) + phase_pins]
        self._status = chip.IO_BANK0_GPIO0_STATUS + 8 * tx_enable
        self._high = 1 << chip.OUTTOPAD_LSB | 1 << chip.INFROMPAD_LSB
        self._machine = rp2.StateMachine(0)  # pyright: ignore[reportCallIssue]
        self._running = False
        self.cut()

    def is_on(self) -> bool:
        if mem32[self._status] & self._high:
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
        machine.init(program, freq=self.clock_hz, sideset_base=self._pins[0], **bases)
        for _ in range(machine.tx_fifo()):
            machine.exec(_PULL_NOBLOCK)
        machine.restart()
        self._running = True

    def _await_tx_enable(self) -> None:
        asked_us = ticks_us()
        while not mem32[self._status] & self._high and ticks_diff(ticks_us(), asked_us) < _START_US:
            pass
