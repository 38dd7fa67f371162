"""The NMEA sentences that a simulated receiver sends."""

from functools import lru_cache, reduce
from operator import xor

from beacon406.position import MAS_PER_DEGREE, Position


def sentence(body: str) -> bytes:
    return b"$%s*%02X\r\n" % (body.encode(), reduce(xor, body.encode()))


def rmc(position: Position, utc_ms: int) -> bytes:
    return sentence(f"GNRMC,{_time(utc_ms)},A,{_place(position)},0.0,,010126,,,A")


def gga(position: Position, utc_ms: int, hdop: float) -> bytes:
    altitude = "" if position.altitude_cm is None else f"{position.altitude_cm / 100:.2f}"
    return sentence(f"GNGGA,{_time(utc_ms)},{_place(position)},1,12,{hdop:.2f},{altitude},M,,M,,")


def rlm(hex_id: str, utc_ms: int, test: bool) -> bytes:
    """A test RLM, or a Type-1 acknowledgement."""
    return sentence(f"GARLM,{hex_id},{_time(utc_ms)},{'F,0000' if test else '1,8000'}")


@lru_cache(maxsize=2)
def _time(utc_ms: int) -> str:
    return f"{utc_ms // 3_600_000:02}{utc_ms // 60_000 % 60:02}{utc_ms // 1000 % 60:02}.{utc_ms % 1000 // 10:02}"


@lru_cache(maxsize=2)
def _place(position: Position) -> str:
    return f"{_angle(position.latitude_mas, 2, 'NS')},{_angle(position.longitude_mas, 3, 'EW')}"


def _angle(mas: int, degree_digits: int, hemispheres: str) -> str:
    degrees, rest = divmod(abs(mas), MAS_PER_DEGREE)
    minutes, fraction = divmod(-(-rest * 1000 // 6), 10**7)  # rounded up, as the parser cuts down
    return f"{degrees:0{degree_digits}}{minutes:02}.{fraction:07},{hemispheres[mas < 0]}"
