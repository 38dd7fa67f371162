"""Rotating fields 1, 2 and 3: ELT(DT), return link and national use. Other beacons never import this."""

from ..bits import put
from . import layout
from .layout import field
from .rounding import altitude_code, band, gnss_status

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..position import Position

# Table 3.4: rotating field 1, which has ALTITUDE too
FIX_UTC = field(159, 17)
TRIGGER = field(186, 4)
IN_FLIGHT_GNSS_STATUS = field(190, 2)
IN_FLIGHT_BATTERY = field(192, 2)
TRIGGERS = (0b0001, 0b0100, 0b1000)  # the crew, a G-switch, the avionics
IN_FLIGHT_BATTERY_TOPS = (33, 66)

# Table 3.5: rotating field 2
RLM_ACCEPTED = field(161, 2)
RLS_PROVIDER = field(167, 3)
RLM_RECEIVED = field(170, 2)
RLM = field(172, 20)
GALILEO = 0b001

# Table 3.6: rotating field 3
NATIONAL_BITS = field(159, 44)

_DAY_S = 86_400


class Supplementary:
    """An Encoder's options for these fields."""

    def __init__(self, rls_provider: int, rlm_accepted: int, national_bits: str | None) -> None:
        self._rls_provider, self._rlm_accepted = rls_provider, rlm_accepted
        self._national = bytearray(layout.FRAME_BYTES)
        if national_bits is not None:
            if len(national_bits) != 11:
                raise ValueError("national_bits is 11 hex digits")
            layout.put_hex(self._national, NATIONAL_BITS[0], national_bits)

    def put_in_flight(
        self, frame: bytearray, position: "Position | None", fix_age_s: int, trigger: int, battery_percent: int | None
    ) -> None:
        utc_ms = getattr(position, "utc_ms", None) if fix_age_s <= _DAY_S else None
        put(frame, FIX_UTC, 0x1FFFF if utc_ms is None else (utc_ms + 500) // 1000 % _DAY_S)
        put(frame, layout.ALTITUDE, altitude_code(position))
        put(frame, TRIGGER, TRIGGERS[trigger])
        put(frame, IN_FLIGHT_GNSS_STATUS, gnss_status(position))
        put(frame, IN_FLIGHT_BATTERY, band(battery_percent, IN_FLIGHT_BATTERY_TOPS, 3))

    def put_return_link(self, frame: bytearray, rlm: int | None) -> None:
        put(frame, RLM_ACCEPTED, self._rlm_accepted)
        put(frame, RLS_PROVIDER, self._rls_provider)
        if rlm is not None and self._rls_provider == GALILEO:
            put(frame, RLM_RECEIVED, 0b10)
            put(frame, RLM, rlm)

    def put_national(self, frame: bytearray) -> None:
        for index in range(layout.FRAME_BYTES):
            frame[index] |= self._national[index]
