"""What every MicroPython board has, on the portable `machine` API: start-up, pins, UARTs, store and watchdog."""

import sys

from ..chips import description

MACHINE = getattr(sys.implementation, "_machine", "")  # such as "Raspberry Pi Pico W with RP2040"
chip = description(MACHINE)
