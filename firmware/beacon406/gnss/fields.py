"""NMEA 0183 fields as integers. Each function raises ValueError, naming the field, on one that is malformed."""

from ..position import MAS_PER_DEGREE


def _decimal(field: bytes, name: str) -> tuple[bytes, bytes, bytes]:
    whole, _, fraction = parts = field.partition(b".")
    if not whole.isdigit() or (fraction and not fraction.isdigit()):
        raise ValueError(name)
    return parts


def angle_mas(field: bytes, hemisphere: bytes, latitude: bool) -> int:
    name = "bad latitude" if latitude else "bad longitude"
    whole, _, fraction = _decimal(field, name)
    degrees_minutes = int(whole)
    minutes = degrees_minutes % 100
    # The checksum is blind to two swapped characters; the width is not. Some receivers pad latitudes to five digits.
    if minutes > 59 or not (len(whole) == 5 or (latitude and len(whole) == 4)):
        raise ValueError(name)
    mas = degrees_minutes // 100 * MAS_PER_DEGREE + minutes * 60_000
    if fraction and (digits := int(fraction)):
        places = len(fraction) - 4  # 0.0001 minutes is 6 mas; the floor is exact for any number of digits
        mas += (digits * 6 // 10**places or 1) if places > 0 else digits * 6 * 10**-places
    if mas <= (90 if latitude else 180) * MAS_PER_DEGREE:
        if hemisphere == (b"N" if latitude else b"E"):
            return mas
        if hemisphere == (b"S" if latitude else b"W"):
            return -mas
    raise ValueError(name)


def utc_ms(field: bytes) -> int:
    """Milliseconds since midnight."""
    whole, _, fraction = _decimal(field, "bad time")
    hhmmss = int(whole)
    hours, minutes, seconds = hhmmss // 10_000, hhmmss // 100 % 100, hhmmss % 100
    if len(whole) != 6 or hours > 23 or minutes > 59 or seconds > 60:
        raise ValueError("bad time")
    ms = ((hours * 60 + minutes) * 60 + seconds) * 1000
    return ms + int(fraction) * 1000 // 10 ** len(fraction) if fraction else ms


def hundredths(field: bytes, name: str) -> int | None:
    """A signed decimal times 100, rounded up, or None for an empty field."""
    if not field:
        return None
    negative = field[0] == 0x2D
    whole, _, fraction = _decimal(field[1:] if negative or field[0] == 0x2B else field, name)
    scaled = int(whole + fraction) * 100
    return -((scaled if negative else -scaled) // 10 ** len(fraction))
