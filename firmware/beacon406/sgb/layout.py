"""Where each field lies (T.018 3.2, 3.3, 3.6). The encoder and the decoder share these, and supplementary.py's.

A frame is 32 bytes: four zeros, the self-test flag, a zero, then bits 1-250. The first six are not transmitted.
"""

from ..bits import get, put

FRAME_BYTES = 32
LEADING_BITS = 6


def field(first: int, width: int) -> tuple[int, int]:
    """From T.018's numbering to the frame's."""
    return first + LEADING_BITS, width


SELF_TEST = field(-1, 1)

# Table 3.1: the main field
TAC = field(1, 16)
SERIAL = field(17, 14)
COUNTRY = field(31, 10)
HOMER = field(41, 1)
RLS = field(42, 1)
TEST = field(43, 1)
SOUTH = field(44, 1)
LATITUDE = field(45, 22)
WEST = field(67, 1)
LONGITUDE = field(68, 23)
VESSEL_TYPE = field(91, 3)
VESSEL_ID = field(94, 44)
BEACON_TYPE = field(138, 3)
SPARE = field(141, 14)
ROTATING_ID = field(155, 4)

NO_LATITUDE = 0b1111111_000001111100000
NO_LONGITUDE = 0b11111111_111110000011111
BEACON_TYPES = ("elt", "epirb", "plb", "elt_dt", None, None, None, "system")
SPARE_VESSEL, SYSTEM_TESTING = 0b110, 0b111

GENERAL, IN_FLIGHT, RETURN_LINK, NATIONAL, CANCELLATION = 0, 1, 2, 3, 15

# Table 3.3: rotating field 0
ACTIVE_HOURS = field(159, 6)
FIX_AGE_MINUTES = field(165, 11)
ALTITUDE = field(176, 10)
HDOP = field(186, 4)
VDOP = field(190, 4)
ACTIVATION = field(194, 2)
BATTERY = field(196, 3)
GNSS_STATUS = field(199, 2)
DOP_TOPS = (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 30, 50)
BATTERY_TOPS = (5, 10, 25, 50, 75)

# Table 3.9: rotating field 15, in which bits 159-200 are ones
DEACTIVATION = field(201, 2)
BY_USER, BY_EXTERNAL_MEANS = 0b10, 0b01

# Table 3.11: each run of the 23 Hex ID, as its first bit there and its field. Bits 1 and 12-14 are 1 and 101.
_HEX_ID = ((2, COUNTRY), (15, TAC), (31, SERIAL), (45, TEST), (46, VESSEL_TYPE), (49, VESSEL_ID))


def put_hex(frame: bytearray, first: int, digits: str) -> None:
    """A digit at a time, since a long field would need a long integer."""
    for place, digit in enumerate(digits):
        put(frame, (first + 4 * place, 4), int(digit, 16))


def hex_id_of(frame: bytes | bytearray) -> str:
    packed = bytearray(b"\x80\x14" + bytes(10))
    for start, (first, width) in _HEX_ID:
        for bit in range(width):
            put(packed, (start + bit, 1), get(frame, (first + bit, 1)))
    return "".join(["%02X" % byte for byte in packed])[:23]


def frame_of(hex_id: str) -> bytearray:
    """A frame that holds a 23 Hex ID's bits, and zeros elsewhere."""
    if len(hex_id) != 23 or hex_id.strip("0123456789ABCDEFabcdef"):
        raise ValueError("a second-generation Hex ID is 23 hex digits")
    packed, frame = bytearray(12), bytearray(FRAME_BYTES)
    put_hex(packed, 1, hex_id)
    for start, (first, width) in _HEX_ID:
        for bit in range(width):
            put(frame, (first + bit, 1), get(packed, (start + bit, 1)))
    if hex_id_of(frame) != hex_id.upper():
        raise ValueError("bits 1 and 12-14 of a 23 Hex ID must be 1 and 101")
    return frame
