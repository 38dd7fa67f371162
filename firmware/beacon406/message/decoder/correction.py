"""Error correction for the two BCH codes."""

from ...bits import get
from ..bch import Code


def find_errors(frame: bytes | bytearray, code: Code) -> list[int] | None:
    """The numbers of the bits to flip, or None if that takes more than the code corrects."""
    syndrome = code.check_bits(frame) ^ get(frame, code.check)
    if not syndrome:
        return []
    # An error in one bit leaves a power of x as the remainder, and several leave the sum of theirs.
    bit_of, remainder = {}, 1
    for bit in range(sum(code.check) - 1, code.data[0] - 1, -1):
        bit_of[remainder] = bit
        remainder <<= 1
        if remainder >> code.check[1]:
            remainder ^= code.generator
    for count in range(1, code.corrects + 1):
        bits = _search(syndrome, count, 0, bit_of)
        if bits:
            return bits
    return None


def _search(syndrome: int, count: int, after: int, bit_of: dict[int, int]) -> list[int] | None:
    """`count` bits, numbered above `after`, whose remainders add up to the syndrome."""
    if count == 1:
        return [bit_of[syndrome]] if bit_of.get(syndrome, 0) > after else None
    for remainder, bit in bit_of.items():
        rest = bit > after and _search(syndrome ^ remainder, count - 1, bit, bit_of)
        if rest:
            return [bit] + rest
    return None
