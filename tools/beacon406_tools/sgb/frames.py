"""What the bench reads from a frame to choose its limits (T.018 Tables 3.1 and 3.10)."""

from typing import NamedTuple

from ..measure.frames import divides

_BCH = 0x1C7EB85DF3C97  # Appendix B
EPIRB, ELT_DT = 1, 3  # beacon types
GENERAL, IN_FLIGHT, RLS, NATIONAL, TWO_WAY, CANCELLATION = 0, 1, 2, 3, 4, 15  # rotating fields


class Message(NamedTuple):
    bch_ok: bool
    hex_id: str
    rls: bool
    beacon_type: int
    spare_ok: bool
    rotating_field: int

    @property
    def cancellation(self) -> bool:
        return self.rotating_field == CANCELLATION


def read_message(frame: bytes) -> Message:
    """`frame` has 32 bytes."""
    word = int.from_bytes(frame)

    def bits(first: int, last: int) -> int:
        return word >> (250 - last) & ((1 << (last - first + 1)) - 1)

    identity = f"1{bits(31, 40):010b}101{bits(1, 30):030b}{bits(43, 43)}{bits(91, 137):047b}"  # Table 3.11
    return Message(
        bch_ok=divides(_BCH, bits(1, 250)),
        hex_id=f"{int(identity, 2):023X}",
        rls=bool(bits(42, 42)),
        beacon_type=bits(138, 140),
        spare_ok=bits(141, 154) == (0 if bits(155, 158) == CANCELLATION else 0x3FFF),
        rotating_field=bits(155, 158),
    )
