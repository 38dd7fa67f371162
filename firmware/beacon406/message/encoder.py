"""Frames from a 15 Hex ID and a position."""

from ..bits import get, put
from . import layouts
from .bch import BCH_1, BCH_2
from .rounding import coarse_bits, offset_bits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..position import Position

_POLE_MAS = 324_000_000
_SHIP_SECURITY = 0b1100  # a location protocol's code
_RESERVED_ELT_DT_TYPE = 0b11


class Encoder:
    """One beacon's frames. `identity.coding` makes the arguments from named fields, and checks them.

    long      a user protocol sends 144 bits: user-location, unless it is national user or orbitography
    homer     a location protocol's 121.5 MHz bit; by default set, except for ship security
    options   those of `supplementary.Supplementary`

    Where `encode` is not given `internal_source`, `trigger`, `fix_age_ms` or `rlm_received`, it takes the attribute.
    """

    def __init__(
        self, hex_id: str, long: bool = False, homer: bool | None = None, internal_source: bool = True, **options: "Any"
    ) -> None:
        frame = layouts.frame_of(hex_id)
        long = long or not get(frame, layouts.PROTOCOL_FLAG)
        put(frame, layouts.SYNC, layouts.NORMAL_SYNC)
        put(frame, layouts.FORMAT_FLAG, long)
        family = layouts.family_of(frame)
        self.hex_id = layouts.hex_id_of(frame)
        self.is_test = layouts.is_test(frame)
        if not family or (
            family == "elt_dt" and get(frame, layouts.ELT_DT_TYPE) == _RESERVED_ELT_DT_TYPE and not self.is_test
        ):
            raise ValueError("its protocol code is spare or reserved")
        if self.hex_id != hex_id.upper():
            raise ValueError("its position bits are not the default ones; with those it is " + self.hex_id)
        self.family = family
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
                put(
                    frame, layout.homer, get(frame, layouts.LOCATION_CODE) != _SHIP_SECURITY if homer is None else homer
                )
        self._supplementary = self.operator = None
        if options or family != "standard":
            from .supplementary import Supplementary

            self._supplementary = Supplementary(frame, family, **options)
            self.operator = self._supplementary.operator
            if not self._supplementary.has_offsets:
                self._offsets = None
        self._frame = frame if long else frame[: layouts.SHORT_BYTES]
        self._blank = bytes(self._frame)

    def encode(
        self,
        position: "Position | None" = None,
        self_test: bool = False,
        rotating: bool = False,
        internal_source: bool | None = None,
        trigger: int | None = None,
        fix_age_ms: int | None = None,
        rlm_received: bool | None = None,
    ) -> bytearray:
        """The frame, in a buffer that the next call reuses. A position off the globe counts as none (A3.2)."""
        frame = self._start()
        if self_test:
            put(frame, layouts.SYNC, layouts.SELF_TEST_SYNC)
        if position and (abs(position.latitude_mas) > _POLE_MAS or abs(position.longitude_mas) > 2 * _POLE_MAS):
            position = None
        if self_test and self.operator and not position:
            rotating = True  # 4.5.4
        layout = self._layout
        if layout and position:
            self._put_position(layout, position.latitude_mas, position.longitude_mas)
        if layout and layout.source:
            put(frame, layout.source, self.internal_source if internal_source is None else internal_source)
        if supplementary := self._supplementary:
            if self.family == "rls":
                type_1 = self.rlm_received if rlm_received is None else rlm_received
                supplementary.put_receipt(frame, type_1, self.rlm_type2_received)
            elif self.family == "elt_dt":
                age_ms = self.fix_age_ms if fix_age_ms is None else fix_age_ms
                trigger = self.trigger if trigger is None else trigger
                supplementary.put_tracking(frame, position, age_ms, trigger, rotating)
        return self._finish()

    def cancellation(self) -> bytearray:
        """An ELT(DT)'s cancellation message (A3.3.8.5)."""
        if self.family != "elt_dt" or not self._supplementary:
            raise ValueError("only an ELT(DT) has a cancellation message")
        self._supplementary.put_cancellation(self._start())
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

    def _finish(self) -> bytearray:
        frame = self._frame
        put(frame, BCH_1.check, BCH_1.check_bits(frame))
        if len(frame) == layouts.LONG_BYTES:
            put(frame, BCH_2.check, BCH_2.check_bits(frame))
        return frame
