"""PHASE_PWM: the duty is the phase. docs/boards.md gives the RC filter that goes with these figures."""

PWM_HZ = 100_000
_SWING_PERCENT = 40  # from the carrier's 50 % to 1.1 rad


def levels(full_scale: int, trim_percent: int) -> tuple[int, int, int]:
    """The compare values for -1.1 rad, plain carrier and +1.1 rad, where `full_scale` is always high."""
    carrier = full_scale // 2
    swing = (full_scale * _SWING_PERCENT * (100 + trim_percent) + 5000) // 10_000
    return carrier - swing, carrier, carrier + swing
