"""The four Picos with MicroPython: PIO and DMA take Python out of every timing path."""
