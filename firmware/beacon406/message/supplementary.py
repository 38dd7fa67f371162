"""The data after BCH-1 of short messages, national location, RLS and ELT(DT). Other beacons never import this."""

from ..bits import get, put
from . import layouts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..position import Position

PDF_2 = (107, 26)

# A2.9: the short message
UNPROTECTED = (107, 6)
EMERGENCY_FLAG = (107, 1)
AUTOMATIC = (108, 1)
EMERGENCY = (109, 4)

# A3.3.6.3: national location
OFFSETS_FLAG = (110, 1)
NATIONAL_OFFSETS = (113, 14)
NATIONAL_BITS = (127, 6)

# A3.3.7.2: RLS
RLM_ACCEPTED = (109, 2)
RLM_RECEIVED = (111, 2)
RLS_PROVIDER = (113, 2)

# A3.3.8.3, A3.3.8.5: ELT(DT)
TRACKING = (107, 8)  # the next three, which are quicker written as one
TRIGGER = (107, 2)
ALTITUDE = (109, 4)
FIX_AGE = (113, 2)
ROTATING_FIELD = (115, 18)
ROTATING_TYPE = (115, 3)
ROTATING_OPERATOR = (118, 15)
ALTITUDE_TOPS_M = (400, 800, 1200, 1600, 2200, 2800, 3400, 4000, 4800, 5600, 6600, 7600, 8800, 10000)
NO_OPERATOR = 0b10001_01011_11000  # ZGA
CANCELLATION_COARSE = 0b1_11111010_1_111111010
CANCELLATION_PDF_2 = 0b00111100_0_1111_0000_0_1111_0000


class Supplementary:
    """An Encoder's options. It writes what never changes into `blank`; a family ignores what it has no bits for.

    automatic         bit 108 of a short message; by default set, except for a serial PLB or non-float-free EPIRB
    emergency         bits 109-112 of a short message, as an emergency code
    national_bits     the national-use bits after BCH-1
    national_offsets  national location's bits 113-126, in place of the offsets
    rlm_type1, rlm_type2, rls_provider    bits 109, 110 and 113-114 of RLS
    operator          the three letters of an ELT(DT)'s rotating field
    """

    def __init__(
        self,
        blank: bytearray,
        family: str,
        automatic: bool | None = None,
        emergency: int | None = None,
        national_bits: int = 0,
        national_offsets: int | None = None,
        rlm_type1: bool = True,
        rlm_type2: bool = False,
        rls_provider: int = 0b01,
        operator: str | None = None,
    ) -> None:
        self.has_offsets = True
        self.operator = None
        self._letters = NO_OPERATOR
        if layouts.is_opaque(blank):
            put(blank, PDF_2 if get(blank, layouts.FORMAT_FLAG) else UNPROTECTED, national_bits)
        elif family == "user":
            if automatic is None:
                automatic = get(blank, layouts.USER_CODE) != 0b011 or get(blank, layouts.SERIAL_TYPE) < 0b100
            put(blank, EMERGENCY_FLAG, emergency is not None)
            put(blank, AUTOMATIC, automatic)
            put(blank, EMERGENCY, national_bits if emergency is None else emergency)
        elif family == "national":
            self.has_offsets = national_offsets is None
            put(blank, OFFSETS_FLAG, self.has_offsets)
            put(blank, NATIONAL_BITS, national_bits)
            if national_offsets is not None:
                put(blank, NATIONAL_OFFSETS, national_offsets)
        elif family == "rls":
            put(blank, RLM_ACCEPTED, rlm_type1 << 1 | rlm_type2)
            put(blank, RLS_PROVIDER, rls_provider)
        elif family == "elt_dt" and operator:
            from .baudot import letters_to_bits

            self.operator = operator
            self._letters = letters_to_bits(operator)

    def put_receipt(self, frame: bytearray, type_1: bool, type_2: bool) -> None:
        put(frame, RLM_RECEIVED, type_1 << 1 | type_2)

    def put_tracking(
        self, frame: bytearray, position: "Position | None", age_ms: int, trigger: int, rotating: bool
    ) -> None:
        altitude = altitude_code(position.altitude_cm if position else None)
        age = 0b00 if rotating else fix_age_code(age_ms) if position else 0b01
        put(frame, TRACKING, trigger << 6 | altitude << 2 | age)
        if rotating:
            put(frame, ROTATING_FIELD, self._letters)  # type 000

    def put_cancellation(self, frame: bytearray) -> None:
        put(frame, layouts.LAYOUTS["elt_dt"].coarse, CANCELLATION_COARSE)
        put(frame, PDF_2, CANCELLATION_PDF_2)


def altitude_code(altitude_cm: int | None) -> int:
    if altitude_cm is None:
        return 0b1111
    code, metres = 0, (altitude_cm + 99) // 100
    for top in ALTITUDE_TOPS_M:
        if metres <= top:
            break
        code += 1
    return code


def fix_age_code(age_ms: int) -> int:
    return 0b11 if age_ms <= 2000 else 0b10 if age_ms <= 60_000 else 0b01
