"""The position and the rotating fields of a frame, by T.018 3.2 and 3.3. It shares no code with the encoder."""

import math
from dataclasses import dataclass

from ...measure.burst import Burst
from ..fields import Place, bits

GENERAL, IN_FLIGHT, RLS, CANCELLATION = 0, 1, 2, 15
_STEPS = 32_768  # in a degree


def number(burst: Burst, first: int, last: int) -> int:
    return int(bits(burst, first, last) or "-1", 2)


def with_field(bursts: list[Burst], field: int) -> list[Burst]:
    return [burst for burst in bursts if number(burst, 155, 158) == field]


@dataclass(frozen=True)
class MainField:
    """As `fields.Layout`. A beacon that is not `capable` of a position has another default."""

    capable: bool
    accuracy_m = 30  # 4.5.5.2 and 4.5.5.3
    source_at = None

    def expected(self, place: Place | None) -> str:
        if place is None:
            flag = f"{not self.capable:b}"
            return f"{flag}1111111000001111100000{flag}11111111111110000011111"
        north, east = (math.floor(abs(seconds) * _STEPS / 3600 + 0.5) for seconds in place[:2])
        return f"{place.north < 0:b}{north:022b}{place.east < 0:b}{east:023b}"

    def sent(self, burst: Burst) -> str:
        return bits(burst, 44, 90)

    def carries(self, burst: Burst, place: Place | None) -> bool:
        return self.sent(burst) == self.expected(place)

    def read(self, burst: Burst) -> Place | None:
        if not burst.frame or self.carries(burst, None):
            return None
        north, east = (
            number(burst, flag + 1, last) * 3600 / _STEPS * (-1 if number(burst, flag, flag) else 1)
            for flag, last in ((44, 66), (67, 90))
        )
        return Place(north, east)
