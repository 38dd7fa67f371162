"""From a frame to the chips of a burst (T.018 2.2.3 to 2.2.7).

A burst is WORDS words of 16 bits. From its top bit down, a word holds eight chips of each channel in the order that
they start: I, Q, I, Q. A set bit is logic 1.

Both channels' codes come from x^23 + x^18 + 1, so chip[n] = chip[n - 23] ^ chip[n - 5]. Over GF(2) the eighth power
of that polynomial is x^184 + x^144 + 1, so the same rule holds from word to word, and gives 16 chips a step.
"""

from ..bits import get
from .layout import SELF_TEST

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import MutableSequence

CHIPS = 38_400  # on each channel, and in each second
CHIPS_PER_BIT = 256
PREAMBLE_BITS = 25  # on each channel
WORDS = CHIPS // 8

# Table 2.2: the registers of I and Q at the start of a burst
NORMAL = (0b00000000000000000000001, 0b00110101100000111111100)
SELF_TESTING = (0b10100101100100111110000, 0b01111001110100100101000)

_WORDS_PER_BIT = CHIPS_PER_BIT // 8
_INVERT = (0x0000, 0x5555, 0xAAAA, 0xFFFF)  # by a bit for I and the next, for Q


def _first_words(i: int, q: int) -> tuple[int, ...]:
    """The first 23 words of the two codes, from the shift registers of Figure 2-2."""
    words = []
    for _ in range(23):
        word = 0
        for _ in range(8):
            word = word << 2 | (i & 1) << 1 | q & 1
            i = i >> 1 | ((i ^ i >> 18) & 1) << 22
            q = q >> 1 | ((q ^ q >> 18) & 1) << 22
        words.append(word)
    return tuple(words)


_FIRST_WORDS = (_first_words(*NORMAL), _first_words(*SELF_TESTING))


def spread(frame: bytes | bytearray, words: "MutableSequence[int]") -> None:
    """Fill `words`, such as an array("H") of WORDS, with the frame's burst. It allocates nothing.

    Every word is written afresh, so it takes the same time for every frame and intervals between bursts are kept.
    """
    first = _FIRST_WORDS[get(frame, SELF_TEST)]
    for n in range(23):
        words[n] = first[n]
    start = PREAMBLE_BITS * _WORDS_PER_BIT
    for n in range(23, start):
        words[n] = words[n - 23] ^ words[n - 5]
    # The two words looked back to are already inverted by their own bits. Where both or neither lie in the previous
    # pair of bits, that cancels, and this pair's inversion is added. Otherwise it is there, with the previous one.
    previous = 0
    for pair in range(3, 128):
        invert = _INVERT[frame[pair >> 2] >> 6 - 2 * (pair & 3) & 3]
        for n in range(start, start + 5):
            words[n] = words[n - 23] ^ words[n - 5] ^ invert
        for n in range(start + 5, start + 23):
            words[n] = words[n - 23] ^ words[n - 5] ^ previous
        for n in range(start + 23, start + _WORDS_PER_BIT):
            words[n] = words[n - 23] ^ words[n - 5] ^ invert
        previous = invert
        start += _WORDS_PER_BIT
