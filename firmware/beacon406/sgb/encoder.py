"""Frames from a 23 Hex ID, a position and the beacon's state."""

from ..bits import get, put
from . import bch, layout
from .rounding import altitude_code, angle_steps, band, gnss_status

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..position import Position
    from .supplementary import Supplementary


class Encoder:
    """One beacon's frames. `identity.coding` makes the arguments from named fields, and checks them.

    beacon_type     "elt", "epirb", "plb", "elt_dt" or "system"
    homer           a homing signal is fitted and enabled
    rls             return link is enabled, from `rls_provider`, accepting `rlm_type1`, `rlm_type2` or both
    navigation      the beacon can have a position; if not, it sends the other default
    national_bits   11 hex digits for rotating field 3, which makes this a national-use beacon

    `fields` is the order of its rotating fields, to be repeated (Table 3.10). The first is the type's own.
    """

    def __init__(
        self,
        hex_id: str,
        beacon_type: str = "plb",
        homer: bool = False,
        rls: bool = False,
        navigation: bool = True,
        rls_provider: int = 0b001,
        rlm_type1: bool = True,
        rlm_type2: bool = False,
        national_bits: str | None = None,
    ) -> None:
        frame = layout.frame_of(hex_id)
        self.hex_id = hex_id.upper()
        self.rls_id = self.hex_id[:15]
        self.is_test = bool(get(frame, layout.TEST))
        self.family = "elt_dt" if beacon_type == "elt_dt" else "rls" if rls else "general"
        vessel_type = get(frame, layout.VESSEL_TYPE)
        if vessel_type == layout.SPARE_VESSEL or (vessel_type == layout.SYSTEM_TESTING and not self.is_test):
            raise ValueError("its vessel ID type is spare, or reserved for test codings")
        if not beacon_type or beacon_type not in layout.BEACON_TYPES:
            raise ValueError("beacon_type is elt, epirb, plb, elt_dt or system")
        if rls and (beacon_type == "elt_dt" or not (rlm_type1 or rlm_type2)):
            raise ValueError("return link needs a type of RLM to accept, and an ELT(DT) cannot have it")

        self.fields: tuple[int, ...] = (layout.IN_FLIGHT if beacon_type == "elt_dt" else layout.GENERAL,)
        if rls:
            self.fields = (layout.RETURN_LINK, layout.GENERAL)
        if national_bits is not None:
            self.fields = (layout.NATIONAL,) + self.fields
        self._options = rls_provider, rlm_type1 << 1 | rlm_type2, national_bits
        self._supplementary: Supplementary | None = None
        if self.fields[0] != layout.GENERAL:
            self._other_fields()  # now, since a burst must not need memory

        put(frame, layout.HOMER, homer)
        put(frame, layout.RLS, rls)
        put(frame, layout.SOUTH, not navigation)
        put(frame, layout.LATITUDE, layout.NO_LATITUDE)
        put(frame, layout.WEST, not navigation)
        put(frame, layout.LONGITUDE, layout.NO_LONGITUDE)
        put(frame, layout.BEACON_TYPE, layout.BEACON_TYPES.index(beacon_type))
        put(frame, layout.SPARE, 0x3FFF)
        self._frame = frame
        self._blank = bytes(frame)

    def encode(
        self,
        position: "Position | None" = None,
        self_test: bool = False,
        field: int | None = None,
        active_s: int = 0,
        fix_age_s: int = 0,
        trigger: int = 0,
        battery_percent: int | None = None,
        rlm: int | None = None,
        homer_working: bool = True,
    ) -> bytearray:
        """The frame, in a buffer that the next call reuses. A position off the globe counts as none.

        field      the rotating field, 0 to 3; by default the type's own
        trigger    0 manual, 1 the beacon's own sensor, 2 avionics or other external means
        rlm        bits 61-80 of the Type-1 or test RLM received: its message code, then 16 bits of parameters

        The DOPs and the time of day are those of the position, if it is a `Fix`.
        """
        frame = self._start()
        position = self._put_position(position)
        put(frame, layout.SELF_TEST, self_test)
        if not homer_working:
            put(frame, layout.HOMER, 0)
        if field is None:
            field = self.fields[0]
        if field == layout.GENERAL:
            put(frame, layout.ACTIVE_HOURS, min(max(active_s, 0) // 3600, 63))
            put(frame, layout.FIX_AGE_MINUTES, min(max(fix_age_s, 0) // 60, 2046) if position else 2047)
            put(frame, layout.ALTITUDE, altitude_code(position))
            put(frame, layout.HDOP, band(getattr(position, "hdop", None), layout.DOP_TOPS, 15, 100))
            put(frame, layout.VDOP, band(getattr(position, "vdop", None), layout.DOP_TOPS, 15, 100))
            put(frame, layout.ACTIVATION, trigger)
            put(frame, layout.BATTERY, band(battery_percent, layout.BATTERY_TOPS, 7))
            put(frame, layout.GNSS_STATUS, gnss_status(position))
        elif field == layout.IN_FLIGHT:
            self._other_fields().put_in_flight(frame, position, fix_age_s, trigger, battery_percent)
        elif field == layout.RETURN_LINK:
            self._other_fields().put_return_link(frame, rlm)
        elif field == layout.NATIONAL:
            self._other_fields().put_national(frame)
        else:
            raise ValueError("field is 0, 1, 2 or 3")
        return self._finish(field)

    def cancellation(self, external: bool = False, position: "Position | None" = None) -> bytearray:
        """The cancellation message (Table 3.9), in the same buffer. T.018 leaves its position open."""
        frame = self._start()
        self._put_position(position)
        put(frame, layout.SPARE, 0)
        for index in range(layout.ROTATING_ID[0] >> 3, bch.DATA_BYTES):
            frame[index] = 255
        put(frame, layout.DEACTIVATION, layout.BY_EXTERNAL_MEANS if external else layout.BY_USER)
        return self._finish(layout.CANCELLATION)

    def verify(self, frame: bytes | bytearray) -> bool:
        """Whether the frame's BCH field holds and its ID is this beacon's."""
        return len(frame) == layout.FRAME_BYTES and bch.holds(frame) and layout.hex_id_of(frame) == self.hex_id

    def _start(self) -> bytearray:
        frame, blank = self._frame, self._blank
        for index in range(layout.FRAME_BYTES):  # a slice would allocate
            frame[index] = blank[index]
        return frame

    def _put_position(self, position: "Position | None") -> "Position | None":
        """Returns the position if it was fit to send."""
        if not position or abs(position.latitude_mas) > 324_000_000 or abs(position.longitude_mas) > 648_000_000:
            return None
        frame = self._frame
        put(frame, layout.SOUTH, position.latitude_mas < 0)
        put(frame, layout.LATITUDE, angle_steps(position.latitude_mas))
        put(frame, layout.WEST, position.longitude_mas < 0)
        put(frame, layout.LONGITUDE, angle_steps(position.longitude_mas))
        return position

    def _other_fields(self) -> "Supplementary":
        if not self._supplementary:
            from .supplementary import Supplementary

            self._supplementary = Supplementary(*self._options)
        return self._supplementary

    def _finish(self, field: int) -> bytearray:
        put(self._frame, layout.ROTATING_ID, field)
        bch.put_check_bits(self._frame)
        return self._frame
