"""BCH(250,202) (T.018 3.5, Appendix B). Its 48 check bits are kept as two halves, each a small integer."""

GENERATOR_HIGH, GENERATOR_LOW = 0xC7EB85, 0xDF3C97  # after the term x^48
DATA_BYTES = 26  # the six leading bits and bits 1-202


def _divide(nibble: int) -> tuple[int, int]:
    """The check bits of four data bits, by long division."""
    high, low = nibble << 20, 0
    for _ in range(4):
        high, low = high << 1 | low >> 23, low << 1 & 0xFFFFFF
        if high >> 24:
            high, low = high & 0xFFFFFF ^ GENERATOR_HIGH, low ^ GENERATOR_LOW
    return high, low


_REMAINDERS = tuple(_divide(nibble) for nibble in range(16))


def put_check_bits(frame: bytearray) -> None:
    """Work out bits 203-250 from bits 1-202."""
    high = low = 0
    for place in range(1, 2 * DATA_BYTES):
        nibble = frame[place >> 1] >> (0 if place & 1 else 4) & (15 if place > 1 else 3)
        high_part, low_part = _REMAINDERS[high >> 20 ^ nibble]
        high = (high << 4 & 0xFFFFFF | low >> 20) ^ high_part
        low = low << 4 & 0xFFFFFF ^ low_part
    for index in range(3):
        shift = 16 - 8 * index
        frame[DATA_BYTES + index] = high >> shift & 255
        frame[DATA_BYTES + 3 + index] = low >> shift & 255


def holds(frame: bytes | bytearray) -> bool:
    expected = bytearray(frame)
    put_check_bits(expected)
    return expected == frame
