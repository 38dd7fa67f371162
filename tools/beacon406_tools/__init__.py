"""The host side of beacon406: command line, simulator, bench and flashing."""
