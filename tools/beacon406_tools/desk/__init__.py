"""A real board on a USB port: finding it, flashing it, talking to it, and having it measure itself."""
