"""The few registers that CircuitPython has no call for. `chip` is None on one that has no description."""

import os
import struct

import microcontroller

from .. import chips

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MACHINE = os.uname().machine  # such as "Raspberry Pi Pico 2 W with rp2350a"
chip = chips.description(MACHINE)

_GPIO_BYTES, _MACHINE_BYTES, _SLICE_BYTES, _CHANNEL_BYTES = 8, 24, 20, 64
_CHANNEL = 11  # CircuitPython hands out DMA channels from 0 upwards; the beacon takes two, and a W's radio two
_WORDS = 2
_LONGEST_COUNT = 0x0FFFFFFF  # an RP2350's: 640,000 bursts


def _block(address: int) -> "tuple[Any, int]":
    """The block that holds a register, and the register's place in it. A range that starts elsewhere is misjudged."""
    from memorymap import AddressRange

    return AddressRange(start=address & ~0xFFF, length=0x1000), address & 0xFFF


def read(address: int) -> int:
    block, at = _block(address)
    return struct.unpack("<I", block[at : at + 4])[0]


def write(address: int, *words: int) -> None:
    block, at = _block(address)
    block[at : at + 4 * len(words)] = struct.pack("<%dI" % len(words), *words)


def pin_of(gpio: int) -> microcontroller.Pin | None:
    return getattr(microcontroller.pin, "GPIO%d" % gpio, None)  # pyright: ignore[reportAttributeAccessIssue]


def gpio_number(pin: microcontroller.Pin) -> int:
    for number in range(30):
        if pin_of(number) is pin:
            return number
    raise ValueError("the transmitter's pins must be among GP0 to GP29")


class Pad:
    """`digitalio` cannot read a pin that a state machine owns."""

    def __init__(self, gpio: int) -> None:
        self._block, self._at = _block(chip.IO_BANK0_GPIO0_STATUS + _GPIO_BYTES * gpio)
        self._high = 1 << chip.OUTTOPAD_LSB | 1 << chip.INFROMPAD_LSB

    def is_high(self) -> bool:
        """Driven high, or seen high."""
        return int.from_bytes(self._block[self._at : self._at + 4], "little") & self._high != 0


class Retained:
    """The watchdog's scratch registers, which a reset leaves alone."""

    def __init__(self) -> None:
        self._block, first = _block(chip.WATCHDOG_SCRATCH0)
        self._places = [first + 4 * index for index in chips.FREE_SCRATCH]

    def retain(self, index: int, word: int) -> None:
        at = self._places[index]
        self._block[at : at + 4] = word.to_bytes(4, "little")

    def retained(self, index: int) -> int:
        at = self._places[index]
        return int.from_bytes(self._block[at : at + 4], "little")


def find_machine(sideset_gpio: int) -> tuple[int, int]:
    """The PIO and the state machine that have this pin for their one side-set pin."""
    pio = (read(chip.IO_BANK0_GPIO0_STATUS + _GPIO_BYTES * sideset_gpio + 4) & 31) - chip.FUNCSEL_VALUE_PIO0
    for machine in range(4 if 0 <= pio < 3 else 0):
        control = read(chip.PIO0_SM0_PINCTRL + pio * (chip.PIO1_BASE - chip.PIO0_BASE) + _MACHINE_BYTES * machine)
        if control >> chip.SIDESET_COUNT_LSB == 1 and control >> chip.SIDESET_BASE_LSB & 31 == sideset_gpio:
            return pio, machine
    raise RuntimeError("no such state machine")


def pipe_machine_to_pwm(sideset_gpio: int, pwm_gpio: int) -> None:
    """Have DMA copy each word that the machine with this side-set pin pushes to that pin's compare register."""
    pio, machine = find_machine(sideset_gpio)
    request = chip.DREQ_PIO0_RX0 + pio * (chip.DREQ_PIO1_RX0 - chip.DREQ_PIO0_RX0) + machine
    source = chip.PIO0_RXF0 + pio * (chip.PIO1_BASE - chip.PIO0_BASE) + 4 * machine
    target = chip.PWM_CH0_CC + _SLICE_BYTES * (pwm_gpio >> 1 & 7)
    control = 1 << chip.EN_LSB | _WORDS << chip.DATA_SIZE_LSB | 1 << chip.IRQ_QUIET_LSB
    control |= _CHANNEL << chip.CHAIN_TO_LSB | request << chip.TREQ_SEL_LSB  # chained to itself is not chained
    close_pipe()
    write(chip.DMA_CH0_READ_ADDR + _CHANNEL * _CHANNEL_BYTES, source, target, _LONGEST_COUNT, control)


def close_pipe() -> None:
    write(chip.DMA_CHAN_ABORT, 1 << _CHANNEL)
