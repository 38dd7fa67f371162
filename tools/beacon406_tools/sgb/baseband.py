"""One channel of an IQ capture at about eight samples a chip, whatever the capture's own rate."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from ..captures.samples import Samples
from .chips import CHIP_RATE

# The capture is filtered in overlapping pieces of 16 steps, of which the outer two are thrown away.
_STEP_S = 1 / 600
_STEPS, _KEPT = 16, 14
_STEP_OUT = 539  # 7 * 7 * 11: quick to transform, and odd, so that the output does not keep step with the chips
_FLAT_HZ, _STOP_HZ = 110_000, 150_000


class Stretch(NamedTuple):
    """Zero where the capture has ended."""

    start_s: float
    rate_hz: float
    wide: np.ndarray
    matched: np.ndarray  # through a half-sine filter, which suits root-raised-cosine chips almost as well

    def place(self, time_s: float) -> int:
        return int(np.clip(round((time_s - self.start_s) * self.rate_hz), 0, len(self.wide)))


class Baseband:
    """Moves `hertz`, to the nearest 40 Hz or so, to 0 Hz. The first stretch read gives the receiver's DC."""

    def __init__(self, samples: Samples, hertz: float) -> None:
        self.samples = samples
        self._step = int(fft.next_fast_len(round(samples.rate_hz * _STEP_S), real=True) or 0)
        size = _STEPS * self._step
        bin_hz = samples.rate_hz / size
        self._shift = round(hertz / bin_hz)
        self.hertz = self._shift * bin_hz
        self._dc: complex | None = None
        bins = np.arange(-int(_STOP_HZ / bin_hz), int(_STOP_HZ / bin_hz))
        self._bins = bins[(abs(bins + self._shift) < size // 2) & (abs(bins) < _STEPS * _STEP_OUT // 2)]
        offsets_hz = abs(self._bins * bin_hz)
        # Where the capture's own band ends first, a cliff would ring for longer than the overlap.
        inside_hz = samples.rate_hz / 2 - abs(self._bins + self._shift) * bin_hz
        slope = np.minimum((_STOP_HZ - offsets_hz) / (_STOP_HZ - _FLAT_HZ), inside_hz / 2000).clip(0, 1)
        self._wide = (np.sin(np.pi / 2 * slope) ** 2 * _STEP_OUT / self._step).astype(np.float32)
        cycles = offsets_hz / CHIP_RATE
        half_sine = np.pi / 4 * (np.sinc(cycles - 0.5) + np.sinc(cycles + 0.5))
        self._matched = (half_sine * (cycles < 1.5)).astype(np.float32)

    def read(self, start_s: float, end_s: float) -> Stretch:
        rate, step, size = self.samples.rate_hz, self._step, _STEPS * self._step
        firsts = range(round(start_s * rate), round(end_s * rate), _KEPT * step)
        spectra = np.zeros((len(firsts), _STEPS * _STEP_OUT), np.complex64)
        means = {}
        for row, first in enumerate(firsts):
            low = max(0, first - step)
            values = self.samples.read_iq(min(low, self.samples.count), first - step + size - low)
            if len(values):
                means[row] = mean = values.mean()
                piece = np.full(size, mean)
                piece[low - first + step :][: len(values)] = values
                spectra[row, self._bins] = np.asarray(fft.fft(piece))[self._bins + self._shift] * self._wide
        if self._dc is None and means:
            parts = np.array(list(means.values()))
            self._dc = complex(np.median(np.real(parts)), np.median(np.imag(parts)))
        for gain in self._wide[self._bins == -self._shift]:
            spectra[list(means), -self._shift] -= (self._dc or 0) * size * gain
        turns = [(first - step) * self._shift % size / size for first in firsts]
        spectra *= np.exp(-2j * np.pi * np.array(turns)).astype(np.complex64)[:, None]
        wide = _joined(spectra)
        spectra[:, self._bins] *= self._matched
        return Stretch(firsts.start / rate, rate * _STEP_OUT / step, wide, _joined(spectra))


def _joined(spectra: np.ndarray) -> np.ndarray:
    return np.asarray(fft.ifft(spectra))[:, _STEP_OUT:-_STEP_OUT].ravel()
