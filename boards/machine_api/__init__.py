"""What every MicroPython board has, on the portable `machine` API: start-up, pins, UARTs, store and watchdog."""
