"""An emulated Raspberry Pi Pico that boots stock firmware, for the board tests and the benchmark."""
