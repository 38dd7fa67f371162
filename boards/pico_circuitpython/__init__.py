"""A Raspberry Pi Pico that runs CircuitPython 9."""
