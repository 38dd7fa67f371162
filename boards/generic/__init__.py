"""Any MicroPython board. The Pico uses all of it but the timer-driven modulators and tone."""
