"""The chip clock, from when each bit's chips came: its rate, its variation, and Q's lag (T.018 2.3.1.2, 2.3.3)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .burst import ChipBurst
from .chips import CHIP_RATE, CHIPS, CHIPS_PER_BIT, PREAMBLE_BITS

PREAMBLE_CHIPS = PREAMBLE_BITS * CHIPS_PER_BIT
_FEWEST_MARKS = 16
# Standard errors in each term's uncertainty. In noise the preamble's bend is many times its limit, so that only
# this keeps one of a long capture's bursts from failing by chance.
_SIGMAS = np.array([3.5, 3.5, 3.5, 5])

# A capture's sampling shifts what it shows, by a sum of ripples: the frequency in Hz and the amplitude in seconds
Ripples = Sequence[tuple[float, float]]


class Marks(NamedTuple):
    """One for each bit that was timed: chip number `chips` of `channels` began at `times_s`."""

    channels: np.ndarray
    chips: np.ndarray
    times_s: np.ndarray

    def where(self, chosen: np.ndarray) -> "Marks":
        return Marks(*(column[chosen] for column in self))


class Clock(NamedTuple):
    """Time as a parabola in the chip's number."""

    middle: float  # the chip that the terms count from
    middle_s: float
    period_s: float
    lag_s: float
    bend_s: float = 0.0

    def time_s(self, channel: "int | np.ndarray", chips: "float | np.ndarray") -> np.ndarray:
        away = np.subtract(chips, self.middle)
        return self.middle_s + channel * self.lag_s + away * (self.period_s + away * self.bend_s)


def fit(marks: Marks, bent: bool = True) -> tuple[Clock, np.ndarray]:
    """The clock, and the weight of each mark in each of its terms. `marks` holds both channels."""
    middle, origin_s = float(marks.chips.mean()), float(marks.times_s[0])
    away = (marks.chips - middle) / CHIPS
    weights = np.linalg.pinv(np.column_stack((np.ones_like(away), away, marks.channels, away**2 * bent)))
    weights /= [[1], [CHIPS], [1], [CHIPS**2]]
    first, *others = (weights @ (marks.times_s - origin_s)).tolist()
    return Clock(middle, origin_s + first, *others), weights


def measure_clock(burst: ChipBurst, marks: Marks, ripples: Ripples) -> None:
    """Over the whole burst, and over its preamble alone."""
    for prefix, part in (("", marks), ("preamble_", marks.where(marks.chips < PREAMBLE_CHIPS))):
        if np.bincount(part.channels, minlength=2).min() < _FEWEST_MARKS:
            continue
        clock, weights = fit(part)
        expected_s = clock.time_s(part.channels, part.chips)
        scatter_s = np.std(part.times_s - expected_s, ddof=len(weights))
        doubts = _SIGMAS * scatter_s * np.linalg.norm(weights, axis=1)
        for hertz, amplitude_s in ripples:
            # A ripple averages out over a bit, unless it keeps step with the chips.
            slip = hertz * clock.period_s
            kept = np.sinc(CHIPS_PER_BIT * (slip - round(slip)))
            whole_chips_s = clock.time_s(part.channels, part.chips.round()) - clock.middle_s
            doubts += amplitude_s * abs(kept * weights @ np.exp(2j * np.pi * hertz * whole_chips_s))
        rate = 1 / clock.period_s
        burst.record(f"{prefix}chip_rate", rate, doubts[1] * rate**2)
        burst.record(f"{prefix}chip_rate_variation", -2 * clock.bend_s * rate**3, 2 * doubts[3] * rate**3)
        if part is marks:
            burst.record("iq_offset_chips", clock.lag_s * rate, doubts[2] * rate)


def nominal(chip: float, time_s: float, rate: float = CHIP_RATE) -> Clock:
    """The clock of a sound burst whose I channel began that chip then."""
    return Clock(chip, time_s, 1 / rate, 0.5 / rate)
