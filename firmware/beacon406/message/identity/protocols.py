"""The identity of every protocol (T.001 A2, A3.3): the bits that mark it, and its named fields.

A protocol that can be coded in two ways has two rows. The first row that fits is the one that is used.
"""

from ...bits import get
from .. import layouts, supplementary
from ..baudot import DIGITS
from .values import Address, CallSign, Character, Choice, Data, Mmsi, Number, Operator, RlsTac, Text, only

TYPE_CHECKING = False
if TYPE_CHECKING:
    Field = tuple[int, int]
    Marks = tuple[tuple[Field, int], ...]


class Protocol:
    def __init__(self, name: str, title: str, marks: "Marks", *fields: Number, zeros: "Field | None" = None) -> None:
        self.name = name
        self.title = title
        self.marks = marks
        self.zeros = zeros
        self.fields = (COUNTRY,) + fields
        self.names = tuple(field.name for field in self.fields)

    def fits(self, frame: bytes | bytearray) -> bool:
        if _BAUDOT_MMSI in self.fields and not only(_BAUDOT_MMSI.unpack(get(frame, _BAUDOT_MMSI.field)), DIGITS):
            return False
        return all(get(frame, field) == value for field, value in self.marks)

    def read(self, frame: bytes | bytearray) -> dict:
        return {field.name: field.unpack(get(frame, field.field)) for field in self.fields}


def _user(code: int) -> "Marks":
    return (layouts.PROTOCOL_FLAG, 1), (layouts.USER_CODE, code)


def _location(code: int, *more: "tuple[Field, int]") -> "Marks":
    return ((layouts.PROTOCOL_FLAG, 0), (layouts.LOCATION_CODE, code)) + more


def _serial(name: str, title: str, kind: int, *fields: Number) -> tuple[Protocol, Protocol]:
    """A2.5: what the fields leave of bits 44-83 is national use, less the TAC if bit 43 is set."""
    title, marks = "serial user, " + title, _user(0b011) + ((layouts.SERIAL_TYPE, kind),)
    free = sum(fields[-1].field)
    with_tac = fields + ((Data("national_use", free, 74 - free, default=0),) if free < 74 else ())
    without = fields + (Data("national_use", free, 84 - free, default=0),)
    return (
        Protocol(name, title, marks + ((TAC_FLAG, 0),), *(without + (HOMER,))),
        Protocol(name, title, marks + ((TAC_FLAG, 1),), *(with_tac + (Number("tac", 74, 10, 1), HOMER))),
    )


COUNTRY = Number("country", *layouts.COUNTRY, low=100, high=999)
HOMER = Choice("homer", 84, 2, ("none", "121.5", "sart", "other"))
TAC_FLAG = (43, 1)
RLS_MMSI_FLAG = (43, 4)

# A2.9: Table A4 by code, and Table A5 by bit
MARITIME_EMERGENCIES = Choice(
    "emergency",
    *supplementary.EMERGENCY,
    words=("unspecified", "fire", "flooding", "collision", "grounding", "listing", "sinking", "adrift", "abandoning"),
)
OTHER_EMERGENCIES = {"unspecified": 0, "fire": 0b1000, "medical": 0b0100, "disabled": 0b0010}
RLS_PROVIDERS = Choice("rls_provider", *supplementary.RLS_PROVIDER, words=("", "galileo", "glonass", "bds"))
ROTATING_OPERATOR = Operator("operator", *supplementary.ROTATING_OPERATOR)

_BAUDOT_MMSI = Mmsi("mmsi", 40, 36)
_VESSEL = (Character("beacon_number", 76, 6, default=0), HOMER)
_USER_DATA = Data("data", 40, 46, default=0)
_SERIAL = Number("serial", 44, 20)
_TAC_SERIAL = (Number("tac", 41, 10, 1), Number("serial", 51, 14, 1))
_NATIONAL = Number("serial", 41, 18)
_SERIAL_53 = Number("serial", 53, 14, 1)
_RLS_MMSI, _BY_MMSI = Mmsi("mmsi", 47, 20), (RLS_MMSI_FLAG, 0b1111)
_RLS, _DT = layouts.RLS_TYPE, layouts.ELT_DT_TYPE

# fmt: off
TABLE = (
    # A2.2 to A2.4, A2.6 to A2.8
    Protocol("maritime", "maritime user", _user(0b010), _BAUDOT_MMSI, *_VESSEL, zeros=(82, 2)),
    Protocol("maritime", "maritime user", _user(0b010), Text("call_sign", 40, 36), *_VESSEL, zeros=(82, 2)),
    Protocol("radio-call-sign", "radio call sign user", _user(0b110),
             CallSign("call_sign", 40, 36), *_VESSEL, zeros=(82, 2)),
    Protocol("aviation", "aviation user", _user(0b001),
             Text("registration", 40, 42), Number("beacon_number", 82, 2, default=0), HOMER),
    Protocol("test-user", "test user", _user(0b111), _USER_DATA),
    Protocol("orbitography", "orbitography", _user(0b000), _USER_DATA),
    Protocol("national-user", "national user", _user(0b100), _USER_DATA),
) + (
    # A2.5
    _serial("serial-elt", "ELT", 0b000, _SERIAL)
    + _serial("serial-epirb-float-free", "float-free EPIRB", 0b010, _SERIAL)
    + _serial("serial-epirb-non-float-free", "non-float-free EPIRB", 0b100, _SERIAL)
    + _serial("serial-plb", "PLB", 0b110, _SERIAL)
    + _serial("serial-aircraft-address", "ELT by aircraft address", 0b011,
              Address("aircraft_address", 44, 24), Number("beacon_number", 68, 6, default=0))
    + _serial("serial-operator", "ELT by operator", 0b001, Operator("operator", 44, 18), Number("serial", 62, 12, 1))
) + (
    # A3.3.5
    Protocol("standard-mmsi", "standard location, EPIRB by MMSI", _location(0b0010),
             Mmsi("mmsi", 41, 20), Number("beacon_number", 61, 4, default=0)),
    Protocol("standard-aircraft-address", "standard location, ELT by aircraft address", _location(0b0011),
             Address("aircraft_address", 41, 24)),
    Protocol("standard-operator", "standard location, ELT by operator", _location(0b0101),
             Operator("operator", 41, 15), Number("serial", 56, 9, 1)),
    Protocol("standard-elt", "standard location, ELT", _location(0b0100), *_TAC_SERIAL),
    Protocol("standard-epirb", "standard location, EPIRB", _location(0b0110), *_TAC_SERIAL),
    Protocol("standard-plb", "standard location, PLB", _location(0b0111), *_TAC_SERIAL),
    Protocol("ship-security", "standard location, ship security", _location(0b1100),
             Mmsi("mmsi", 41, 20), zeros=(61, 4)),
    Protocol("standard-test", "standard location, test", _location(0b1110), Data("data", 41, 24, default=0)),
    Protocol("standard-test", "standard location, test", _location(0b1110), *_TAC_SERIAL),
    # A3.3.6
    Protocol("national-elt", "national location, ELT", _location(0b1000), _NATIONAL),
    Protocol("national-epirb", "national location, EPIRB", _location(0b1010), _NATIONAL),
    Protocol("national-plb", "national location, PLB", _location(0b1011), _NATIONAL),
    Protocol("national-test", "national location, test", _location(0b1111), _NATIONAL),
    # A3.3.7
    Protocol("rls-epirb", "RLS location, EPIRB by MMSI", _location(0b1101, ((41, 1), 0), _BY_MMSI),
             Number("beacon_number", 42, 1, default=0), _RLS_MMSI),
    Protocol("rls-plb", "RLS location, PLB by MMSI", _location(0b1101, (_RLS, 0b10), _BY_MMSI), _RLS_MMSI),
    Protocol("rls-test", "RLS location, test by MMSI", _location(0b1101, (_RLS, 0b11), _BY_MMSI), _RLS_MMSI),
    Protocol("rls-elt", "RLS location, ELT", _location(0b1101, (_RLS, 0b00)), RlsTac(2000), _SERIAL_53),
    Protocol("rls-epirb", "RLS location, EPIRB", _location(0b1101, (_RLS, 0b01)), RlsTac(1000), _SERIAL_53),
    Protocol("rls-plb", "RLS location, PLB", _location(0b1101, (_RLS, 0b10)), RlsTac(3000), _SERIAL_53),
    Protocol("rls-test", "RLS location, test", _location(0b1101, (_RLS, 0b11)), RlsTac(0), _SERIAL_53),
    # A3.3.8
    Protocol("elt-dt-test", "ELT(DT) location, test", _location(0b1001, (layouts.ELT_DT_IDENTITY, 0)),
             Number("identity_type", 41, 2, high=2, default=0)),
    Protocol("elt-dt-test-ones", "ELT(DT) location, test", _location(0b1001, (layouts.ELT_DT_IDENTITY, 0xFFFFFF)),
             Number("identity_type", 41, 2, high=2, default=0)),
    Protocol("elt-dt-aircraft-address", "ELT(DT) location, by aircraft address", _location(0b1001, (_DT, 0b00)),
             Address("aircraft_address", 43, 24, 1, 0xFFFFFE)),
    Protocol("elt-dt-operator", "ELT(DT) location, by operator", _location(0b1001, (_DT, 0b01)),
             Operator("operator", 43, 15), Number("serial", 58, 9, 1)),
    Protocol("elt-dt-serial", "ELT(DT) location, by serial number", _location(0b1001, (_DT, 0b10)),
             Number("tac", 43, 10, 1), _SERIAL_53),
)
# fmt: on

# A3.3.3: what turns a protocol of each family into its test variant
TEST_MARKS = {
    "user": (layouts.USER_CODE, 0b111),
    "standard": (layouts.LOCATION_CODE, 0b1110),
    "national": (layouts.LOCATION_CODE, 0b1111),
    "rls": (layouts.RLS_TYPE, 0b11),
    "elt_dt": (layouts.ELT_DT_IDENTITY, 0),
}


def protocol_of(frame: bytes | bytearray) -> Protocol | None:
    """None for a spare or reserved code."""
    for protocol in TABLE:
        if protocol.fits(frame):
            return protocol
    return None


def is_maritime(protocol: Protocol) -> bool:
    """Whether its emergency codes are those of Table A4 (A2.9.1)."""
    return protocol.name in ("maritime", "radio-call-sign") or protocol.name.startswith("serial-epirb")
