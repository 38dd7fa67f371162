"""A position in integers: a board's floats are too short to round one correctly."""

MAS_PER_DEGREE = 3_600_000


class Position:
    """Signed milliarcseconds, north and east positive; 180 degrees is under 2^30.

    Cut a finer angle's magnitude down to whole milliarcseconds, never round it: every tie of T.001 A3.3.1
    then falls on the same side as for the exact angle. Round a finer altitude up, for the same reason.
    """

    def __init__(self, latitude_mas: int, longitude_mas: int, altitude_cm: int | None = None) -> None:
        self.latitude_mas = latitude_mas
        self.longitude_mas = longitude_mas
        self.altitude_cm = altitude_cm
