"""Error correction for BCH(250,202): syndromes, Berlekamp-Massey and a search for roots, in GF(256)."""

from ...bits import get
from .. import bch
from ..layout import field

CORRECTS = 6
_LAST_BIT = 250  # bit n is the coefficient of x^(250 - n)


def _powers() -> list[int]:
    """Of a root of x^8 + x^4 + x^3 + x^2 + 1 (T.018 B.1)."""
    powers = [1]
    for _ in range(254):
        powers.append(powers[-1] << 1 ^ (0x11D if powers[-1] & 0x80 else 0))
    return powers


_POWER = _powers()
_LOG = {value: exponent for exponent, value in enumerate(_POWER)}


def find_errors(frame: bytes | bytearray) -> list[int] | None:
    """The numbers of the bits to flip, or None if that takes more than six."""
    if bch.holds(frame):
        return []
    exponents = [_LAST_BIT - bit for bit in range(1, _LAST_BIT + 1) if get(frame, field(bit, 1))]
    syndromes = [_sum([_POWER[n * exponent % 255] for exponent in exponents]) for n in range(1, 2 * CORRECTS + 1)]
    locator, count = _locator(syndromes)
    bits = [
        bit
        for bit in range(1, _LAST_BIT + 1)
        if not _sum([_times(term, n * (bit - _LAST_BIT)) for n, term in enumerate(locator)])
    ]
    return bits if len(bits) == count <= CORRECTS else None


def _locator(syndromes: list[int]) -> tuple[list[int], int]:
    """The polynomial whose roots give the wrong bits, lowest term first, and how many it should have."""
    locator = [1] + [0] * len(syndromes)
    earlier, earlier_miss, count = locator, 1, 0
    for n in range(len(syndromes)):
        earlier = [0] + earlier[:-1]
        miss = _sum([_times(syndromes[n - k], _LOG[locator[k]]) for k in range(count + 1) if locator[k]])
        if miss:
            scale = _LOG[miss] - _LOG[earlier_miss]
            improved = [term ^ _times(earlier[k], scale) for k, term in enumerate(locator)]
            if 2 * count <= n:
                earlier, earlier_miss, count = locator, miss, n + 1 - count
            locator = improved
    return locator, count


def _times(value: int, exponent: int) -> int:
    return value and _POWER[(_LOG[value] + exponent) % 255]


def _sum(terms: list[int]) -> int:
    total = 0
    for term in terms:
        total ^= term
    return total
