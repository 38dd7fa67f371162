"""One axis of a position, as the bits that a frame holds (T.001 A3.3.1)."""


def round_to_step(mas: int, step_s: int) -> int:
    """An angle's magnitude in whole steps, halves up."""
    # Start from the raw fix for each step size: rounding twice moves 1'59" to 4'.
    return (abs(mas) + step_s * 500) // (step_s * 1000)


def coarse_bits(mas: int, step_s: int, step_bits: int, degree_bits: int) -> int:
    """Hemisphere, degrees and steps of the nearest coarse position."""
    steps = round_to_step(mas, step_s)
    per_degree = 3600 // step_s
    return ((mas < 0) << degree_bits | steps // per_degree) << step_bits | steps % per_degree


def offset_bits(mas: int, step_s: int, width: int) -> int:
    """Sign, minutes and 4-second steps from the coarse position. Plus is away from zero, and zero is plus."""
    offset = round_to_step(mas, 4) - round_to_step(mas, step_s) * (step_s >> 2)
    size = abs(offset)
    return (offset >= 0) << width - 1 | size // 15 << 4 | size % 15
