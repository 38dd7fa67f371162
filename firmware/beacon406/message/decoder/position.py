"""The position in a frame (T.001 A3.3.1, A3.2). Any coarse position is taken, not only the nearest."""

from ...bits import get
from ...position import Position
from ..layouts import Layout
from .reading import Reading

# name, bits of degrees, limit in degrees, hemispheres
_AXES = (("latitude", 7, 90, "NS"), ("longitude", 8, 180, "EW"))


def dms(seconds: int) -> str:
    return "%d°%02d'%02d\"" % (seconds // 3600, seconds // 60 % 60, seconds % 60)


def read_position(reading: Reading, layout: Layout, has_offsets: bool = True) -> None:
    coarse = reading.value(layout.coarse)
    if coarse is None:
        return
    angles = [_coarse(reading, layout, axis) for axis in (0, 1)]
    offsets = None
    if has_offsets and layout.offsets and reading.value(layout.offsets) is not None:
        offsets = _offsets(reading, layout.offsets, layout.no_offsets)
    if coarse == layout.no_coarse:
        if offsets and layout.offsets:
            reading.fault(layout.offsets, "the offsets mean nothing: the coarse position is the default")
        return

    mas = []
    for axis, (name, _, limit, _) in enumerate(_AXES):
        angle = angles[axis]
        if not angle:
            reading.fault(layout.coarse, "the %s is impossible, so there is no position" % name)
            return
        sign, seconds = angle
        if offsets and layout.offsets:
            seconds += offsets[axis]
            if seconds > limit * 3600:
                reading.fault(layout.offsets, "the %s is impossible with its offset, so there is no position" % name)
                return
        mas.append(sign * seconds * 1000)
    reading.position = Position(mas[0], mas[1])
    if offsets and max(abs(offset) for offset in offsets) > layout.step_s // 2 + 2:
        reading.notes.append("the coarse position is not the nearest, as beacons from before 2011 may send it")
    if layout.offsets and not offsets:
        reading.coarse_only = True
        reading.notes.append("coarse position only, in steps of %d minutes" % (layout.step_s // 60))


def _coarse(reading: Reading, layout: Layout, axis: int) -> tuple[int, int] | None:
    """The sign and the seconds of one axis, if they are possible."""
    name, degree_bits, limit, hemispheres = _AXES[axis]
    first = layout.coarse[0] + axis * (8 + layout.step_bits)
    negative = get(reading.bits, (first, 1))
    degrees = get(reading.bits, (first + 1, degree_bits))
    fraction = get(reading.bits, (first + 1 + degree_bits, layout.step_bits)) * layout.step_s
    seconds = degrees * 3600 + fraction
    possible = fraction < 3600 and seconds <= limit * 3600
    meaning = "%d°%02d' %s%s" % (degrees, fraction // 60, hemispheres[negative], "" if possible else ", impossible")
    if get(reading.bits, layout.coarse) == layout.no_coarse:
        meaning = "default: no position"
    reading.add((first, 1 + degree_bits + layout.step_bits), "coarse " + name if layout.offsets else name, meaning)
    return (1 - 2 * negative, seconds) if possible else None


def _offsets(reading: Reading, field: tuple[int, int], default: int) -> list[int] | None:
    """Both offsets in signed seconds, if they are there and possible."""
    width, offsets = field[1] // 2, []
    is_default = get(reading.bits, field) == default
    for axis in (0, 1):
        first = field[0] + axis * width
        plus = get(reading.bits, (first, 1))
        minutes = get(reading.bits, (first + 1, width - 5))
        seconds = get(reading.bits, (first + width - 4, 4)) * 4
        meaning = "%s%d'%02d\"" % ("-+"[plus], minutes, seconds)
        if minutes <= 30 and seconds < 60:
            offsets.append((2 * plus - 1) * (minutes * 60 + seconds))
        else:
            meaning = "default" if is_default else meaning + ", impossible"
        reading.add((first, width), _AXES[axis][0] + " offset", meaning)
    if len(offsets) == 2:
        return offsets
    if not is_default:
        reading.fault(field, "an offset is impossible, so neither is used")
    return None
