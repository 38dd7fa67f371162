"""Any MicroPython board: timers drive the modulator and the tone."""
