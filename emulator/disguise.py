"""The emulated Pico passed off as another board, since no image of a W or of an RP2350 runs here.

Its name is replaced in flash, and a `machine.py` stands in front of the real module. An RP2350's blocks answer at the
addresses of its datasheet. The silicon is still an RP2040 at 125 MHz with no radio: this shows which pins and registers
the firmware uses, and no more.
"""

from .pico import Pico

LED_PIN = 22  # where a W's LED comes out
_NAME = b"Raspberry Pi Pico with RP2040"
# Each block's address on the RP2350 and on the RP2040 (the datasheets' address maps, 2.2).
MOVED = {
    "IO_BANK0": (0x40028000, 0x40014000),
    "UART0": (0x40070000, 0x40034000),
    "UART1": (0x40078000, 0x40038000),
    "PWM": (0x400A8000, 0x40050000),
    "TIMER": (0x400B0000, 0x40054000),
    "WATCHDOG": (0x400D8000, 0x40058000),
}
RECORDING_MACHINE = b"""
from umachine import *
import umachine
touched = set()
class _Memory:
    def __getitem__(self, address):
        touched.add(address)
        return umachine.mem32[address]
    def __setitem__(self, address, word):
        touched.add(address)
        umachine.mem32[address] = word
mem32 = _Memory()
"""
WIRELESS_MACHINE = (
    b"""
from umachine import *
import rp2, umachine
radio = []
class Pin:
    IN, OUT, PULL_UP, PULL_DOWN, IRQ_FALLING, IRQ_RISING = 0, 1, 1, 2, 4, 8
    class board:
        LED = WL_GPIO0 = None
    def __new__(cls, name, *args, **options):
        if name == "LED":
            name = %d
            radio[:] = radio or [rp2.DMA(), rp2.DMA()]
        return umachine.Pin(name, *args, **options)
"""
    % LED_PIN
)


def rename(pico: Pico, name: str) -> None:
    """Before the boot: change what MicroPython calls the board."""
    assert len(name) <= len(_NAME)
    image = bytes(pico.mcu.flash[: 1 << 20])
    assert _NAME in image
    pico.mcu.flash[: 1 << 20] = image.replace(_NAME, name.encode().rjust(len(_NAME)))


def wire_vsys_as_on_a_w(pico: Pico, volts: float) -> None:
    """A third of VSYS reaches GP29 only while GP25 is high."""

    def switch(level: int, _previous: int) -> None:
        pico.mcu.adc.channel_values[3] = round((volts if level == 1 else 0.09) / 3 * 4096 / 3.3)

    switch(pico.mcu.gpio[25].value, 0)
    pico.mcu.gpio[25].add_listener(switch)


class _Window:
    def __init__(self, block, base: int, used: set[int]) -> None:
        self._block, self._base, self._used = block, base, used

    def read_uint32(self, offset: int) -> int:
        self._used.add(self._base + offset)
        return self._block.read_uint32(offset)

    def write_uint32_atomic(self, offset: int, word: int, alias: int) -> None:
        self._used.add(self._base + (alias << 12) + offset)
        self._block.write_uint32_atomic(offset, word, alias)


def map_as_rp2350(pico: Pico) -> set[int]:
    """Return a set that gains each of the RP2350's addresses that the core or DMA uses."""
    pico.run(0.02)  # the RP2040 has a PLL where the RP2350 has IO_BANK0, and starts it first
    used: set[int] = set()
    blocks = pico.mcu.peripherals
    for new, old in MOVED.values():
        blocks[new >> 12] = _Window(blocks[old >> 12], new, used)
    return used
