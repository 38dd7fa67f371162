"""The check on what a board stores."""


def checksum(data: bytes) -> bytes:
    """Eight hex digits: Adler's two sums, modulo a prime small enough to need no big integers."""
    low, high = 1, 0
    for byte in data:
        low = (low + byte) % 32749
        high = (high + low) % 32749
    return b"%04x%04x" % (high, low)
