"""Measured values as the codes that a frame holds (T.018 Appendix C, Tables 3.3 and 3.4)."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..position import Position


def angle_steps(mas: int) -> int:
    """An angle's magnitude in 32768ths of a degree, halves up."""
    # 256 steps are exactly 28125 milliarcseconds; taking those out first keeps the product small.
    size = abs(mas)
    return size // 28125 * 256 + (size % 28125 * 512 + 28125) // 56250


def altitude_code(position: "Position | None") -> int:
    """Steps of 16 m up from -400 m, halves up."""
    if not position or position.altitude_cm is None:
        return 1023
    return (min(max(position.altitude_cm, -40_000), 1_595_200) + 40_800) // 1600


def gnss_status(position: "Position | None") -> int:
    """No fix, 2-D or 3-D."""
    return 0 if not position else 1 if position.altitude_cm is None else 2


def band(value: int | None, tops: tuple[int, ...], unknown: int, scale: int = 1) -> int:
    """Which band holds a value, where each band includes its top."""
    if value is None:
        return unknown
    code = 0
    for top in tops:
        if value <= top * scale:
            break
        code += 1
    return code
