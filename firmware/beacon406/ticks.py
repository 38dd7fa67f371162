"""The one place that knows that a board's millisecond counter wraps.

MicroPython's wraps at 2^30 and CircuitPython's at 2^29, so differences modulo 2^29 are right on both.
"""


def elapsed_ms(now: int, earlier: int) -> int:
    """The time between two readings less than six days apart."""
    return (now - earlier) & 0x1FFFFFFF
