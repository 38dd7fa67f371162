"""The NMEA sentences that a simulated receiver sends."""

from functools import lru_cache, reduce
from operator import xor

from beacon406.position import MAS_PER_DEGREE, Position


def sentence(body: str) -> bytes:
    return b"$%s*%02X\r\n" % (body.encode(), _checksum(body))


def epoch(position: Position, utc_ms: int, hdop: float) -> bytes:
    """An RMC and a GGA."""
    time, check = _time(utc_ms)
    template, rmc_check, gga_check = _template(position, hdop)
    return template % (time, rmc_check ^ check, time, gga_check ^ check)


def rmc(position: Position, utc_ms: int) -> bytes:
    return epoch(position, utc_ms, 1.0).splitlines(True)[0]


def gga(position: Position, utc_ms: int, hdop: float) -> bytes:
    return epoch(position, utc_ms, hdop).splitlines(True)[1]


def rlm(hex_id: str, utc_ms: int, test: bool) -> bytes:
    """A test RLM, or a Type-1 acknowledgement."""
    return sentence(f"GARLM,{hex_id},{_time(utc_ms)[0].decode()},{'F,0000' if test else '1,8000'}")


def _checksum(text: str) -> int:
    return reduce(xor, text.encode())


_PAIR_CHECKS = [_checksum(f"{number:02}") for number in range(100)]


def _time(utc_ms: int) -> tuple[bytes, int]:
    """The field, and its share of a checksum."""
    pairs = h, m, s, cs = utc_ms // 3_600_000, utc_ms // 60_000 % 60, utc_ms // 1000 % 60, utc_ms % 1000 // 10
    checks = _PAIR_CHECKS
    return b"%02d%02d%02d.%02d" % pairs, checks[h] ^ checks[m] ^ checks[s] ^ checks[cs] ^ ord(".")


@lru_cache(maxsize=2)
def _template(position: Position, hdop: float) -> tuple[bytes, int, int]:
    """An epoch but for its time, which is all that changes from second to second, and its two checksums so far."""
    place = f"{_angle(position.latitude_mas, 2, 'NS')},{_angle(position.longitude_mas, 3, 'EW')}"
    altitude = "" if position.altitude_cm is None else f"{position.altitude_cm / 100:.2f}"
    rmc, gga = f"GNRMC,%s,A,{place},0.0,,010126,,,A", f"GNGGA,%s,{place},1,12,{hdop:.2f},{altitude},M,,M,,"
    return f"${rmc}*%02X\r\n${gga}*%02X\r\n".encode(), _checksum(rmc % ""), _checksum(gga % "")


def _angle(mas: int, degree_digits: int, hemispheres: str) -> str:
    degrees, rest = divmod(abs(mas), MAS_PER_DEGREE)
    minutes, fraction = divmod(-(-rest * 1000 // 6), 10**7)  # rounded up, as the parser cuts down
    return f"{degrees:0{degree_digits}}{minutes:02}.{fraction:07},{hemispheres[mas < 0]}"
