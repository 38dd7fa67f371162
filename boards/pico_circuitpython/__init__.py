"""A Pico, Pico W, Pico 2 or Pico 2 W that runs CircuitPython 9 or 10."""
