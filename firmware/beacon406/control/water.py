"""An EPIRB's sea-water contacts, which its bracket holds off. Waves neither put off its start nor stop it."""

from .. import pins
from ..clock import Clock
from .contact import BOUNCE_MS, DEBOUNCE_MS, Contact
from .triggers import SENSOR, Triggers


class Water:
    """With `dry_ms` 0 it stays active until it is switched off. Otherwise it stops when that long dry, or stowed."""

    def __init__(self, clock: Clock, triggers: Triggers, wet_ms: int, dry_ms: int) -> None:
        self._triggers = triggers
        self.wet = Contact(clock, pins.WATER, wet_ms, self._immersed, inhibit=pins.BRACKET, open_ms=BOUNCE_MS)
        self.contacts = [self.wet, Contact(clock, pins.BRACKET, DEBOUNCE_MS, self.wet.rearm)]  # it may rattle
        if dry_ms:
            self.contacts += [
                Contact(clock, pins.WATER, DEBOUNCE_MS, None, self._recovered, True, open_ms=max(dry_ms, BOUNCE_MS)),
                Contact(clock, pins.BRACKET, 2 * BOUNCE_MS, self._recovered, open_ms=DEBOUNCE_MS),
            ]

    def _immersed(self) -> None:
        if SENSOR not in self._triggers.causes:
            self._triggers.add(SENSOR)

    def _recovered(self) -> None:
        if SENSOR in self._triggers.causes and not self._triggers.crashed():
            self._triggers.release(SENSOR)
            self.wet.rearm()
