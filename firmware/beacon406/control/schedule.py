"""When an ordinary beacon's distress bursts are due (T.001 2.2.1 and 4.5.6)."""

from .intervals import ORDINARY, Intervals, Random

_G_SWITCH_MS = 5000  # within 15 s


class Schedule:
    minimum_ms = 47_600  # the repetition period's 47.5 s, and a margin
    rotating = False  # whether the burst that is due carries an ELT(DT)'s rotating field

    def __init__(self, random: Random) -> None:
        self._random = random
        self._intervals = Intervals(random, ORDINARY)

    def first_ms(self, resumed: bool, crashed: bool) -> int:
        """The delay from activation. After a reset it is the least allowed, as one burst may have been lost."""
        self._intervals.shuffle()
        if resumed:
            return self.minimum_ms
        return _G_SWITCH_MS if crashed else self.minimum_ms + 100 + self._random.below(2500)

    def next_ms(self) -> int:
        return self._intervals.next_ms()
