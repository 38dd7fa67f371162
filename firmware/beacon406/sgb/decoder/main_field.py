"""The main field (T.018 Table 3.1), and the part of it that a Hex ID holds."""

from ...bits import get
from ...message.moffset import moffset
from ...position import Position
from .. import layout
from ..vessels import vessel_id_of
from .reading import Reading

_TITLES = {"elt": "ELT", "epirb": "EPIRB", "plb": "PLB", "elt_dt": "ELT(DT)", "system": "system beacon"}
_LABELS = {"mmsi": "MMSI", "ais": "AIS identity, last 4 digits", "operator_serial": "operator's serial number"}
_LARGEST = {"mmsi": 999_999_999, "ais": 9999}
# name, flag, magnitude, its default, limit in degrees, hemispheres
_AXES = (
    ("latitude", layout.SOUTH, layout.LATITUDE, layout.NO_LATITUDE, 90, "NS"),
    ("longitude", layout.WEST, layout.LONGITUDE, layout.NO_LONGITUDE, 180, "EW"),
)


def read_identity(reading: Reading, whole: bool = True) -> None:
    """`whole` is false for a 15 Hex ID, which ends 12 bits into the vessel ID."""
    frame = reading.bits
    hex_id = layout.hex_id_of(frame)
    reading.rls_id = hex_id[:15]
    reading.hex_id = hex_id if whole else reading.rls_id
    reading.country, reading.is_test = get(frame, layout.COUNTRY), bool(get(frame, layout.TEST))
    reading.name(layout.TAC, "tac", "type approval certificate", get(frame, layout.TAC))
    reading.serial = get(frame, layout.SERIAL)
    reading.name(layout.SERIAL, "serial", "serial number", reading.serial)
    reading.add(layout.COUNTRY, "country", "%03d" % reading.country)
    reading.add(layout.TEST, "test protocol", "yes" if reading.is_test else "no")
    vessel = vessel_id_of(frame)
    reading.name(layout.VESSEL_TYPE, "vessel_id", "vessel ID type", vessel.title if vessel else "spare")
    if not whole:
        reading.add((layout.VESSEL_ID[0], 12), "start of the vessel ID")
    elif not vessel:
        reading.add(layout.VESSEL_ID, "not defined")
        reading.notes.append("the vessel ID type is spare, so bits 94-137 have no meaning")
    else:
        for kind in vessel.kinds:
            bits, label = get(frame, kind.field), _LABELS.get(kind.name, kind.name.replace("_", " "))
            value = kind.unpack(bits)
            reading.name(kind.field, kind.name, label, value)
            if "?" in str(value) or (value != "none" and not kind.low <= bits <= _LARGEST.get(kind.name, bits)):
                reading.notes.append("the %s holds a code that T.018 does not define" % label)
        if vessel.spare[1]:
            reading.spare(vessel.spare, ones=bool(vessel.fill))
    if vessel and vessel.code == layout.SYSTEM_TESTING and not reading.is_test:
        reading.notes.append("the vessel ID type is system testing, which is invalid outside the test protocol")


def read_main_field(reading: Reading) -> None:
    frame = reading.bits
    read_identity(reading)
    reading.name(layout.HOMER, "homer", "homing signal", bool(get(frame, layout.HOMER)))
    reading.name(layout.RLS, "rls", "return link", bool(get(frame, layout.RLS)))
    _read_position(reading)
    kind = layout.BEACON_TYPES[get(frame, layout.BEACON_TYPE)]
    reading.protocol = reading.fields["beacon_type"] = (kind or "spare").replace("_", "-")
    reading.title = _TITLES.get(kind or "", "spare")
    reading.add(layout.BEACON_TYPE, "beacon type", reading.title)
    if not kind:
        reading.notes.append("the beacon type is spare")
    reading.family = "elt_dt" if kind == "elt_dt" else "rls" if reading.fields["rls"] else "general"
    if reading.family == "rls":
        reading.moffset = moffset(layout.hex_id_of(frame)[:15])
    reading.spare(layout.SPARE, ones=get(frame, layout.ROTATING_ID) != layout.CANCELLATION)


def _read_position(reading: Reading) -> None:
    frame, steps = reading.bits, []
    default = all(get(frame, size) == none for _, _, size, none, _, _ in _AXES)
    reading.fields["navigation"] = not (default and get(frame, layout.SOUTH) and get(frame, layout.WEST))
    for name, flag, size, _, limit, hemispheres in _AXES:
        negative, magnitude = get(frame, flag), get(frame, size)
        units = (magnitude * 100_000 + 16384) >> 15
        meaning = "%d.%05d° %s" % (units // 100_000, units % 100_000, hemispheres[negative])
        if default:
            meaning = "default: no capability" if negative else "default: no position"
        elif magnitude > limit << 15:
            meaning += ", impossible"
            reading.fault(size, "the %s is impossible, so there is no position" % name)
        else:
            steps.append((magnitude, 1 - 2 * negative))
        reading.add((flag[0], 1 + size[1]), name, meaning)
    if len(steps) == 2:
        reading.steps = (steps[0][0] * steps[0][1], steps[1][0] * steps[1][1])
        north, east = [sign * ((magnitude * 28125 + 128) >> 8) for magnitude, sign in steps]
        reading.position = Position(north, east)
