"""The two BCH codes (T.001 3.1, Annex B): check bits are the remainder of a division over GF(2)."""


class Code:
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
        high, low = self._high, self._low
        first = self.data[0] - 1
        after, degree = self.check
        mask = (1 << degree) - 1
        top = degree - 8
        # The data is taken a byte at a time, shifted so that its last bit ends a byte.
        shift = 1 - after & 7
        window = frame[first >> 3] & 255 >> (first & 7)
        byte = window >> shift
        remainder = high[byte >> 4] ^ low[byte & 15]
        for index in range((first >> 3) + 1, after + 6 >> 3):
            window = (window & 255) << 8 | frame[index]
            byte = (remainder >> top ^ window >> shift) & 255
            remainder = remainder << 8 & mask ^ high[byte >> 4] ^ low[byte & 15]
        return remainder


BCH_1 = Code(data=(25, 61), check=(86, 21), generator=0b1001101101100111100011, corrects=3)
BCH_2 = Code(data=(107, 26), check=(133, 12), generator=0b1010100111001, corrects=2)
