"""When an ordinary beacon's distress bursts are due (T.001 2.2.1 and 4.5.6).

Every schedule has these members. `sent` counts its bursts so far, and is all that has to outlive a reset.
"""

from .intervals import ORDINARY, Intervals, Random

_G_SWITCH_MS = 5000  # within 15 s


class Schedule:
    minimum_ms = 47_600  # the repetition period's 47.5 s, and a margin
    last_change = 1  # from this many bursts on the count no longer matters, and is not worth a write
    restarts = False  # at each crash

    def __init__(self, random: Random) -> None:
        self._random = random
        self._intervals = Intervals(random, ORDINARY)

    def shuffle(self) -> None:
        self._intervals.shuffle()

    def first_ms(self, crash: bool) -> int:
        """The delay from activation."""
        return _G_SWITCH_MS if crash else self.minimum_ms + 100 + self._random.below(2500)

    def next_ms(self, sent: int) -> int:
        return self._intervals.next_ms()

    def least_ms(self, sent: int) -> int:
        """The shortest that `next_ms` may be at this point: what is waited after a reset."""
        return self.minimum_ms

    def rotating(self, sent: int) -> bool:
        """Whether the next burst carries an ELT(DT)'s rotating field."""
        return False
