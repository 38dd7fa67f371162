"""The two BCH codes (T.001 3.2, Annex B): check bits are the remainder of a division over GF(2)."""


class Code:
    def __init__(self, data: tuple[int, int], check: tuple[int, int], generator: int, corrects: int) -> None:
        self.data = data
        self.check = check
        self.generator = generator
        self.corrects = corrects
        self._last, self._shift = check[0] - 2 >> 3, 1 - check[0] & 7
        self._top, self._mask = check[1] - 8, (1 << check[1]) - 1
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
        # The data is taken a byte at a time, shifted so that its last bit ends a byte.
        index = self.data[0] - 1 >> 3
        window = frame[index] & 255 >> (self.data[0] - 1 & 7)
        remainder = 0
        while True:
            byte = (remainder >> self._top ^ window >> self._shift) & 255
            remainder = remainder << 8 & self._mask ^ self._high[byte >> 4] ^ self._low[byte & 15]
            if index == self._last:
                return remainder
            index += 1
            window = (window & 255) << 8 | frame[index]


BCH_1 = Code(data=(25, 61), check=(86, 21), generator=0b1001101101100111100011, corrects=3)
BCH_2 = Code(data=(107, 26), check=(133, 12), generator=0b1010100111001, corrects=2)
