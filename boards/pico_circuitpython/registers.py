"""The few RP2040 registers that CircuitPython has no call for. Numbers in comments are the datasheet's sections."""

import struct

import microcontroller
from memorymap import AddressRange

_APB = AddressRange(start=0x40000000, length=0x60000)
_GPIO0_STATUS = 0x14000  # 2.19.6.1
_PIO_BASES = {6: 0x50200000, 7: 0x50300000}  # by a pin's function number
_RXF0, _SM0_PINCTRL, _SM_BYTES = 0x20, 0xDC, 0x18  # 3.7
_PWM_CH0_CC, _PWM_SLICE_BYTES = 0x4005000C, 0x14  # 4.5.3
_CHANNEL = 11  # CircuitPython hands out DMA channels from 0 upwards, and the beacon takes two
_CHANNEL_BYTES, _CHAN_ABORT = 0x40, 0x444  # 2.5.7
_ENABLED_WORDS_QUIET = 1 | 2 << 2 | _CHANNEL << 11 | 1 << 21


def pin_of(gpio: int) -> microcontroller.Pin:
    return getattr(microcontroller.pin, "GPIO%d" % gpio)  # pyright: ignore[reportAttributeAccessIssue]


def gpio_number(pin: microcontroller.Pin) -> int:
    return next(number for number in range(30) if pin_of(number) is pin)


def pad_is_high(gpio: int) -> bool:
    """Driven high, or seen high: `digitalio` cannot read a pin that a state machine owns."""
    at = _GPIO0_STATUS + 8 * gpio
    status = _APB[at : at + 4]
    return bool((status[1] | status[2]) & 2)  # OUTTOPAD is bit 9, INFROMPAD bit 17


def pipe_machine_to_pwm(sideset_gpio: int, pwm_gpio: int) -> None:
    """Have DMA copy each word that the machine with this side-set pin pushes to that pin's compare register."""
    at = _GPIO0_STATUS + 8 * sideset_gpio + 4
    function = _APB[at : at + 4][0] & 0x1F
    pio = AddressRange(start=_PIO_BASES[function], length=0x200)
    for machine in range(4):
        at = _SM0_PINCTRL + _SM_BYTES * machine
        control = pio[at : at + 4]
        if control[3] >> 5 == 1 and control[1] >> 2 & 0x1F == sideset_gpio:
            break
    else:
        raise RuntimeError("no such state machine")
    request = (function - 6) * 8 + 4 + machine
    source = _PIO_BASES[function] + _RXF0 + 4 * machine
    target = _PWM_CH0_CC + _PWM_SLICE_BYTES * (pwm_gpio >> 1 & 7)
    close_pipe()
    _write_dma(_CHANNEL * _CHANNEL_BYTES, source, target, 0x3FFFFFFF, _ENABLED_WORDS_QUIET | request << 15)


def close_pipe() -> None:
    _write_dma(_CHAN_ABORT, 1 << _CHANNEL)


def _write_dma(at: int, *words: int) -> None:
    AddressRange(start=0x50000000, length=0x500)[at : at + 4 * len(words)] = struct.pack("<%dI" % len(words), *words)
