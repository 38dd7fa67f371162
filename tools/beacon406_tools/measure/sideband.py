"""Bursts in a single-sideband receiver's audio, where the carrier is a tone: that is I, and Q follows from it."""

from dataclasses import replace

import numpy as np
from scipy import signal

from ..captures.samples import Samples
from . import iq
from .burst import Burst

_REACH_S = 0.01  # of the Hilbert filter, which is then flat from 150 Hz
_GAIN_CONTROL_MS = 6.0  # the receiver's filter and its gain control move the carrier's ends
_KEPT = ("bit_rate", "preamble_ms", "duration_ms")


def find_bursts(samples: Samples) -> list[Burst]:
    """On either sideband. The receiver's narrow filter sets the edges and the spectrum, so they are not measured."""
    for channel in range(min(samples.channels, 2)):
        found = iq.find_bursts(_analytic(samples, channel))
        if bursts := [_as_heard(burst) for burst in found if burst.frame]:
            return bursts
    return []


def opens_with_a_tone(samples: Samples, start_s: float) -> bool:
    """An FM receiver is quiet, or hisses, through a preamble. A tone of a whole number of bit rates can pass for FM."""
    block = samples.read(max(0, round((start_s + 0.05) * samples.rate_hz)), round(0.25 * samples.rate_hz))
    preamble = block[: round(0.1 * samples.rate_hz)]
    if len(preamble) < 16:
        return False
    powers = abs(np.fft.rfft(preamble - preamble.mean(axis=0), axis=0) / len(preamble)) ** 2
    return bool((2 * powers.max(axis=0) > 0.2 * block.var(axis=0)).any())


def is_one_channel_twice(samples: Samples, start_s: float) -> bool:
    """Whether the burst that starts then lies along one line, as I and Q never do."""
    block = samples.read(max(0, round((start_s + 0.2) * samples.rate_hz)), round(0.1 * samples.rate_hz)).astype(float)
    least, most = np.linalg.eigvalsh(block.T @ block)
    return bool(least < 0.01 * most)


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
