"""The hardware watchdog. `machine.WDT` can arm it but not stop it, and it would reset a board being flashed."""

import machine

from . import chip

_LONGEST_MS = (86_400_000, 32_000, 8000)  # about the most that an ESP32, an STM32 and any other take

_watchdog = None
_timeout_ms = 0


def feed(timeout_ms: int) -> None:
    """A port that refuses a new time-out keeps the one it has."""
    global _watchdog, _timeout_ms
    if timeout_ms != _timeout_ms:
        try:
            _watchdog = machine.WDT(timeout=timeout_ms)
        except (OSError, ValueError):
            if not _watchdog:
                raise
        _timeout_ms = timeout_ms
    if _watchdog:
        _watchdog.feed()


def disarm() -> None:
    """Stop the watchdog of a chip that has a description, and give any other its longest time-out."""
    global _timeout_ms
    _timeout_ms = 0
    if chip:
        machine.mem32[chip.WATCHDOG_CTRL + chip.REG_ALIAS_CLR_BITS] = 1 << chip.ENABLE_LSB
    elif _watchdog:
        for timeout_ms in _LONGEST_MS:
            try:
                machine.WDT(timeout=timeout_ms).feed()
                return
            except (OSError, ValueError):
                pass
