"""Random repetition periods of which every 18 in a row pass a laboratory's statistics (T.001 2.2.1).

Independent uniform draws fail more than one such window in four. So a draw is kept only if the window that it
completes passes. If none does, the period that is leaving the window is used again, which changes no statistic.
The periods stay all but uniform and independent, so two beacons drift apart as a random walk.
"""

_WINDOW = 18

# In ms, each inside its limit by a margin for a late wake-up: the mean; the greatest distance from it; the distance
# that a window must reach on both sides; how far a window's mean may stray; its least and greatest deviation.
ORDINARY = (50_000, 2400, 2100, 1200, 700, 1850)
DISTRESS_TRACKING = (28_500, 1460, 1340, 700, 830, 1400)
WIDE = (0, 4960, 4840, 2000, 2700, 4500)  # 5 s either side of a nominal period (T.001 4.5.10.3, T.018 2.2.1)


class Random:
    """Wichmann and Hill's generator, whose products fit a small integer."""

    def __init__(self) -> None:
        self._a = self._b = self._c = 1

    def stir(self, value: int) -> None:
        self._a = (self._a + value % 30268) % 30268 + 1
        self._b = (self._b + self.below(30306) + value // 30268) % 30306 + 1
        self._c = (self._c + self.below(30322)) % 30322 + 1

    def below(self, limit: int) -> int:
        """A whole number from 0 to `limit` - 1, for a limit up to 2^15."""
        self._a = self._a * 171 % 30269
        self._b = self._b * 172 % 30307
        self._c = self._c * 170 % 30323
        fraction = (self._a << 15) // 30269 + (self._b << 15) // 30307 + (self._c << 15) // 30323
        return (fraction & 0x7FFF) * limit >> 15


class Intervals:
    def __init__(self, random: Random, rule: tuple[int, int, int, int, int, int]) -> None:
        self._random = random
        self._rule = rule
        spread = rule[1]
        self._window = [2 * spread * i // (_WINDOW - 1) - spread for i in range(_WINDOW)]  # distances from the mean
        self._oldest = 0

    def shuffle(self) -> None:
        window = self._window
        for i in range(1, _WINDOW):
            j = self._random.below(i + 1)
            window[i], window[j] = window[j], window[i]

    def next_ms(self) -> int:
        mean, spread = self._rule[0], self._rule[1]
        window, at = self._window, self._oldest
        self._oldest = (at + 1) % _WINDOW
        leaving = window[at]
        window[at] = self._random.below(2 * spread + 1) - spread
        if not self._passes():
            window[at] = leaving + self._random.below(201) - 100
            if abs(window[at]) > spread or not self._passes():
                window[at] = leaving
        return mean + window[at]

    def _passes(self) -> bool:
        _, _, reach, stray, least, greatest = self._rule
        total = squares = 0
        for distance in self._window:
            total += distance
            squares += distance * distance
        mean = abs(total) // _WINDOW
        if mean > stray or min(self._window) > -reach or max(self._window) < reach:
            return False
        return least * least <= squares // _WINDOW - mean * mean <= greatest * greatest
