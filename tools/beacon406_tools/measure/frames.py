"""What the bench reads from a frame to choose its limits. It shares no code with the encoder that it judges."""

from dataclasses import dataclass
from functools import lru_cache

BIT_SYNC = 0x7FFF
NORMAL_SYNC = 0b000101111
SELF_TEST_SYNC = 0b011010000
_BCH1, _BCH2 = 0x26D9E3, 0x1539  # T.001 Annex B
_RLS, _ELT_DT = 0b1101, 0b1001
_NATIONAL = (0b1000, 0b1010, 0b1011, 0b1111)


@dataclass(frozen=True)
class Coding:
    bit_sync_ok: bool
    frame_sync_ok: bool
    self_test: bool
    long_flag: bool
    length_ok: bool
    bch1_ok: bool
    bch2_ok: bool | None  # None: there is no such field
    identity: int | None  # None: PDF-1 is damaged
    rls: bool
    elt_dt: bool
    cancellation: bool
    operator_field: bool  # an ELT(DT)'s rotating field, the 3LD


def divides(generator: int, word: int) -> bool:
    while (shift := word.bit_length() - generator.bit_length()) >= 0:
        word ^= generator << shift
    return word == 0


@lru_cache(maxsize=1024)
def read_coding(frame: bytes) -> Coding:
    """`frame` has 14 or 18 bytes."""
    word = int.from_bytes(frame.ljust(18, b"\0"), "big")

    def bits(first: int, last: int) -> int:
        return word >> (144 - last) & ((1 << (last - first + 1)) - 1)

    sync, whole, long_flag, user = bits(16, 24), len(frame) == 18, bool(bits(25, 25)), bits(26, 26)
    self_test = (sync ^ SELF_TEST_SYNC).bit_count() < (sync ^ NORMAL_SYNC).bit_count()
    protocol = None if user else bits(37, 40)
    elt_dt = protocol == _ELT_DT
    cancellation = elt_dt and bits(67, 85) == 0b1_11111010_1_111111010 and bits(107, 114) == 0b00111100
    identity_end = 85 if user else 58 if protocol in _NATIONAL else 66 if protocol in (_RLS, _ELT_DT) else 64
    bch1_ok = divides(_BCH1, bits(25, 106))
    orbitography = user and bits(37, 39) == 0  # its second field belongs to C/S T.006
    return Coding(
        bit_sync_ok=bits(1, 15) == BIT_SYNC,
        frame_sync_ok=sync in (NORMAL_SYNC, SELF_TEST_SYNC),
        self_test=self_test,
        long_flag=long_flag,
        # T.001 4.5.4: a self-test may stop at bit 112, unless it is an ELT(DT)'s.
        length_ok=whole == long_flag or (self_test and long_flag and not elt_dt),
        bch1_ok=bch1_ok,
        bch2_ok=divides(_BCH2, bits(107, 144)) if whole and not orbitography else None,
        identity=bits(26, identity_end) if bch1_ok else None,
        rls=protocol == _RLS,
        elt_dt=elt_dt,
        cancellation=cancellation,
        operator_field=elt_dt and whole and not cancellation and bits(113, 114) == 0,
    )
