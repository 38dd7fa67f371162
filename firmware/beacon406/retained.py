"""What a beacon keeps in the six words of RAM that outlive a watchdog reset, but not a loss of power.

Writing them wears nothing, so they are up to two seconds old where the store may be minutes old or unwritable. A
position can be kept only here: after a loss of power its age is unknown.
"""

from .position import Position

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .board import RetainingBoard
    from .counters import Counters

_MARK, _STATE, _LATITUDE, _LONGITUDE, _ALTITUDE, _AGE = 0, 1, 2, 3, 4, 5
_WARM = 0x2406_0001
_QUIET_UNIT_MS = 128
_LONGEST_QUIET = (1 << 17) - 1
_LOWEST_CM = 1 << 27  # added to an altitude, so that 0 can stand for none
_UNSEEN_S = 6  # from the last `keep` to the next boot: the loop's sleep, the watchdog's time-out and the start


class Retained:
    def __init__(self, board: "RetainingBoard") -> None:
        self._put, self._get = board.retain, board.retained
        self._position: Position | None = None

    def recall(self, counters: "Counters") -> bool:
        """Bring the counters up to date. False after a loss of power."""
        if self._get(_MARK) != _WARM:
            return False
        state = self._get(_STATE)
        quiet_ms = (state >> 13) * _QUIET_UNIT_MS
        counters.recover(state & 63, bool(state >> 6 & 1), state >> 7 & 15, state >> 11 & 3, quiet_ms)
        return True

    def position(self) -> tuple[Position, int, bool] | None:
        """After `recall`: the position, its age in ms, and whether it is the internal receiver's."""
        age, altitude = self._get(_AGE), self._get(_ALTITUDE)
        if not age:
            return None
        altitude_cm = (altitude >> 1) - _LOWEST_CM if altitude >> 1 else None
        position = Position(_angle(self._get(_LATITUDE)), _angle(self._get(_LONGITUDE)), altitude_cm)
        return position, (age - 1 + _UNSEEN_S) * 1000, bool(altitude & 1)

    def keep(self, counters: "Counters", quiet_ms: int, position: Position | None, age_ms: int, internal: bool) -> None:
        put = self._put
        state = min(quiet_ms // _QUIET_UNIT_MS, _LONGEST_QUIET) << 2 | counters.recent_burst
        put(_STATE, ((state << 4 | counters.cancellations) << 1 | counters.crashed) << 6 | counters.triggers)
        if position and position is not self._position:
            self._position, altitude_cm = position, position.altitude_cm
            put(_AGE, 0)  # a reset must not find half of a position
            put(_LATITUDE, _word(position.latitude_mas))
            put(_LONGITUDE, _word(position.longitude_mas))
            known = altitude_cm is not None and abs(altitude_cm) < _LOWEST_CM
            put(_ALTITUDE, ((altitude_cm or 0) + _LOWEST_CM if known else 0) << 1 | internal)
        put(_AGE, age_ms // 1000 + 1 if position else 0)
        put(_MARK, _WARM)


def _word(mas: int) -> int:
    """The sign takes the last bit. No rounding of T.001 turns on an odd milliarcsecond."""
    return abs(mas) & ~1 | (mas < 0)


def _angle(word: int) -> int:
    return -(word & ~1 or 1) if word & 1 else word
