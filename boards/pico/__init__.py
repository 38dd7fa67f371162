"""The Raspberry Pi Pico (RP2040) with MicroPython: PIO and DMA take Python out of every timing path."""
