"""The 121.5 MHz homer's swept tone, as a table that a board's hardware plays in a loop."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..sections import HomerSettings


def periods_us(homer: "HomerSettings") -> "Iterator[int]":
    """Yield the period of each tone cycle in one sweep, linear in frequency.

    Each cycle is high for the same share of its own period, `duty_percent`: with a fixed high time
    the duty would wander with the pitch.
    """
    first_hz, last_hz = homer["low_hz"], homer["high_hz"]
    if homer["direction"] == "down":
        first_hz, last_hz = last_hz, first_hz
    sweep_ms = homer["sweep_ms"]
    elapsed_us = 0
    last_us = 1_000_000 // last_hz
    while elapsed_us + last_us < sweep_ms * 1000:
        period_us = 1_000_000 // (first_hz + (last_hz - first_hz) * (elapsed_us // 1000) // sweep_ms)
        yield period_us
        elapsed_us += period_us
    yield last_us
