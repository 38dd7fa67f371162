"""From the named fields of an identity to the arguments of an Encoder, refusing what T.001 does not allow."""

from ...bits import get, put
from .. import layouts
from ..baudot import DIGITS
from ..encoder import Encoder
from . import protocols
from .protocols import TABLE, Protocol
from .values import Choice, Data, Mmsi, Number, Unfit, hex_digits, only, upper_text

# What a 15 Hex ID does not hold, and the kinds of frame that have a place for it
_OPTIONS = {
    "long": ("user", "user_location", "opaque"),
    "homer": ("standard", "national", "rls"),
    "internal_source": ("user_location", "standard", "national", "rls"),
    "automatic": ("user", "user_location"),
    "emergency": ("user",),
    "national_bits": ("user", "opaque", "national"),
    "national_offsets": ("national",),
    "rlm_type1": ("rls",),
    "rlm_type2": ("rls",),
    "rls_provider": ("rls",),
    "operator": ("elt_dt",),
}
_NAMED = {name for protocol in TABLE for name in protocol.names}
PROTOCOLS = tuple(sorted({protocol.name for protocol in TABLE}))
FIELDS = ("protocol", "hex_id", "test") + tuple(sorted(_NAMED | set(_OPTIONS)))


class CodingError(ValueError):
    """The message starts with the name of the field at fault, which is also in `field`."""

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(field + " " + problem)
        self.field = field


def coding(
    fields: dict,
    *,
    homer: bool = True,
    navigation: bool = True,
    internal_source: bool = True,
    automatic: bool | None = False,
) -> dict:
    """Keyword arguments for Encoder. The keywords here describe the hardware, and yield to `fields`."""
    for name in fields:
        if name not in FIELDS:
            raise CodingError(str(name), "is not a field; choose from " + ", ".join(FIELDS))
    if "hex_id" in fields:
        frame, protocol = _from_hex_id(fields)
    else:
        frame, protocol = _from_names(fields, homer)
    options = {name: fields[name] for name in fields if name not in protocol.names + FIELDS[:3]}

    family = layouts.family_of(frame) or ""
    if flag(fields, "test", False) and not layouts.is_test(frame):
        put(frame, *protocols.TEST_MARKS[family])
    elif layouts.is_test(frame) and not flag(fields, "test", True):
        raise CodingError("test", "is false, but this coding is a test protocol")
    result: dict = {"hex_id": layouts.hex_id_of(frame)}
    if family == "user":
        opaque = layouts.is_opaque(frame)
        result["long"] = flag(options, "long", navigation and not opaque)
        family = "opaque" if opaque else "user_location" if result["long"] else "user"
    for name in options:
        if family not in _OPTIONS.get(name, ()):
            raise _no_place(name, protocol, family)

    if family in _OPTIONS["internal_source"]:
        result["internal_source"] = flag(options, "internal_source", internal_source)
    if family in _OPTIONS["homer"]:
        banned = protocol.name == "ship-security"
        result["homer"] = _pack(protocols.HOMER, options.get("homer", homer and not banned), protocol) == 1
        if banned and result["homer"]:
            raise CodingError("homer", "must be false: ship security allows no 121.5 MHz homer (T.001 A3.3.5.4)")
    if family in _OPTIONS["automatic"]:
        _user_options(options, protocol, automatic, result)
    elif family == "rls":
        _rls_options(options, protocol, layouts.is_test(frame), result)
    if "national_bits" in options:
        width = 4 if family == "user" else 26 if result.get("long") else 6
        result["national_bits"] = _pack(Data("national_bits", 0, width), options["national_bits"], protocol)
    if "national_offsets" in options:
        result["national_offsets"] = _pack(Data("national_offsets", 113, 14), options["national_offsets"], protocol)
    if "operator" in options:
        _pack(protocols.ROTATING_OPERATOR, options["operator"], protocol)
        result["operator"] = upper_text(options["operator"])
    return result


def override(fields: dict, changes: dict) -> dict:
    """An identity with some fields changed. An ID is opened into its named fields if one of those changes."""
    if "hex_id" in changes or "protocol" in changes:
        return dict(changes)
    merged = dict(fields)
    if "hex_id" in fields:
        frame, _ = _from_hex_id(fields)
        protocol = _row_of(frame, changes)
        serialised = protocol.name == "test-user" and "serial" in changes and _as_serial_user(frame)
        protocol = serialised or protocol
        if any(name in changes for name in protocol.names):
            merged = {name: fields[name] for name in fields if name in _OPTIONS or name == "test"}
            if serialised:
                merged["test"] = True
            merged.update(protocol.read(frame))
            merged["protocol"] = protocol.name
    if Mmsi.country(changes.get("mmsi")) is not None:
        merged.pop("country", None)
    merged.update(changes)
    return merged


def _as_serial_user(frame: bytearray) -> Protocol | None:
    """Makers lay a test user ID's free bits out as their serial user ID's, with only the protocol code changed."""
    recoded = bytearray(frame)
    put(recoded, layouts.USER_CODE, 0b011)
    protocol = protocols.protocol_of(recoded)
    return protocol if protocol and "serial" in protocol.names else None


def _from_names(fields: dict, homer: bool) -> tuple[bytearray, Protocol]:
    if "protocol" not in fields:
        raise CodingError("protocol", "is missing; give a protocol and its fields, or a hex_id")
    protocol = _best_row(_rows_named(fields["protocol"]), fields)
    values: dict = {"homer": homer}
    values.update(fields)
    country = Mmsi.country(fields.get("mmsi"))
    if country is not None and country < protocols.COUNTRY.low:
        raise CodingError("mmsi", "starts with %03d, but a vessel's starts with its country, 100 to 999" % country)
    if country is not None and _pack(protocols.COUNTRY, values.setdefault("country", country), protocol) != country:
        raise CodingError("country", "is %s, but the MMSI starts with %03d" % (values["country"], country))
    if "mmsi" in fields:  # first, or a slip in it would be reported as a missing country
        _pack(Mmsi("mmsi", 0, 20), fields["mmsi"], protocol)
    for name in fields:
        if name in _NAMED and name not in protocol.names and name not in _OPTIONS:
            raise _no_place(name, protocol, "")
    frame = bytearray(layouts.LONG_BYTES)
    for field, value in protocol.marks:
        put(frame, field, value)
    for kind in protocol.fields:
        if values.get(kind.name, kind.default) is None:
            raise CodingError(kind.name, "is missing; %s takes %s" % (protocol.name, _choices(protocol)))
        put(frame, kind.field, _pack(kind, values.get(kind.name, kind.default), protocol))
    if layouts.is_test(frame) and "test" not in protocol.name:
        raise CodingError("serial", "makes bits 43-66 all ones, which is the test protocol; choose another")
    return frame, protocol


def _from_hex_id(fields: dict) -> tuple[bytearray, Protocol]:
    """Named fields may stand beside an ID, but only to repeat it: it is what gets registered."""
    typed = shown(fields["hex_id"])
    hex_id = hex_digits(fields["hex_id"])
    if len(hex_id) != 15:
        count = ", not %d" % len(hex_id) if hex_id else ""
        quotes = "" if isinstance(fields["hex_id"], str) else " in quotes"
        raise CodingError("hex_id", "is %s, but an ID is 15 hex digits%s%s" % (typed, quotes, count))
    try:
        Encoder(hex_id)
    except ValueError as error:
        raise CodingError("hex_id", "is %s, but %s" % (typed, error))
    frame = layouts.frame_of(hex_id)
    first = protocols.protocol_of(frame)
    if not first:
        raise CodingError("hex_id", "is %s, but its serial type (bits 40-42) is spare" % typed)
    if "protocol" in fields and _rows_named(fields["protocol"])[0].name != first.name:
        raise CodingError("protocol", "is %s, but hex_id %s is %s" % (shown(fields["protocol"]), hex_id, first.name))
    protocol = _row_of(frame, fields)
    held = protocol.read(frame)
    for kind in protocol.fields:
        if kind.name in fields and _pack(kind, fields[kind.name], protocol) != get(frame, kind.field):
            raise CodingError(
                kind.name,
                'is %s, but hex_id %s holds %s; to change it, drop the ID and give protocol = "%s" with %s'
                % (shown(fields[kind.name]), hex_id, held[kind.name], protocol.name, ", ".join(protocol.names)),
            )
    if Mmsi.country(fields.get("mmsi")) not in (None, held["country"]):
        raise CodingError("mmsi", "does not start with %s, the country of hex_id %s" % (held["country"], hex_id))
    return frame, protocol


def _user_options(options: dict, protocol: Protocol, automatic: bool | None, result: dict) -> None:
    float_free = protocol.name == "serial-epirb-float-free"
    if float_free or automatic is not None or "automatic" in options:
        result["automatic"] = flag(options, "automatic", float_free or bool(automatic))
    if float_free and not result["automatic"]:
        raise CodingError("automatic", "must be true for a float-free EPIRB (T.001 A2.9)")
    if "emergency" not in options:
        return
    if "national_bits" in options:
        raise CodingError("national_bits", "and emergency both need bits 109-112; give one of them")
    if protocols.is_maritime(protocol):
        result["emergency"] = _pack(protocols.MARITIME_EMERGENCIES, options["emergency"], protocol)
        return
    words = set(upper_text(options["emergency"]).lower().replace(",", " ").replace("+", " ").split())
    if not words or words - set(protocols.OTHER_EMERGENCIES):
        allowed = '"unspecified", or any of fire, medical and disabled, as in "fire+medical"'
        raise CodingError("emergency", "is %s, but %s holds %s" % (shown(options["emergency"]), protocol.name, allowed))
    result["emergency"] = sum(protocols.OTHER_EMERGENCIES[word] for word in words)


def _rls_options(options: dict, protocol: Protocol, test: bool, result: dict) -> None:
    result["rlm_type1"] = flag(options, "rlm_type1", True)
    result["rlm_type2"] = flag(options, "rlm_type2", False)
    if not (result["rlm_type1"] or result["rlm_type2"]):
        raise CodingError("rlm_type1", "and rlm_type2 are both false, but one must be true (T.001 A3.3.7.2)")
    result["rls_provider"] = _pack(protocols.RLS_PROVIDERS, options.get("rls_provider", "galileo"), protocol)
    if result["rls_provider"] != 0b01 and not test:
        raise CodingError("rls_provider", 'must be "galileo" outside the RLS test protocol (T.001 A3.3.7.2)')


def _rows_named(name: object) -> list[Protocol]:
    wanted = upper_text(name).lower().replace("_", "-").replace(" ", "-")
    rows = [protocol for protocol in TABLE if protocol.name == wanted]
    if not rows:
        raise CodingError("protocol", "is %s, but must be one of %s" % (shown(name), ", ".join(PROTOCOLS)))
    return rows


def _row_of(frame: bytearray, fields: dict) -> Protocol:
    """The frame's protocol; where its bits can be named in two ways, the way that `fields` names them."""
    rows = [row for row in TABLE if row.fits(frame)]
    return _best_row([row for row in rows if row.marks == rows[0].marks], fields)


def _best_row(rows: list[Protocol], fields: dict) -> Protocol:
    """The first of those that take the most of the fields given."""
    return max(rows, key=lambda row: sum(name in fields for name in row.names))


def _pack(kind: Number, value: object, protocol: Protocol) -> int:
    try:
        return kind.pack(value)
    except Unfit as allowed:
        flags = "true, false or " if isinstance(kind, Choice) and kind.words[0] == "none" else ""
        raise CodingError(kind.name, "is %s, but %s holds %s%s" % (shown(value), protocol.name, flags, allowed))


def flag(fields: dict, name: str, default: bool) -> bool:
    value = fields.get(name, default)
    if not isinstance(value, bool):
        raise CodingError(name, "is %s, but must be true or false" % shown(value))
    return value


def _no_place(name: str, protocol: Protocol, family: str) -> CodingError:
    if family == "user_location" and "user" in _OPTIONS.get(name, ()):
        return CodingError(name, "has no place beside a position; for the short message, set long = false")
    return CodingError(name, "has no place in this coding; %s takes %s" % (protocol.name, _choices(protocol)))


def _choices(protocol: Protocol) -> str:
    return "; or ".join(", ".join(row.names) for row in TABLE if row.name == protocol.name)


def shown(value: object) -> str:
    """A value as TOML writes it, cut short."""
    if isinstance(value, str):
        return value if only(value, DIGITS) and len(value) < 20 else repr(value[:60]).replace("'", '"')
    if isinstance(value, (int, float)):
        return str(value).lower() if abs(value) < 1 << 128 else "out of range"
    return "a " + type(value).__name__
