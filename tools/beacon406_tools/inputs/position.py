"""Positions as people type them: signed decimals, or degrees, minutes and seconds with hemisphere letters."""

import re
from fractions import Fraction
from math import ceil

from beacon406.position import MAS_PER_DEGREE, Position

from ..errors import InputError, excerpt

MAX_CHARACTERS = 200
ALTITUDE_RANGE_M = (-1000, 100_000)
_EXAMPLE = "write it like 50.869,-1.2447 or 50 52 8 N, 1 14 40 W, with an altitude in metres last if there is one"
_SIGNS = str.maketrans(
    dict.fromkeys("\u00ba\u02da", "°")
    | dict.fromkeys("\u2032\u2019\u2018\u00b4`", "'")
    | dict.fromkeys("\u2033\u201d\u201c", '"')
    | dict.fromkeys("\u2212\u2013", "-")
)
_NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_DECIMAL = re.compile(rf"[+-]?{_NUMBER}(?:E[+-][0-9]{{1,2}})?")
_ANGLE = re.compile(
    rf"(?P<degrees>{_NUMBER})"
    rf"(?:(?:\ ?(?:°|:|DEG|D)\ ?|[ -])(?P<minutes>{_NUMBER})"
    rf"(?:(?:\ ?(?:'|:|MIN|M)\ ?|[ -])(?P<seconds>{_NUMBER})(?:\ ?(?:\"|SEC))?|\ ?(?:'|MIN|M))?|\ ?(?:°|DEG|D))?"
)
_RUN_TOGETHER = re.compile(r"([0-9]{2,3}?)([0-9]{2})([0-9]{2})?(\.[0-9]*)?")  # NMEA's ddmm.mm, or a chart's ddmmss
_LETTER = r"(?<![A-Z])[NSEW](?![A-Z])"
_LETTERS_FIRST = re.compile(rf"({_LETTER})(.+?)[ ,;/]*({_LETTER})([^,;]+)(?:[,;](.+))?")
_LETTERS_LAST = re.compile(rf"(.+?)({_LETTER})[ ,;/]*(.+?)({_LETTER})[ ,;]*(.+)?")


def parse_position(text: str) -> Position:
    """`LAT,LON[,ALTITUDE_M]`, in exact arithmetic."""
    try:
        if len(text) > MAX_CHARACTERS:
            raise ValueError(f"it is over {MAX_CHARACTERS} characters")
        cleaned = " ".join(text.translate(_SIGNS).upper().replace("''", '"').split()).strip("()[] ")
        cleaned = re.sub(r"NORTH|SOUTH|EAST|WEST", lambda word: word[0][0], cleaned)
        cleaned = re.sub(r"(M ?[0-9.]+)S(?= ?[NSEW](?![A-Z]))", r'\1"', cleaned)  # 12d34m56s N
        if ";" in cleaned:
            cleaned = cleaned.replace(",", ".")
        lettered = re.search(_LETTER, re.sub(r"(?<=[0-9])E[+-][0-9]", "", cleaned))
        latitude, longitude, altitude = _with_letters(cleaned) if lettered else _with_signs(cleaned)
        altitude_cm = None if altitude is None else parse_altitude_cm(altitude)
        return Position(_mas(latitude, "latitude", 90), _mas(longitude, "longitude", 180), altitude_cm)
    except ValueError as error:
        raise InputError(f"{excerpt(text)} is not a position: {error}") from None


def parse_altitude_cm(text: str) -> int:
    number = text.upper().strip().removesuffix("M").strip()
    low, high = ALTITUDE_RANGE_M
    if len(number) > MAX_CHARACTERS or not _DECIMAL.fullmatch(number) or not low <= Fraction(number) <= high:
        raise InputError(f"the altitude {excerpt(text.strip())} must be a number of metres, {low} to {high}")
    return ceil(Fraction(number) * 100)


def degrees(position: Position | None) -> tuple[float, float] | tuple[None, None]:
    """Latitude and longitude for JSON; seven places resolve a milliarcsecond."""
    if position is None:
        return None, None
    return round(position.latitude_mas / MAS_PER_DEGREE, 7), round(position.longitude_mas / MAS_PER_DEGREE, 7)


def format_position(position: Position) -> str:
    """Signed decimal degrees, as `parse_position` reads them."""
    return f"{position.latitude_mas / MAS_PER_DEGREE:.6f},{position.longitude_mas / MAS_PER_DEGREE:.6f}"


def _with_signs(text: str) -> tuple[Fraction, Fraction, str | None]:
    if re.fullmatch(r"[+-]?[0-9]+,[0-9]+(,? [+-]?[0-9]+,[0-9]+){1,2}", text):  # 50,869 -1,244
        text = re.sub(",? ", ";", text).replace(",", ".")
    parts = [part.strip() for part in re.split(";" if ";" in text else "," if "," in text else " ", text)]
    if "," in text and len(parts) > 2 and "." not in text and (len(parts) > 3 or re.match(r"[^,]*,[0-9]{4}", text)):
        raise ValueError("its commas are ambiguous; write decimal points, or put a semicolon between the angles")
    if len(parts) not in (2, 3) or (len(parts) == 3 and not re.search("[,;]", text) and "." not in parts[0]):
        raise ValueError(_EXAMPLE)
    return _signed(parts[0]), _signed(parts[1]), parts[2] if len(parts) == 3 else None


def _signed(text: str) -> Fraction:
    if _DECIMAL.fullmatch(text):
        if _RUN_TOGETHER.fullmatch(text.lstrip("+-")):
            raise ValueError(f"{text} looks like NMEA's degrees and minutes, which need N or S, and E or W")
        return Fraction(text)
    if not re.search("[°:D]", text):
        raise ValueError(_EXAMPLE)
    return -_angle(text[1:]) if text[0] == "-" else _angle(text.removeprefix("+"))


def _with_letters(text: str) -> tuple[Fraction, Fraction, str | None]:
    if re.search("[0-9]M ?[0-9.]+S", text):
        raise ValueError("s could be seconds or south; write ' and \" for minutes and seconds")
    if match := _LETTERS_FIRST.fullmatch(re.sub(r"^([^.,]+),([0-9][^.,]*,? [NSEW][^.,]+),(?=[0-9])", r"\1.\2.", text)):
        first_letter, first, second_letter, second, altitude = match.groups()
    elif match := _LETTERS_LAST.fullmatch(text):
        first, first_letter, second, second_letter, altitude = match.groups()
    else:
        raise ValueError("give a hemisphere letter to both angles or to neither")
    angles, together = {}, set()
    for letter, angle in ((first_letter, first.strip()), (second_letter, second.strip())):
        if angle.startswith(("-", "+")):
            raise ValueError("an angle has both a sign and a hemisphere letter; give one of them")
        angle = angle.strip(",; ").replace(",", ".")
        if parts := _RUN_TOGETHER.fullmatch(angle):
            angle = " ".join(filter(None, parts.groups()[:3])) + (parts[4] or "")
        together.add(bool(parts))
        angles[letter in "NS"] = _angle(angle) * (-1 if letter in "SW" else 1)
    if len(together) > 1:
        raise ValueError("only one angle is written as NMEA's degrees and minutes; write both like 0030.0,N,00115.0,W")
    if len(angles) != 2:
        raise ValueError("one angle needs N or S, and the other E or W")
    return angles[True], angles[False], altitude


def _angle(text: str) -> Fraction:
    match = _ANGLE.fullmatch(text)
    if not match:
        raise ValueError(_EXAMPLE)
    parts = [part for part in match.groups() if part]
    if any("." in part for part in parts[:-1]):
        raise ValueError("only the last of degrees, minutes and seconds may have a fraction")
    if any(Fraction(part) >= 60 for part in parts[1:]):
        raise ValueError("minutes and seconds must be under 60")
    return sum((Fraction(part) / 60**place for place, part in enumerate(parts)), Fraction())


def _mas(angle: Fraction, name: str, limit: int) -> int:
    if abs(angle) > limit:
        raise ValueError(f"{name} must be -{limit} to {limit} degrees")
    # A hair south or west of zero keeps its hemisphere.
    return int(angle * MAS_PER_DEGREE) or -(angle < 0)
