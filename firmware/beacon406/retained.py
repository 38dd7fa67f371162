"""What a beacon keeps in the six words of RAM that outlive a watchdog reset, but not a loss of power.

Writing them wears nothing, so they are a few seconds old where the store may be minutes old or unwritable. A
position can be kept only here: after a loss of power its age is unknown.
"""

from .counters import MOST_RETAINED_BURSTS, Counters
from .gnss.nmea import Fix

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .board import RetainingBoard

# The words, each from its top bit. An angle's lowest bit is its sign.
_MARK = 0  # 13 bits that a loss of power clears; the fix's second of the day
_STATE = (
    1  # 6 of seconds active; 11 of quiet; 2 for the last burst's kind; 4 of cancellations; the crash; 6 of triggers
)
_LATITUDE = 2
_LONGITUDE = 3
_ALTITUDE = 4  # and 1 bit for the source
_AGE = 5  # 1 bit of stage; 7 of bursts; 22 for one more than the fix's age in seconds, or 0 for no fix
_WARM = 0x1406
_UTC_BITS = 17
_NO_UTC = (1 << _UTC_BITS) - 1
_QUIET_UNIT_MS = 128
_LONGEST_QUIET = (1 << 11) - 1
_LONGEST_ACTIVE_S = 63  # longer than any wait for a first burst
_AGE_BITS = 22
_LOWEST_CM = 1 << 27  # added to an altitude, so that 0 can stand for none
_UNSEEN_S = 9  # within 5, from the last `keep` to the next boot: the wait for the next, the watchdog, and the start


class Retained:
    def __init__(self, board: "RetainingBoard") -> None:
        self._put, self._get = board.retain, board.retained
        self._fix: Fix | None = None
        self._utc_s = _NO_UTC

    def recall(self, counters: Counters) -> bool:
        """Bring the counters up to date. False after a loss of power."""
        if self._get(_MARK) >> _UTC_BITS != _WARM:
            return False
        state, phase = self._get(_STATE), self._get(_AGE) >> _AGE_BITS
        counters.recover(state & 63, bool(state >> 6 & 1), state >> 7 & 15, phase >> 7, phase & 127, state >> 24)
        kind = state >> 11 & 3
        counters.record_burst(kind, kind and (state >> 13 & _LONGEST_QUIET) * _QUIET_UNIT_MS)
        return True

    def position(self) -> tuple[Fix, int, bool] | None:
        """After `recall`: the fix, its age in ms, and whether it is the internal receiver's."""
        age, altitude, utc_s = self._get(_AGE) % (1 << _AGE_BITS), self._get(_ALTITUDE), self._get(_MARK) & _NO_UTC
        if not age:
            return None
        altitude_cm = (altitude >> 1) - _LOWEST_CM if altitude >> 1 else None
        fix = Fix(_angle(self._get(_LATITUDE)), _angle(self._get(_LONGITUDE)), altitude_cm)
        fix.utc_ms = None if utc_s == _NO_UTC else utc_s * 1000
        return fix, (age - 1 + _UNSEEN_S) * 1000, bool(altitude & 1)

    def keep(
        self, counters: Counters, quiet_ms: int, active_s: int, fix: Fix | None, age_ms: int, internal: bool
    ) -> None:
        put, quiet = self._put, quiet_ms // _QUIET_UNIT_MS
        state = (active_s if active_s < _LONGEST_ACTIVE_S else _LONGEST_ACTIVE_S) << 11
        state = (state | (quiet if quiet < _LONGEST_QUIET else _LONGEST_QUIET)) << 2 | counters.recent_burst
        bursts = counters.bursts
        phase = (counters.stage << 7 | (bursts if bursts < MOST_RETAINED_BURSTS else MOST_RETAINED_BURSTS)) << _AGE_BITS
        put(_STATE, ((state << 4 | counters.cancellations) << 1 | counters.crashed) << 6 | counters.triggers)
        if fix and fix is not self._fix:
            put(_AGE, phase)  # a reset must not find half of a position
            put(_LATITUDE, _word(fix.latitude_mas))
            put(_LONGITUDE, _word(fix.longitude_mas))
            cm = fix.altitude_cm
            put(_ALTITUDE, (0 if cm is None or abs(cm) >= _LOWEST_CM else cm + _LOWEST_CM) << 1 | internal)
            self._fix, self._utc_s = fix, _NO_UTC if fix.utc_ms is None else fix.utc_ms // 1000
        put(_AGE, phase | (age_ms // 1000 + 1 if fix else 0))
        put(_MARK, _WARM << _UTC_BITS | self._utc_s)


def _word(mas: int) -> int:
    """The sign takes the last bit. No rounding of T.001 turns on an odd milliarcsecond."""
    return abs(mas) & ~1 | (mas < 0)


def _angle(word: int) -> int:
    return -(word & ~1 or 1) if word & 1 else word
