"""The switches, which close to ground, and the transmitter's detectors, which are high when good."""

from machine import Pin
from micropython import RingIO

from beacon406 import pins

_DETECTORS = pins.POWER_406 | pins.POWER_121 | pins.LOCK_406 | pins.LOCK_121


class Inputs:
    def __init__(self, wiring: dict) -> None:
        self.changed = changed = RingIO(1)  # readable after an edge: a flag that `select.poll` can sleep on
        self.latch = None
        self._scratch = bytearray(1)
        self._pins = []
        self._switches = 0

        def wake(_: Pin) -> None:
            changed.write(b"!")

        for index, name in enumerate(pins.INPUTS.split()):
            if wiring.get(name) is None:
                continue
            bit, handler = 1 << index, wake
            pin = Pin(wiring[name], Pin.IN, Pin.PULL_DOWN if bit & _DETECTORS else Pin.PULL_UP)
            self._pins.append((bit, pin))
            self._switches |= bit & ~_DETECTORS
            if bit == pins.G_SWITCH:
                from .latch import Latch

                self.latch = Latch(wake)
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
