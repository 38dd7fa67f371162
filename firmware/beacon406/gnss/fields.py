"""The earlier home of these readers of NMEA fields. No board loads it."""

from .nmea import angle_mas, hundredths, utc_ms

__all__ = ("angle_mas", "hundredths", "utc_ms")
