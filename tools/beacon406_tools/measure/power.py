"""A burst's power: its 90 % points and its rise (T.001 2.2.2, 2.3.2), and its spectrum against the mask (2.3.4)."""

from typing import NamedTuple

import numpy as np
from numpy import fft
from scipy import ndimage

from .burst import MASK, Burst
from .checks import Reading
from .demodulator import fast_length, to_working_rate
from .equaliser import Signal
from .tuner import Tuner

_PIECE_S = 0.3
_SETTLED_S = (0.008, 0.03)  # from the half-power point, where the power is taken to be steady
_RESOLUTION_HZ = 100
_MASK_REACH_HZ = 40_000


class _Edge(NamedTuple):
    time_s: float  # of the 90 % point, or of the capture's end
    ramp_s: float | None = None  # None: the carrier outlasts the capture
    uncertainty_s: float = 0.0


def measure_keying(burst: Burst, tuner: Tuner, first_s: float, last_s: float, level: float, noisy: bool) -> None:
    """Follow a carrier of power `level` outwards from a message's two ends, however long it lasts."""
    rise = _follow(tuner, first_s + 0.04, -1, level, noisy)
    fall = _follow(tuner, last_s - 0.04, 1, level, noisy)
    burst.on_air_s = fall.time_s - rise.time_s
    if rise.ramp_s is None:
        burst.start_s = min(burst.start_s, rise.time_s)
        return
    burst.start_s, burst.uncertainty["start_s"] = rise.time_s, rise.uncertainty_s
    burst.record("power_rise_ms", rise.ramp_s * 1e3, 2e3 * rise.uncertainty_s)
    if burst.frame:
        burst.record("preamble_ms", (first_s - rise.time_s) * 1e3, rise.uncertainty_s * 1e3 + 0.02)
    if fall.ramp_s is not None:
        burst.record("duration_ms", burst.on_air_s * 1e3, (rise.uncertainty_s + fall.uncertainty_s) * 1e3)


def _follow(tuner: Tuner, time_s: float, way: int, level: float, noisy: bool) -> _Edge:
    """`way` is +1 to go on from `time_s`, and -1 to go back."""
    threshold = None
    while True:
        piece = tuner.read(*sorted((time_s, time_s + way * _PIECE_S)))
        if len(piece.values) < 0.01 * piece.rate_hz:
            return _Edge(float(np.clip(time_s, 0, tuner.samples.duration_s)))
        if noisy:
            piece = Signal(*to_working_rate(piece.values, piece.rate_hz), piece.start_s)
        powers, times = abs(piece.values[::way]) ** 2, piece.times[::way]
        if threshold is None:
            threshold = powers[: round(0.03 * piece.rate_hz)].mean() - level / 2
        half = int(np.cumsum(powers - threshold).argmax())
        beyond_s = (len(powers) - half) / piece.rate_hz
        is_last = len(powers) < 0.99 * _PIECE_S * piece.rate_hz
        if beyond_s > 2 * _SETTLED_S[1] or (is_last and beyond_s > 4e-4):
            return _ramp(powers, times, half, piece.rate_hz, level)
        if is_last:
            return _Edge(float(times[-1]))
        time_s += way * (_PIECE_S - 4 * _SETTLED_S[1])


def _ramp(powers: np.ndarray, times: np.ndarray, half: int, rate_hz: float, level: float) -> _Edge:
    """Time an edge in samples that run from on to off, and pass half power at `half`."""
    near, far = (round(time * rate_hz) for time in _SETTLED_S)
    on, off = powers[max(0, half - far) : max(2, half - near)], powers[half + near : half + far]
    floor = off.mean() if len(off) > near else max(0, on.mean() - level)
    if not (height := on.mean() - floor) > 0:
        return _Edge(float(times[half]))
    # Smooth no more than the noise demands, then take the smoothing's own rise time back out.
    noise = float(on.std() / height)
    sloping = int((abs(powers[max(0, half - near) : half + near] - floor - height / 2) < 0.3 * height).sum())
    width = int(min(max((noise / 0.03) ** 2, sloping / 6 * (noise < 0.05)), far)) | 1
    smooth = ndimage.uniform_filter1d((powers - floor) / height, width, mode="nearest")
    high, low = np.flatnonzero(smooth[: half + 1] >= 0.9), half + np.flatnonzero(smooth[half:] <= 0.1)
    if not (len(high) and len(low)):
        return _Edge(float(times[half]))
    a, b = int(high[-1]), int(low[0])
    top = a + (smooth[a] - 0.9) / max(smooth[a] - smooth[min(a + 1, b)], 1e-9) * (a < b)
    bottom = b - (0.1 - smooth[b]) / max(smooth[max(b - 1, a)] - smooth[b], 1e-9) * (a < b)
    seen = max(float(bottom - top), 1e-9)
    ramp = np.sqrt(max(0, seen**2 - (0.8 * (width - 1)) ** 2))
    middle = a + float(smooth[a : b + 1].clip(0, 1).round().sum()) - 0.5
    place = middle + (top - middle) * ramp / seen
    uncertainty = 4 * noise / width**0.5 * seen + (seen - ramp) / 3 + 1
    return _Edge(float(np.interp(place, np.arange(len(times)), times)), ramp / rate_hz, uncertainty / rate_hz)


def measure_spectrum(burst: Burst, tuner: Tuner, wide: Signal, on_s: float, end_s: float, level: float) -> None:
    """The highest level in each step of the mask, as an analyser holds it through the burst."""
    size = round(1.5 * wide.rate_hz / _RESOLUTION_HZ)  # a Hann window's noise bandwidth is 1.5 bins
    window = np.hanning(size)
    padded = fast_length(4 * size)
    hertz = fft.fftfreq(padded, 1 / wide.rate_hz)

    def amplitudes(start_s: float, end_s: float) -> np.ndarray:
        values = wide.between(start_s, end_s).values
        if len(values) < size:
            return np.zeros((1, padded))
        frames = np.lib.stride_tricks.sliding_window_view(values, size)[:: size // 4] * window
        return abs(fft.fft(frames.astype(np.complex64), padded)) / (window.sum() * level**0.5)

    during = amplitudes(on_s + 0.003, end_s - 0.001)
    held = during.max(axis=0)
    # The receiver's own: its noise, whose peaks are some 4.5 times its median, and whatever it hears without the burst.
    floor = 4.5 * float(np.median(during[:, abs(hertz) < 0.4 * wide.rate_hz], axis=1).min())
    own = np.maximum(floor, 1.3 * amplitudes(on_s - 0.3, on_s - 0.01).max(axis=0))
    reach = min(_MASK_REACH_HZ, 0.45 * tuner.samples.rate_hz - abs(tuner.hertz))
    # Its DC spike and its image of the carrier are not the beacon's either.
    usable = (abs(hertz) <= reach) & (abs(hertz + tuner.hertz) > 150) & (abs(hertz + 2 * tuner.hertz) > 150)
    for (near, limit), far in zip(MASK.items(), (*list(MASK)[1:], _MASK_REACH_HZ), strict=True):
        step = usable & (abs(hertz) >= near) & (abs(hertz) <= far)
        if not step.any():
            continue
        peaks, sure = held[step].clip(1e-6), (held - own)[step].clip(1e-6)
        allowed = 10 ** (limit / 20)
        worst = int(sure.argmax() if sure.max() > allowed else peaks.argmax())
        if peaks[worst] > allowed:  # noise only ever raises a held peak
            burst.spurious_dbc[near] = Reading(*(20 * np.log10([peaks[worst], peaks[worst] / sure[worst]])).tolist())
        elif reach >= near + 0.7 * (far - near):
            burst.spurious_dbc[near] = Reading(20 * float(np.log10(peaks[worst])))
