"""Frames from a 15 Hex ID and a position."""

from . import layouts
from .bch import BCH_1, BCH_2
from .bits import get, put
from .rounding import coarse_bits, offset_bits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..position import Position

_NO_OPERATOR = 0b10001_01011_11000  # ZGA


class Encoder:
    """One beacon's frames. `identity.coding` makes the arguments from named fields, and checks them.

    The options are what an ID does not hold; a protocol ignores those that it has no bits for.

    long              a user protocol sends 144 bits: user-location, unless it is national user or orbitography
    homer             121.5 MHz is fitted; by default it is, except for ship security
    automatic         bit 108 of a short message; by default set, except for a serial PLB or non-float-free EPIRB
    emergency         bits 109-112 of a short message, as an emergency code
    national_bits     the national-use bits after BCH-1
    national_offsets  national location's bits 113-126, in place of the offsets
    rlm_type1, rlm_type2, rls_provider    bits 109, 110 and 113-114 of RLS
    operator          the three letters of an ELT(DT)'s rotating field

    Each `encode` reads `internal_source`, `rlm_received`, `rlm_type2_received`, `trigger` and `fix_age_ms` afresh.
    """

    def __init__(
        self,
        hex_id: str,
        *,
        long: bool = False,
        homer: bool | None = None,
        internal_source: bool = True,
        automatic: bool | None = None,
        emergency: int | None = None,
        national_bits: int = 0,
        national_offsets: int | None = None,
        rlm_type1: bool = True,
        rlm_type2: bool = False,
        rls_provider: int = 0b01,
        operator: str | None = None,
    ) -> None:
        frame = layouts.frame_of(hex_id)
        long = long or not get(frame, layouts.PROTOCOL_FLAG)
        put(frame, layouts.SYNC, layouts.NORMAL_SYNC)
        put(frame, layouts.FORMAT_FLAG, long)
        family = layouts.family_of(frame)
        self.hex_id = layouts.hex_id_of(frame)
        self.is_test = layouts.is_test(frame)
        if not family or (family == "elt_dt" and get(frame, layouts.ELT_DT_TYPE) == 0b11 and not self.is_test):
            raise ValueError("its protocol code is spare or reserved")
        if self.hex_id != hex_id.upper():
            raise ValueError("its position bits are not the default ones; with those it is " + self.hex_id)
        self.family = family
        self.operator = operator if family == "elt_dt" else None
        self.internal_source = internal_source
        self.rlm_received = self.rlm_type2_received = False
        self.trigger = self.fix_age_ms = 0

        self._layout = layout = layouts.LAYOUTS.get(family)
        self._offsets = layout and layout.offsets
        if layout:
            put(frame, layout.coarse, layout.no_coarse)
            if layout.offsets:
                put(frame, layout.offsets, layout.no_offsets)
            if layout.fixed:
                put(frame, *layout.fixed)
            if layout.homer:
                put(frame, layout.homer, get(frame, layouts.LOCATION_CODE) != 0b1100 if homer is None else homer)
        elif layouts.is_opaque(frame):
            put(frame, layouts.PDF_2 if long else layouts.UNPROTECTED, national_bits)
        else:
            if automatic is None:
                automatic = get(frame, layouts.USER_CODE) != 0b011 or get(frame, layouts.SERIAL_TYPE) < 0b100
            put(frame, layouts.EMERGENCY_FLAG, emergency is not None)
            put(frame, layouts.AUTOMATIC, automatic)
            put(frame, layouts.EMERGENCY, national_bits if emergency is None else emergency)

        if family == "national":
            put(frame, layouts.NATIONAL_BITS, national_bits)
            put(frame, layouts.OFFSETS_FLAG, national_offsets is None)
            if self._offsets and national_offsets is not None:
                put(frame, self._offsets, national_offsets)
                self._offsets = None
        elif family == "rls":
            put(frame, layouts.RLM_ACCEPTED, rlm_type1 << 1 | rlm_type2)
            put(frame, layouts.RLS_PROVIDER, rls_provider)
        self._rotating_field = _NO_OPERATOR
        if self.operator:
            from .baudot import letters_to_bits

            self._rotating_field = letters_to_bits(self.operator)

        self._frame = frame if long else frame[: layouts.SHORT_BYTES]
        self._blank = bytes(self._frame)

    def encode(self, position: "Position | None" = None, self_test: bool = False, rotating: bool = False) -> bytearray:
        """The frame, in a buffer that the next call reuses. A position off the globe counts as none (A3.2)."""
        frame = self._start()
        if self_test:
            put(frame, layouts.SYNC, layouts.SELF_TEST_SYNC)
        if position and (abs(position.latitude_mas) > 324_000_000 or abs(position.longitude_mas) > 648_000_000):
            position = None
        layout = self._layout
        if layout:
            if position:
                self._put_position(layout, position.latitude_mas, position.longitude_mas)
            if layout.source:
                put(frame, layout.source, self.internal_source)
            if self.family == "rls":
                put(frame, layouts.RLM_RECEIVED, self.rlm_received << 1 | self.rlm_type2_received)
            elif self.family == "elt_dt":
                self._put_tracking(position, rotating or (self_test and not position and bool(self.operator)))
        return self._finish()

    def cancellation(self) -> bytearray:
        """An ELT(DT)'s cancellation message (A3.3.8.5)."""
        if self.family != "elt_dt":
            raise ValueError("only an ELT(DT) has a cancellation message")
        frame = self._start()
        put(frame, layouts.LAYOUTS["elt_dt"].coarse, layouts.CANCELLATION_COARSE)
        put(frame, layouts.PDF_2, layouts.CANCELLATION_PDF_2)
        return self._finish()

    def verify(self, frame: bytes | bytearray) -> bool:
        """Whether the frame's BCH fields hold and its ID is this beacon's."""
        return (
            len(frame) == len(self._blank)
            and get(frame, BCH_1.check) == BCH_1.check_bits(frame)
            and (len(frame) == layouts.SHORT_BYTES or get(frame, BCH_2.check) == BCH_2.check_bits(frame))
            and layouts.hex_id_of(frame) == self.hex_id
        )

    def _start(self) -> bytearray:
        frame, blank = self._frame, self._blank
        for index in range(len(blank)):  # a slice would allocate
            frame[index] = blank[index]
        return frame

    def _put_position(self, layout: layouts.Layout, latitude: int, longitude: int) -> None:
        step_s, step_bits = layout.step_s, layout.step_bits
        north, east = coarse_bits(latitude, step_s, step_bits, 7), coarse_bits(longitude, step_s, step_bits, 8)
        put(self._frame, layout.coarse, north << 9 + step_bits | east)
        if self._offsets:
            width = self._offsets[1] >> 1
            north, east = offset_bits(latitude, step_s, width), offset_bits(longitude, step_s, width)
            put(self._frame, self._offsets, north << width | east)

    def _put_tracking(self, position: "Position | None", rotating: bool) -> None:
        """An ELT(DT)'s PDF-2 (A3.3.8.3)."""
        frame, band, age = self._frame, 0b1111, 0b01
        if position:
            age = 0b11 if self.fix_age_ms <= 2000 else 0b10 if self.fix_age_ms <= 60_000 else 0b01
            if position.altitude_cm is not None:
                metres, tops, band = (position.altitude_cm + 99) // 100, layouts.ALTITUDE_TOPS_M, 0
                while band < 14 and metres > tops[band]:
                    band += 1
        if rotating and self._offsets:
            age = 0b00
            put(frame, self._offsets, self._rotating_field)
        put(frame, layouts.TRIGGER, self.trigger)
        put(frame, layouts.ALTITUDE, band)
        put(frame, layouts.FIX_AGE, age)

    def _finish(self) -> bytearray:
        frame = self._frame
        put(frame, BCH_1.check, BCH_1.check_bits(frame))
        if len(frame) == layouts.LONG_BYTES:
            put(frame, BCH_2.check, BCH_2.check_bits(frame))
        return frame
