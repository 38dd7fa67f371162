"""One carrier of an IQ capture, moved to 0 Hz, without the receiver's DC spike."""

import numpy as np
from numpy import fft
from scipy import signal

from ..captures.samples import Samples
from .demodulator import fast_length
from .equaliser import Signal

_RATE_HZ = 96_000  # or up to twice that: wide enough for the mask and for 50 µs edges
_PIECE = 1 << 20


class Tuner:
    def __init__(self, samples: Samples, hertz: float, time_s: float) -> None:
        """`hertz` is within 60 Hz of a carrier that is on for 50 ms either side of `time_s`."""
        self.samples, self.hertz = samples, hertz
        self._dc = self._find_dc(time_s)
        near = self.read(time_s - 0.05, time_s + 0.05)
        size = fast_length(2 * near.rate_hz)
        offsets = fft.fftfreq(size, 1 / near.rate_hz)
        close = abs(offsets) < 60
        self.hertz += float(offsets[close][abs(fft.fft(near.values, size))[close].argmax()])

    def _raw(self, start_s: float, end_s: float) -> np.ndarray:
        first, last = (max(0, round(time * self.samples.rate_hz)) for time in (start_s, end_s))
        return self.samples.read_iq(min(first, self.samples.count), last - first)

    def _find_dc(self, time_s: float) -> complex:
        """From before the burst; or from under it, if the carrier is elsewhere; or from after it."""
        under = (-0.05, 0.05) if abs(self.hertz) > 75 else (0.56, 0.66)
        for start, end in ((-0.5, -0.4), (-0.3, -0.2), under):
            if len(values := self._raw(time_s + start, time_s + end)) > 0.01 * self.samples.rate_hz:
                return complex(np.average(values, weights=np.hanning(len(values))))
        return 0

    def read(self, start_s: float, end_s: float) -> Signal:
        """As much of that time as the capture holds."""
        rate = self.samples.rate_hz
        factor = max(1, int(rate // _RATE_HZ))
        first, last = (int(np.clip(round(time * rate), 0, self.samples.count)) for time in (start_s, end_s))
        step, margin = _PIECE // factor * factor, 12 * factor * (factor > 1)
        turn = -2j * np.pi * self.hertz / rate
        rotation = np.exp(turn * np.arange(min(step, last - first) + 2 * margin)).astype(np.complex64)
        pieces = [np.empty(0, complex)]
        for core in range(first, last, step):
            lead, length = min(margin, core // factor * factor), min(step, last - core)
            values = self.samples.read_iq(core - lead, lead + length + margin) - np.complex64(self._dc)
            values *= rotation[: len(values)]
            if factor > 1 and len(values):
                values = signal.resample_poly(values, 1, factor, window=("kaiser", 7))
            pieces.append(values[lead // factor : -(-(lead + length) // factor)] * np.exp(turn * (core - lead - first)))
        return Signal(np.concatenate(pieces), rate / factor, first / rate)
