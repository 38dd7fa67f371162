"""From the named fields of an identity to the arguments of an Encoder, refusing what T.018 does not allow."""

from ..bits import get, put
from ..message.identity import CodingError, flag, shown
from ..message.identity.values import Choice, Data, Number, Unfit, hex_digits
from . import layout, supplementary
from .encoder import Encoder
from .vessels import BEACON, VESSEL_IDS, FullMmsi, VesselId, vessel_id_of

BEACON_TYPES = Choice("beacon_type", 0, 3, tuple((name or "").replace("_", "-") for name in layout.BEACON_TYPES))
RLS_PROVIDERS = Choice("rls_provider", 0, 3, ("", "galileo", "glonass", "bds"))
_HOMER = Choice("homer", 0, 1, ("none", "121.5"))
_NATIONAL_BITS = Data("national_bits", *supplementary.NATIONAL_BITS)

_VESSEL_NAMES = tuple(sorted({name for row in VESSEL_IDS for name in row.names}))
_IN_THE_ID = ("hex_id", "test", "country", "tac", "serial") + _VESSEL_NAMES
_RLS_OPTIONS = ("rls_provider", "rlm_type1", "rlm_type2")
FIELDS = ("generation", "beacon_type") + _IN_THE_ID + ("homer", "rls") + _RLS_OPTIONS + ("national_bits",)


def coding(fields: dict, *, homer: bool = True, navigation: bool = True) -> dict:
    """Keyword arguments for Encoder. The keywords here describe the hardware, and yield to `fields`."""
    for name in fields:
        if name not in FIELDS:
            raise CodingError(str(name), "is not a second-generation field; choose from " + ", ".join(FIELDS))
    if fields.get("generation", 2) not in (2, "2"):
        raise CodingError("generation", "is %s, but this is a second-generation coding" % shown(fields["generation"]))
    beacon_type = layout.BEACON_TYPES[_pack(BEACON_TYPES, fields.get("beacon_type", "plb"))]
    frame = _from_hex_id(fields) if "hex_id" in fields else _from_names(fields, beacon_type == "elt_dt")
    test = bool(get(frame, layout.TEST))
    if test and not flag(fields, "test", True):
        raise CodingError("test", "is false, but hex_id is a test protocol")
    test = flag(fields, "test", test)
    put(frame, layout.TEST, test)
    if get(frame, layout.VESSEL_TYPE) == layout.SYSTEM_TESTING and not test:
        raise CodingError("data", "is for system testing, which needs test = true (T.018 Table 3.1)")

    result = {
        "hex_id": layout.hex_id_of(frame),
        "beacon_type": beacon_type,
        "homer": _pack(_HOMER, fields.get("homer", homer)) == 1,
        "rls": flag(fields, "rls", False),
        "navigation": navigation,
    }
    if result["rls"]:
        if beacon_type == "elt_dt":
            raise CodingError("rls", "is true, but an ELT(DT) cannot have return link (T.018 Table 3.10)")
        result.update(_rls_options(fields, test))
    for name in _RLS_OPTIONS:
        if name in fields and not result["rls"]:
            raise CodingError(name, "is for return link, but rls is not true")
    if "national_bits" in fields:
        result["national_bits"] = "{:011X}".format(_pack(_NATIONAL_BITS, fields["national_bits"]))
    return result


def override(fields: dict, changes: dict) -> dict:
    """An identity with some fields changed. An ID is opened into its named fields if one of those changes."""
    merged = dict(fields)
    dropped = _RLS_OPTIONS if changes.get("rls") is False else ()
    if "hex_id" in changes:
        dropped += _IN_THE_ID
    elif any(name in changes for name in _IN_THE_ID[2:]):
        if "hex_id" in fields:
            merged.update(_named(_from_hex_id(fields)))
            merged["test"] = merged["test"] or fields.get("test", False)
            del merged["hex_id"]
        if not _rows_taking([name for name in _VESSEL_NAMES if name in merged or name in changes]):
            dropped += _VESSEL_NAMES  # another kind of vessel ID takes the place of the old one
        if FullMmsi.country(changes.get("mmsi")):
            dropped += ("country",)
    for name in dropped:
        merged.pop(name, None)
    merged.update(changes)
    return merged


def _from_names(fields: dict, elt_dt: bool) -> bytearray:
    values = dict(fields)
    if elt_dt and "aircraft_address" in values:
        values.setdefault("operator", "ZGA")  # ICAO's repository needs one
    given = [name for name in _VESSEL_NAMES if name in values]
    rows = _rows_taking(given)
    ways = "; or ".join(" with ".join(row.names) for row in VESSEL_IDS if row.names)
    if not rows:
        raise CodingError(given[0], "cannot go with %s; a vessel ID is %s" % (" and ".join(given[1:]), ways))
    row = rows[0]
    if "mmsi" in values:  # first, or a slip in it would be reported as a missing country
        _pack(row.kinds[0], values["mmsi"])
        values.setdefault("country", FullMmsi.country(values["mmsi"]))
    frame = bytearray(layout.FRAME_BYTES)
    put(frame, layout.VESSEL_TYPE, row.code)
    put(frame, row.spare, row.fill)
    for kind in BEACON + row.kinds:
        value = values.get(kind.name, kind.default)
        if value is None:
            needs = "give country, tac and serial, or a hex_id" if kind in BEACON else "a vessel ID is " + ways
            raise CodingError(kind.name, "is missing; " + needs)
        put(frame, kind.field, _pack(kind, value))
    return frame


def _from_hex_id(fields: dict) -> bytearray:
    """Named fields may stand beside an ID, but only to repeat it: it is what gets registered."""
    typed, hex_id = shown(fields["hex_id"]), hex_digits(fields["hex_id"])
    try:
        Encoder(hex_id)
    except ValueError as error:
        detail = ", not %d" % len(hex_id) if len(hex_id) not in (0, 23) else ""
        raise CodingError(
            "hex_id", "is %s, but %s%s" % (typed, error, detail if isinstance(fields["hex_id"], str) else " in quotes")
        )
    frame = layout.frame_of(hex_id)
    kinds = {kind.name: kind for kind in _kinds(frame)}
    for name in _IN_THE_ID[2:]:
        kind = kinds.get(name)
        if name in fields and not (kind and _pack(kind, fields[name]) == get(frame, kind.field)):
            held = kind.unpack(get(frame, kind.field)) if kind else "none"
            advice = "to change it, drop the ID and give " + ", ".join(kinds)
            raise CodingError(name, "is %s, but hex_id %s holds %s; %s" % (shown(fields[name]), hex_id, held, advice))
    return frame


def _kinds(frame: bytearray) -> tuple[Number, ...]:
    row = vessel_id_of(frame)
    return BEACON + row.kinds if row else BEACON


def _named(frame: bytearray) -> dict:
    named: dict = {kind.name: kind.unpack(get(frame, kind.field)) for kind in _kinds(frame)}
    named["test"] = bool(get(frame, layout.TEST))
    return named


def _rows_taking(names: list[str]) -> list[VesselId]:
    return [row for row in VESSEL_IDS if all(name in row.names for name in names)]


def _rls_options(fields: dict, test: bool) -> dict:
    type_1, type_2 = flag(fields, "rlm_type1", True), flag(fields, "rlm_type2", False)
    if not (type_1 or type_2):
        raise CodingError("rlm_type1", "and rlm_type2 are both false, but one must be true (T.018 Table 3.5)")
    provider = _pack(RLS_PROVIDERS, fields.get("rls_provider", "galileo"))
    if provider != supplementary.GALILEO and not test:
        raise CodingError("rls_provider", 'must be "galileo" unless test = true (T.018 Table 3.5)')
    return {"rls_provider": provider, "rlm_type1": type_1, "rlm_type2": type_2}


def _pack(kind: Number, value: object) -> int:
    try:
        return kind.pack(value)
    except Unfit as allowed:
        flags = "true, false or " if kind is _HOMER else ""
        raise CodingError(kind.name, "is %s, but T.018 allows %s%s" % (shown(value), flags, allowed))
