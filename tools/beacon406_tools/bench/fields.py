"""Positions and IDs in a frame, by T.001 Annex A. It shares no code with the encoder that it judges."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..measure.burst import Burst
from ..sgb.burst import ChipBurst

_EARTH_RADIUS_M = 6_371_000


class Place(NamedTuple):
    """Signed arc-seconds."""

    north: float
    east: float
    altitude_m: int = 30

    def moved(self, seconds: float) -> "Place":
        return self._replace(north=self.north + seconds, east=self.east + seconds)

    def metres_from(self, other: "Place") -> float:
        north_a, east_a, north_b, east_b = (math.radians(angle / 3600) for angle in (*self[:2], *other[:2]))
        across = math.cos(north_a) * math.cos(north_b) * math.sin((east_a - east_b) / 2) ** 2
        return 2 * _EARTH_RADIUS_M * math.asin(math.sqrt(min(1, math.sin((north_a - north_b) / 2) ** 2 + across)))


def bits(burst: Burst, first: int, last: int) -> str:
    """As ones and zeros; short or empty where the burst has no such bits."""
    frame = burst.frame or b""
    unsent = 6 if isinstance(burst, ChipBurst) else 0
    return f"{int.from_bytes(frame):0{len(frame) * 8}b}"[unsent + first - 1 : unsent + last]


def is_cancellation(burst: Burst) -> bool:
    content = burst.message if isinstance(burst, ChipBurst) else burst.coding
    return bool(content and content.cancellation)


def is_distress(burst: Burst) -> bool:
    """Whole, and neither a self-test nor a cancellation."""
    whole = burst.message if isinstance(burst, ChipBurst) else burst.coding and burst.coding.length_ok
    return bool(whole) and not burst.self_test and not is_cancellation(burst)


def is_error_free(burst: Burst) -> bool:
    if isinstance(burst, ChipBurst):
        return bool(burst.message and burst.message.bch_ok)
    return bool(burst.coding and burst.coding.bch1_ok and burst.coding.bch2_ok)


def has_3ld(burst: Burst) -> bool:
    """The operator's designator has taken the place of the position's offsets."""
    return bool(burst.coding and burst.coding.operator_field)


def _nearest(seconds: float, step: int) -> int:
    return math.floor(abs(seconds) / step + 0.5) * step


@dataclass(frozen=True)
class Layout:
    """Where a protocol keeps its position: a hemisphere, degrees and steps for each axis, then each offset."""

    step_s: int
    step_bits: int
    coarse_at: int
    offsets_at: int | None
    minute_bits: int
    source_at: int | None
    accuracy_m: int

    def expected(self, place: Place | None) -> tuple[str, str]:
        """The coarse position and the offsets that A3.3.1 gives, or A3.2's defaults."""
        coarse = offsets = ""
        for axis, degree_bits in enumerate((7, 8)):
            if place is None:
                coarse += "0" + "1" * degree_bits + ("0" if self.step_s < 900 else "1") * self.step_bits
                offsets += "1" + "0" * self.minute_bits + "1111"
                continue
            angle = place[axis]
            degrees, rest = divmod(rounded := _nearest(angle, self.step_s), 3600)
            coarse += f"{angle < 0:b}{degrees:0{degree_bits}b}{rest // self.step_s:0{self.step_bits}b}"
            minutes, seconds = divmod(abs(offset := _nearest(angle, 4) - rounded), 60)
            offsets += f"{offset >= 0:b}{minutes:0{self.minute_bits}b}{seconds // 4:04b}"
        return coarse, offsets if self.offsets_at else ""

    def sent(self, burst: Burst) -> tuple[str, str]:
        """The same two fields of a burst. A rotating field takes the place of the offsets."""
        coarse = bits(burst, self.coarse_at, self.coarse_at + 16 + 2 * self.step_bits)
        if not self.offsets_at or has_3ld(burst):
            return coarse, ""
        return coarse, bits(burst, self.offsets_at, self.offsets_at + 9 + 2 * self.minute_bits)

    def carries(self, burst: Burst, place: Place | None) -> bool:
        (coarse, offsets), (due_coarse, due_offsets) = self.sent(burst), self.expected(place)
        return coarse == due_coarse and offsets in ("", due_offsets)

    def read(self, burst: Burst) -> Place | None:
        """The position as a receiver reads it, or None for the default."""
        coarse, offsets = self.sent(burst)
        if len(coarse) < 17 + 2 * self.step_bits or coarse == self.expected(None)[0]:
            return None
        angles, split, half = [], 8 + self.step_bits, len(offsets) // 2
        for field, offset in ((coarse[:split], offsets[:half]), (coarse[split:], offsets[half:])):
            angle = int(field[1 : -self.step_bits], 2) * 3600 + int(field[-self.step_bits :], 2) * self.step_s
            if offset:
                angle += (1 if offset[0] == "1" else -1) * (int(offset[1:-4], 2) * 60 + int(offset[-4:], 2) * 4)
            angles.append(-angle if field[0] == "1" else angle)
        return Place(angles[0], angles[1])


# A3.3.4 to A3.3.8, with the accuracies of 4.5.5.3 and 4.5.5.6
LAYOUTS = {
    "user_location": Layout(240, 4, 108, None, 0, 107, 5250),
    "standard": Layout(900, 2, 65, 113, 5, 111, 500),
    "national": Layout(120, 5, 59, 113, 2, 111, 500),
    "rls": Layout(1800, 1, 67, 115, 4, 107, 500),
    "elt_dt": Layout(1800, 1, 67, 115, 4, None, 200),
}


def family_of(hex_id: str, long: bool) -> str:
    """A key of LAYOUTS, or "user" for a protocol without a position."""
    word = f"{int(hex_id, 16):060b}"  # bits 26-85
    if word[0] == "1":
        return "user_location" if long and word[11:14] not in ("000", "100") else "user"
    if word[11:15] in ("1000", "1010", "1011", "1111"):
        return "national"
    return {"1101": "rls", "1001": "elt_dt"}.get(word[11:15], "standard")


def hex_id_of(burst: Burst, layout: object) -> str:
    """Bits 26-85, with the default position in place of any other (3.2); or T.018's 23 digits."""
    if isinstance(burst, ChipBurst):
        return burst.message.hex_id if burst.message else ""
    word = bits(burst, 26, 85)
    if isinstance(layout, Layout) and layout.coarse_at < 86:
        word = word[: layout.coarse_at - 26] + layout.expected(None)[0]
    return f"{int(word or '0', 2):015X}"


def moffset(hex_id: str) -> int:
    """4.5.7.2.2, by long division."""
    remainder = int(hex_id, 16) << 16
    while (shift := remainder.bit_length() - 17) >= 0:
        remainder ^= 0x18005 << shift
    return remainder % 60
