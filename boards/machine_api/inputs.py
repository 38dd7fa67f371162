"""The switches, which close to ground, and the transmitter's detectors, which are high when good."""

from machine import Pin
from micropython import RingIO

from beacon406 import pins


class Inputs:
    def __init__(self) -> None:
        self.changed = RingIO(1)  # readable after an edge: a flag that `select.poll` can sleep on
        self.latch = None
        self._scratch = bytearray(1)
        self._pins = []
        self._switches = 0

    def add(self, bit: int, name: int | str) -> None:
        """If its interrupt is refused, the pin is still read at every turn."""
        pin = Pin(name, Pin.IN, Pin.PULL_DOWN if bit & pins.DETECTORS else Pin.PULL_UP)
        self._pins.append((bit, pin))
        self._switches |= bit & ~pins.DETECTORS
        handler = self._wake
        if bit == pins.G_SWITCH:
            from .latch import Latch

            self.latch = Latch(handler)
            handler = self.latch.edge
        try:
            pin.irq(handler, Pin.IRQ_RISING | Pin.IRQ_FALLING, hard=True)
        except TypeError:  # the ESP32 has only soft ones
            pin.irq(handler, Pin.IRQ_RISING | Pin.IRQ_FALLING)

    def read(self) -> int:
        self.changed.readinto(self._scratch)
        asserted = self._switches
        for bit, pin in self._pins:
            if pin():
                asserted ^= bit
        return asserted | pins.G_SWITCH if self.latch and self.latch.closed() else asserted

    def _wake(self, _: Pin) -> None:
        self.changed.write(b"!")
