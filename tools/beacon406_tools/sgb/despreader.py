"""From a place in the PRN to every bit of a burst, its timing and its phase."""

from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage

from .baseband import Stretch
from .chips import BITS, CHIPS_PER_BIT, prn
from .clock import Clock, Marks, fit
from .search import Lock

_MIDDLES = (np.arange(BITS) + 0.5) * CHIPS_PER_BIT - 0.5  # each bit's middle chip
_REACHES = (3, 10, 35, BITS, BITS)  # bits either side of the lock; each fit predicts the next to a fraction of a chip
_SPACING = 0.25  # chips, from prompt to early and to late
_PRESENT = 3  # times the amplitude that the wrong chips would give


class Despread(NamedTuple):
    clock: Clock
    marks: Marks
    sums: np.ndarray  # a row for each channel, of each bit's mean chip with the carrier's phase taken out
    present: np.ndarray  # which of those bits are there
    phases: np.ndarray  # of the carrier at each, to within π
    hertz: float  # which was taken out first


class _Correlator:
    def __init__(self, stretch: Stretch, self_test: bool) -> None:
        self._stretch = stretch
        self._signs = (1 - 2 * prn(self_test).astype(np.float32)).reshape(2, BITS, CHIPS_PER_BIT)
        self.values = stretch.matched

    def chips(self, clock: Clock, channel: int, bits: np.ndarray, late: float = 0) -> np.ndarray:
        """A row for each bit, of the signal at the middle of each chip, times that chip."""
        numbers = bits[:, None] * CHIPS_PER_BIT + np.arange(CHIPS_PER_BIT) + (0.5 + late)
        places = (clock.time_s(channel, numbers) - self._stretch.start_s) * self._stretch.rate_hz
        whole = places.astype(int).clip(0, len(self.values) - 2)
        before, after = self.values[whole], self.values[whole + 1]
        part = (places - whole).clip(0, 1).astype(np.float32)
        return (before + (after - before) * part) * self._signs[channel, bits]

    def sums(self, clock: Clock, bits: np.ndarray, late: float = 0) -> np.ndarray:
        return np.array([self.chips(clock, channel, bits, late).mean(axis=1) for channel in (0, 1)], complex)


def despread(stretch: Stretch, lock: Lock) -> Despread | str:
    """Or what is wrong, if a channel cannot be followed."""
    correlator = _Correlator(stretch, lock.self_test)
    away = abs(_MIDDLES - lock.clock.middle) / CHIPS_PER_BIT
    pulled = _pull_in(correlator, lock.clock, np.flatnonzero(away <= _REACHES[0]))
    if isinstance(pulled, str):
        return pulled
    clock, hertz = pulled
    turns = (hertz / stretch.rate_hz * np.arange(len(stretch.matched)) % 1).astype(np.float32) * np.float32(-2 * np.pi)
    correlator.values = stretch.matched * (np.cos(turns) + 1j * np.sin(turns))
    result: Despread | str = "the chips could not be followed"
    for reach in _REACHES:
        bits = np.flatnonzero(away <= reach)
        early, prompt, late = (correlator.sums(clock, bits, shift) for shift in (-_SPACING, 0, _SPACING))
        close = away[bits] <= _REACHES[0]
        strengths = np.percentile(abs(prompt[:, close]), 75, axis=1, keepdims=True)
        present = abs(prompt) > 0.4 * strengths
        if present.sum(axis=1).min() < 2:
            break
        phases = np.array([_phases(row) for row in prompt])
        own_phases = phases + np.angle((prompt * np.exp(-1j * phases)) ** 2) / 2  # without the smoothing
        early, prompt, late = (np.real(sums * np.exp(-1j * phases)) for sums in (early, prompt, late))
        early, late = early * np.sign(prompt), late * np.sign(prompt)
        curvature = np.sum((2 * abs(prompt) - early - late) * present, axis=1) / present.sum(axis=1)
        if curvature.min() <= 0:
            break
        errors = (_SPACING / 2 * (late - early) / curvature[:, None]).clip(-0.5, 0.5)
        channels, places = np.nonzero(present)
        chips = _MIDDLES[bits[places]]
        marks = Marks(channels, chips, clock.time_s(channels, chips + errors[present]))
        clock = fit(marks, bent=bool(np.ptp(places) > 40))[0]
        if reach == BITS:
            result = Despread(clock, marks, prompt, present, own_phases, hertz)
    return result


def _pull_in(correlator: _Correlator, clock: Clock, bits: np.ndarray) -> tuple[Clock, float] | str:
    """Each channel's timing to an eighth of a chip, and the carrier to about 10 Hz."""
    shifts, size = np.arange(-1.5, 1.6, 0.25), 8 * CHIPS_PER_BIT
    lates, spectra = [], []
    for channel, name in enumerate("IQ"):
        chips = np.array([correlator.chips(clock, channel, bits, shift) for shift in shifts])
        power = np.square(abs(np.asarray(fft.fft(chips, size))), dtype=float).sum(axis=1)
        row = power.max(axis=1).argmax()
        if power[row].max() <= _PRESENT**2 * power[row].mean():
            return f"the {name} channel does not follow its PRN"
        lates.append(float(shifts[row]) * clock.period_s)
        spectra.append(power[row])
    hertz = float(fft.fftfreq(size, clock.period_s)[np.argmax(spectra[0] + spectra[1])])
    return clock._replace(middle_s=clock.middle_s + lates[0], lag_s=clock.lag_s + lates[1] - lates[0]), hertz


def _phases(sums: np.ndarray) -> np.ndarray:
    """Squaring takes the bits out, and leaves twice the carrier's phase."""
    squares = sums**2
    turning = np.angle(np.sum(squares[1:] * squares[:-1].conj())) * np.arange(len(sums))
    steady = ndimage.convolve1d(squares * np.exp(-1j * turning), [1, 2, 3, 2, 1], mode="constant")
    return (np.unwrap(np.angle(steady)) + turning) / 2
