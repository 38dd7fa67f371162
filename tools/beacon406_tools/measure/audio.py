"""Bursts in sound: an FM receiver's audio, or a modulator's output through a sound card."""

import numpy as np
from scipy import ndimage

from ..captures.samples import Samples
from .burst import PREAMBLE_S, Burst, Waveform
from .demodulator import Message, find_messages, to_working_rate
from .equaliser import Signal, symmetry

_BLOCK_S, _OVERLAP_S = 20.0, 0.6
_BLOCK_VALUES = 8_000_000
# A receiver falls quiet at its own threshold, anywhere on a power ramp of up to 5 ms, not at the 90 % point.
_QUIETING_MS = 6.0


def find_bursts(samples: Samples) -> list[Burst]:
    """From the channel that gives the most sound frames."""
    channels: list[list[tuple[Burst, float]]] = [[] for _ in range(samples.channels)]
    overlap = round(_OVERLAP_S * samples.rate_hz)
    step = max(overlap, min(round(_BLOCK_S * samples.rate_hz), _BLOCK_VALUES // samples.channels))
    for core in range(0, samples.count, step):
        first = max(0, core - overlap)
        block = samples.read(first, core + step + overlap - first)
        low = (core / samples.rate_hz - 0.01) if core else -np.inf
        for number, found in enumerate(channels):
            values = block[:, number]
            if not len(values) or not np.ptp(values) or (number and np.array_equal(values, block[:, 0])):
                continue
            sound = Signal(*to_working_rate(values - values.mean(), samples.rate_hz), first / samples.rate_hz)
            for message in find_messages(*sound):
                known = found and message.clock.first_s < found[-1][0].start_s + PREAMBLE_S + 0.1
                if low <= message.clock.first_s < (core + step) / samples.rate_hz + 0.01 and not known:
                    found.append((_measure(sound, message), message.quality))

    def merit(found: list[tuple[Burst, float]]) -> float:
        return sum(quality + bool(burst.coding and burst.coding.bch1_ok) for burst, quality in found)

    return [burst for burst, _ in max(channels, key=merit)]


def burst_of(message: Message, baseband: Signal) -> Burst:
    """What a message's bits and clock show."""
    clock = message.clock
    burst = Burst(float(clock.first_s) - PREAMBLE_S, cut=message.cut)
    burst.uncertainty["start_s"] = 1e-4
    if not message.cut:
        burst.frame = message.frame
        burst.bit_sync_cut = bool(clock.first_s < baseband.start_s - clock.bit_s / 4)
        burst.record("bit_rate", 1 / clock.bit_s, clock.error / clock.bit_s + 0.002)
        times, signs = message.edges()
        seen = (times > baseband.start_s + 1e-3) & (times < baseband.end_s - 1e-3)
        burst.record("symmetry", *symmetry(baseband, times[seen], signs[seen], clock.bit_s))
    return burst


def _measure(sound: Signal, message: Message) -> Burst:
    burst = burst_of(message, sound)
    if message.cut:
        return burst
    first_s = message.clock.first_s
    if (quiet := _quieting(sound, first_s, message.end_s)) is not None:
        burst.start_s = quiet[0]
        burst.uncertainty["start_s"] = 1e-3
        burst.record("preamble_ms", (first_s - quiet[0]) * 1e3, _QUIETING_MS)
        if quiet[1] is not None:
            burst.record("duration_ms", (quiet[1] - quiet[0]) * 1e3, 2 * _QUIETING_MS)
    shown = sound.between(burst.start_s, message.end_s + 0.002)
    burst.waveform = Waveform(shown.times[::2], shown.values[::2].astype(np.float32), "Audio")
    return burst


def _quieting(sound: Signal, first_s: float, end_s: float) -> tuple[float, float | None] | None:
    """When an unsquelched receiver's noise stops and comes back, if that is plainly this burst's doing."""
    around = sound.between(first_s - 0.22, end_s + 0.03)
    hiss = around._replace(values=ndimage.uniform_filter1d(np.gradient(around.values.astype(float)) ** 2, 5))
    loud, quiet = (hiss.between(first_s + a, first_s + b).values for a, b in ((-0.22, -0.18), (-0.14, -0.01)))
    if len(loud) < 0.005 * sound.rate_hz or np.median(loud) <= 20 * np.median(quiet):
        return None
    threshold = np.median(loud) / 8
    lead = hiss.between(first_s - 0.185, first_s - 0.135)
    start_s = float(lead.times[np.cumsum(np.where(lead.values > threshold, 1, -1)).argmax()])
    if abs(first_s - start_s - PREAMBLE_S) > 0.02:
        return None
    tail = hiss.between(end_s + 3e-4, end_s + 0.03)
    if len(tail.values) < 0.005 * sound.rate_hz:
        return start_s, None
    place = int(np.cumsum(np.where(tail.values > threshold, 1, -1)).argmin())
    returns = place < len(tail.values) * 0.7
    return start_s, (float(tail.times[place]) if place > 2 else end_s) if returns else None
