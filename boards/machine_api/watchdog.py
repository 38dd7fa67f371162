"""The hardware watchdog. `machine.WDT` can arm it but not stop it, and it would reset a board being flashed."""

import sys

import machine
from micropython import const

_RP2040_CTRL_CLEAR = const(0x4005B000)  # RP2040 datasheet 4.7.6, through the alias that clears bits
_RP2040_CTRL_ENABLE = const(1 << 30)
_LONGEST_MS = (86_400_000, 32_000, 8000)  # about the most that an ESP32, an STM32 and an RP2350 take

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
    """Stop an RP2040's watchdog, and give any other its longest time-out."""
    global _timeout_ms
    _timeout_ms = 0
    if "RP2040" in sys.implementation._machine:
        machine.mem32[_RP2040_CTRL_CLEAR] = _RP2040_CTRL_ENABLE
    elif _watchdog:
        for timeout_ms in _LONGEST_MS:
            try:
                machine.WDT(timeout=timeout_ms).feed()
                return
            except (OSError, ValueError):
                pass
