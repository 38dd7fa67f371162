"""Where things are in a frame (T.001 Annex A), as (first bit, width).

Identities are in protocols.py, and what only some families send is in supplementary.py.
"""

from ..bits import get, put

SHORT_BYTES, LONG_BYTES = 14, 18

# 2.2.4, A1.2, A1.3
SYNC, NORMAL_SYNC, SELF_TEST_SYNC = (1, 24), 0xFFFE2F, 0xFFFED0
FORMAT_FLAG = (25, 1)
PROTOCOL_FLAG = (26, 1)
COUNTRY = (27, 10)
USER_CODE = (37, 3)
LOCATION_CODE = (37, 4)

# A2.5, A3.3.7.1, A3.3.8.1
SERIAL_TYPE = (40, 3)
RLS_TYPE = ELT_DT_TYPE = (41, 2)
ELT_DT_IDENTITY = (43, 24)


class Layout:
    """The position and the supplementary data of one family of location protocols.

    `coarse` is latitude, then longitude, each as hemisphere, degrees (7 and 8 bits) and `step_bits` that count steps.
    `offsets` is latitude, then longitude, each as sign, minutes, and 4 bits that count 4 seconds.
    """

    def __init__(
        self,
        step_s: int,
        step_bits: int,
        coarse: tuple[int, int],
        no_coarse: int,
        offsets: tuple[int, int] | None = None,
        no_offsets: int = 0,
        source: tuple[int, int] | None = None,
        homer: tuple[int, int] | None = None,
        fixed: tuple[tuple[int, int], int] | None = None,
    ) -> None:
        self.step_s = step_s
        self.step_bits = step_bits
        self.coarse = coarse
        self.no_coarse = no_coarse
        self.offsets = offsets
        self.no_offsets = no_offsets
        self.source = source
        self.homer = homer
        self.fixed = fixed


# A3.3.4 to A3.3.8, with the default positions of A3.2
# fmt: off
LAYOUTS = {
    #                       step  bits  coarse   default    offsets    default  source    homer     fixed bits
    "user_location": Layout( 240, 4, (108, 25), 0x0FE0FF0, None,      0,       (107, 1)),
    "standard":      Layout( 900, 2,  (65, 21), 0x00FFBFF, (113, 20), 0x83E0F, (111, 1), (112, 1), ((107, 4), 0b1101)),
    "national":      Layout( 120, 5,  (59, 27), 0x3F81FE0, (113, 14), 0x027CF, (111, 1), (112, 1), ((107, 3), 0b110)),
    "rls":           Layout(1800, 1,  (67, 19), 0x003FDFF, (115, 18), 0x21F0F, (107, 1), (108, 1)),
    "elt_dt":        Layout(1800, 1,  (67, 19), 0x003FDFF, (115, 18), 0x21F0F),
}

# Table A2-B, by protocol code
_LOCATION_FAMILIES = (
    None,       None,     "standard", "standard", "standard", "standard", "standard", "standard",
    "national", "elt_dt", "national", "national", "standard", "rls",      "standard", "national",
)
# fmt: on


def family_of(frame: bytes | bytearray) -> str | None:
    """A key of LAYOUTS, "user" if the frame has no place for a position, or None for a spare protocol code."""
    if not get(frame, PROTOCOL_FLAG):
        return _LOCATION_FAMILIES[get(frame, LOCATION_CODE)]
    if get(frame, USER_CODE) == 0b101:
        return None
    return "user_location" if get(frame, FORMAT_FLAG) and not is_opaque(frame) else "user"


def is_opaque(frame: bytes | bytearray) -> bool:
    """Orbitography and national user: T.001 gives no meaning to the bits after their protocol code (A2.7, A2.8)."""
    return get(frame, PROTOCOL_FLAG) == 1 and get(frame, USER_CODE) in (0b000, 0b100)


def is_test(frame: bytes | bytearray) -> bool:
    """T.001 A3.3.3."""
    family = family_of(frame)
    if family == "rls":
        return get(frame, RLS_TYPE) == 0b11
    if family == "elt_dt":
        return get(frame, ELT_DT_IDENTITY) in (0, 0xFFFFFF)
    return get(frame, USER_CODE) == 0b111


def hex_id_of(frame: bytes | bytearray) -> str:
    """Bits 26-85, with the default in place of any position (T.001 3.3)."""
    frame = bytearray(frame)
    family = family_of(frame)
    if family and not get(frame, PROTOCOL_FLAG):
        put(frame, LAYOUTS[family].coarse, LAYOUTS[family].no_coarse)
    return "%05X%05X%05X" % (get(frame, (26, 20)), get(frame, (46, 20)), get(frame, (66, 20)))


def frame_of(hex_id: str) -> bytearray:
    """A long frame that is zero but for the 15 Hex ID."""
    if not isinstance(hex_id, str) or len(hex_id) != 15 or hex_id.strip("0123456789ABCDEFabcdef"):
        raise ValueError("a 15 Hex ID is 15 hex digits")
    frame = bytearray(LONG_BYTES)
    for index in range(15):
        put(frame, (26 + 4 * index, 4), int(hex_id[index], 16))
    return frame
