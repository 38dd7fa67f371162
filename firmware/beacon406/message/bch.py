"""The two BCH codes (T.001 3.2, Annex B): check bits are the remainder of a division over GF(2).

A field is (first bit, width), with bits counted from 1 as T.001 counts them. A generator's top bit is its
highest power.
"""

_BYTE_MASK = 0xFF
_NIBBLE_MASK = 0x0F


class Code:
    """`check` follows `data` in the frame, and up to `corrects` wrong bits in the two can be put right."""

    def __init__(self, data: tuple[int, int], check: tuple[int, int], generator: int, corrects: int) -> None:
        self.data = data
        self.check = check
        self.generator = generator
        self.corrects = corrects
        # Division is linear, so two tables of 16 do the work of one of 256 in an eighth of the RAM.
        self._high = tuple(self._divide(nibble << 4) for nibble in range(16))
        self._low = tuple(self._divide(nibble) for nibble in range(16))

    def _divide(self, byte: int) -> int:
        """The check bits of one byte, by long division."""
        degree = self.check[1]
        remainder = byte << degree - 8
        for _ in range(8):
            remainder <<= 1
            if remainder >> degree:
                remainder ^= self.generator
        return remainder

    def check_bits(self, frame: bytes | bytearray) -> int:
        """What the frame's check field should hold."""
        first, last, degree = self.data[0] - 1, self.check[0] - 2, self.check[1]  # the data's ends, counted from 0
        high, low, mask = self._high, self._low, (1 << degree) - 1
        # The data is taken a byte at a time, shifted so that its last bit ends a byte.
        shift, index = 7 - last % 8, first // 8
        window = frame[index] & _BYTE_MASK >> first % 8
        remainder = 0
        while True:
            byte = (remainder >> degree - 8 ^ window >> shift) & _BYTE_MASK
            remainder = remainder << 8 & mask ^ high[byte >> 4] ^ low[byte & _NIBBLE_MASK]
            if index == last >> 3:
                return remainder
            index += 1
            window = (window & _BYTE_MASK) << 8 | frame[index]


BCH_1 = Code(data=(25, 61), check=(86, 21), generator=0b1001101101100111100011, corrects=3)
BCH_2 = Code(data=(107, 26), check=(133, 12), generator=0b1010100111001, corrects=2)
