"""What the modulators share: a state machine that waits for a burst's words, plays them, and drops TX_ENABLE."""

from array import array

import supervisor

from beacon406.ticks import elapsed_ms

from . import registers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from microcontroller import Pin
    from rp2pio import StateMachine

_DISCARD = array("H", [0x8080] * 8)  # pull noblock, once for each place in a joined FIFO
_START_MS = 5


def rewind(machine: "StateMachine") -> None:
    """Back to the first instruction, with the pins low and nothing queued."""
    machine.stop()
    machine.stop_background_write()
    machine.run(_DISCARD)
    machine.restart()


class Modulator:
    def __init__(self, machine: "StateMachine", tx_enable: "Pin") -> None:
        self._machine = machine
        self._gpio = registers.gpio_number(tx_enable)
        self.tx_enable = registers.Pad(self._gpio).is_high

    def transmit(self, frame: bytearray) -> None:
        raise NotImplementedError

    def cut(self) -> None:
        rewind(self._machine)

    def close(self) -> None:
        self.cut()

    def _play(self, words: memoryview, swap: bool = False) -> None:
        self._machine.background_write(words, swap=swap)
        asked = supervisor.ticks_ms()
        while not self.tx_enable() and elapsed_ms(supervisor.ticks_ms(), asked) < _START_MS:
            pass
