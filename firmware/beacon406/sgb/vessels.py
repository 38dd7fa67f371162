"""The values of an identity, with each kind of vessel ID (T.018 Table 3.1). Identity and decoder share them."""

from ..bits import get
from ..message import baudot
from ..message.identity.values import Address, Data, Number, Operator, Unfit, only, upper_text, whole
from . import layout
from .layout import field

NO_MMSI, NO_AIS = 111_111, 10_922


def _digits(value: object) -> str:
    text = upper_text(value).replace(" ", "") if isinstance(value, str) else str(whole(value))
    return text if only(text, baudot.DIGITS) else ""


class FullMmsi(Number):
    """All nine digits."""

    @staticmethod
    def country(value: object) -> int | None:
        """A ship's MMSI starts with its country, and that of a parent ship's craft with 98 and then its country."""
        text = _digits(value)
        code = text[2:5] if text.startswith("98") else text[:3]
        return int(code, 10) if len(text) == 9 and "2" <= code < "8" else None

    def pack(self, value: object) -> int:
        if upper_text(value) == "NONE":
            return NO_MMSI
        text = _digits(value)
        if len(text) != 9 or text[:3] in ("970", "972", "974"):
            raise Unfit('a vessel\'s nine digits, or "none"; an AIS identity (974...) goes in ais')
        return int(text, 10)

    def unpack(self, bits: int) -> str:
        return "none" if bits == NO_MMSI else "%09d" % bits


class Ais(Number):
    """The last four digits of an EPIRB's AIS identity."""

    def pack(self, value: object) -> int:
        if upper_text(value) == "NONE":
            return NO_AIS
        text = _digits(value)
        if not (0 < len(text) <= 4 or (len(text) == 9 and text.startswith("974"))):
            raise Unfit('nine digits that start with 974, the last four of them, or "none"')
        return int(text[-4:], 10)

    def unpack(self, bits: int) -> str:
        return "none" if bits == NO_AIS else "%04d" % bits


class Marking(Number):
    """Seven Baudot characters: a call sign at the left, a registration at the right. All spaces mean none."""

    def pack(self, value: object) -> int:
        text = upper_text(value)
        if value != "" and (len(text) > 7 or not only(text, baudot.CHARACTERS)):
            raise Unfit("up to 7 characters from A-Z, 0-9, hyphen, / and space")
        spaces = " " * (7 - len(text))
        return baudot.to_bits(text + spaces if self.name == "call_sign" else spaces + text)

    def unpack(self, bits: int) -> str:
        return baudot.to_text(bits, 7).strip()


class VesselId:
    """One way to fill bits 91-137. `spare` is the field left over, and `fill` what it holds."""

    def __init__(self, code: int, title: str, kinds: tuple[Number, ...], ones: bool = False) -> None:
        self.code, self.title, self.kinds = code, title, kinds
        self.names = tuple(kind.name for kind in kinds)
        first = sum(kinds[-1].field) if kinds else layout.VESSEL_ID[0]
        self.spare = (first, sum(layout.VESSEL_ID) - first)
        self.fill = (1 << self.spare[1]) - 1 if ones else 0


BEACON = (Number("tac", *layout.TAC), Number("serial", *layout.SERIAL), Number("country", *layout.COUNTRY, high=999))
_ADDRESS = Address("aircraft_address", *field(94, 24))
# Where two share a code, the shorter comes first.
VESSEL_IDS = (
    VesselId(0b000, "no vessel ID", ()),
    VesselId(0b000, "national use", (Data("national_use", *layout.VESSEL_ID),)),
    VesselId(
        0b001, "MMSI", (FullMmsi("mmsi", *field(94, 30), default="none"), Ais("ais", *field(124, 14), default="none"))
    ),
    VesselId(0b010, "radio call sign", (Marking("call_sign", *field(94, 42)),)),
    VesselId(0b011, "aircraft registration", (Marking("registration", *field(94, 42)),)),
    VesselId(0b100, "aircraft address", (_ADDRESS,)),
    VesselId(0b100, "aircraft address and operator", (_ADDRESS, Operator("operator", *field(118, 15)))),
    VesselId(
        0b101,
        "aircraft operator and serial number",
        (Operator("operator", *field(94, 15)), Number("operator_serial", *field(109, 12), low=1)),
        ones=True,
    ),
    VesselId(layout.SYSTEM_TESTING, "system testing", (Data("data", *layout.VESSEL_ID),)),
)


def vessel_id_of(frame: bytes | bytearray) -> VesselId | None:
    """None for the spare type."""
    rows = [row for row in VESSEL_IDS if row.code == get(frame, layout.VESSEL_TYPE)]
    for row in rows:
        if row is rows[-1] or get(frame, row.spare) == row.fill:
            return row
    return None
