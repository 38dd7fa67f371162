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

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Position) and self._place() == other._place()

    def __hash__(self) -> int:
        return hash(self._place())

    def __repr__(self) -> str:
        return "Position(%d, %d, %r)" % self._place()

    def _place(self) -> tuple[int, int, int | None]:
        return self.latitude_mas, self.longitude_mas, self.altitude_cm
