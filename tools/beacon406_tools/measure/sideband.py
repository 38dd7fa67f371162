"""Bursts in a single-sideband receiver's audio, where the carrier is a tone: that is I, and Q follows from it."""

from dataclasses import replace

import numpy as np
from scipy import signal

from ..captures.samples import Samples
from . import iq
from .burst import Burst

_REACH_S = 0.01  # of the Hilbert filter, which is then flat from 150 Hz
_GAIN_CONTROL_MS = 6.0  # the receiver's filter and its gain control move the carrier's ends
_TONE_S, _LOWEST_TONE_HZ, _TONE_SHARE = 0.12, 450, 0.15  # lower, and the message folds over 0 Hz
_KEPT = ("bit_rate", "preamble_ms", "duration_ms")


def find_bursts(samples: Samples) -> list[Burst]:
    """On either sideband. The receiver's narrow filter sets the edges and the spectrum, so they are not measured."""
    for channel in range(min(samples.channels, 2)):
        found = iq.find_bursts(_analytic(samples, channel)) if _holds_a_tone(samples, channel) else []
        if bursts := [_as_heard(burst) for burst in found if burst.frame]:
            return bursts
    return []


def opens_with_a_tone(samples: Samples, start_s: float) -> bool:
    """An FM receiver is quiet, or hisses, through a preamble. A tone of a whole number of bit rates can pass for FM."""
    block = samples.read(max(0, round((start_s + 0.02) * samples.rate_hz)), round(_TONE_S * samples.rate_hz))
    return len(block) > 100 and _is_tone(block.T, samples.rate_hz)


def _holds_a_tone(samples: Samples, channel: int) -> bool:
    """Far quicker than looking for messages on every carrier that other sound seems to have."""
    size = round(_TONE_S * samples.rate_hz)
    hop, step = size // 3, 20 * size
    for first in range(0, samples.count - size + 1, step):
        heard = samples.read(first, step + size)[:, channel]
        if len(heard) >= size and _is_tone(
            np.lib.stride_tricks.sliding_window_view(heard, size)[::hop], samples.rate_hz
        ):
            return True
    return False


def _is_tone(frames: np.ndarray, rate_hz: float) -> bool:
    """Whether in any of the frames one line has much of the power."""
    size = frames.shape[1]
    powers = abs(np.fft.rfft((frames - frames.mean(axis=1, keepdims=True)) * np.hanning(size).astype(np.float32))) ** 2
    lines = (powers[:, :-2] + powers[:, 1:-1] + powers[:, 2:])[:, round(_LOWEST_TONE_HZ * size / rate_hz) :]
    return bool((lines.max(axis=1) > _TONE_SHARE * powers.sum(axis=1)).any())


def _analytic(samples: Samples, channel: int) -> Samples:
    reach = round(_REACH_S * samples.rate_hz)
    lags = np.arange(-reach, reach + 1)
    taps = (np.kaiser(len(lags), 5) * 2 / np.pi * (lags % 2) / np.where(lags, lags, 1)).astype(np.float32)

    def fetch(first: int, count: int) -> np.ndarray:
        lead = min(first, reach)
        heard = samples.read(first - lead, lead + count + reach)[:, channel]
        turned = signal.fftconvolve(heard, taps, "same") if len(heard) else heard
        return np.column_stack((heard, turned))[lead : lead + count]

    return replace(samples, channels=2, fetch=fetch, is_iq=True)


def _as_heard(burst: Burst) -> Burst:
    heard = Burst(burst.start_s, burst.frame, on_air_s=burst.on_air_s, bit_sync_cut=burst.bit_sync_cut)
    heard.waveform, heard.uncertainty["start_s"] = burst.waveform, 1e-3
    for name in _KEPT:
        if reading := burst.reading(name):
            heard.record(name, reading.value, reading.uncertainty + _GAIN_CONTROL_MS * name.endswith("_ms"))
    return heard
