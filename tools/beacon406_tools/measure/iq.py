"""Bursts in IQ samples. A coarse spectrogram finds each carrier, and only the second around it is read in full."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy import fft
from scipy import signal

from ..captures.samples import Samples
from . import modulation, power
from .audio import burst_of
from .burst import Burst, Waveform
from .demodulator import Message, fast_length, find_messages, to_working_rate
from .equaliser import Signal
from .tuner import Tuner

_FRAME_S, _HOP_S = 0.02, 0.04  # three frames always fit inside a preamble
_BLOCK_FRAMES, _BLOCK_STEP = 80, 60
_BLOCK_CELLS = 8_000_000
_THRESHOLD = 8  # times the noise
_TRIES = 6  # carriers in a block
_CHANNEL_HZ = 2500
_UNDER_A_MESSAGE = 0.05  # of the carrier's power; ±1.2 rad leaves 0.13


@dataclass
class _Heard:
    burst: Burst
    hertz: float
    strength: float
    until_s: float

    def hides(self, times: np.ndarray, hertz: np.ndarray, strengths: np.ndarray) -> np.ndarray:
        """The cells that are this emission itself, or may be its sidebands and spurs."""
        during = (times > self.burst.start_s - 0.1) & (times < self.until_s + 0.1)
        weaker = strengths < self.strength * (0.1 if self.burst.frame else 1e-3)
        return during[:, None] & ((abs(hertz - self.hertz) < _CHANNEL_HZ) | weaker)


def find_bursts(samples: Samples, skip: Sequence[tuple[float, float]] = ()) -> list[Burst]:
    """`skip` are spans of time, in seconds, that hold something else."""
    heard: list[_Heard] = []
    for times, hertz, strengths in _spectrograms(samples):
        for from_s, to_s in skip:
            strengths[(times > from_s - 0.1) & (times < to_s + 0.1)] = 0
        for known in heard[-4 * _TRIES :]:
            if known.until_s + 0.1 > times[0]:
                strengths[known.hides(times, hertz, strengths)] = 0
        for _ in range(_TRIES):
            row, column = np.unravel_index(strengths.argmax(), strengths.shape)
            if not (strength := float(strengths[row, column])):
                break
            # Back to the preamble, through any message: the strongest cell may be a carrier stuck on after it.
            while row and strengths[row - 1, column] > _UNDER_A_MESSAGE * strength:
                row -= 1
            row += int((strengths[row:, column] > 0.7 * strength).argmax())
            heard.append(_examine(samples, float(times[row]), float(hertz[column]), strength))
            strengths[heard[-1].hides(times, hertz, strengths)] = 0
            strengths[max(0, row - 3) : row + 4, abs(hertz - hertz[column]) < _CHANNEL_HZ] = 0
    # A carrier with no message is a beacon's if it is on a beacon's frequency, or if there is nothing else.
    channels = {round(each.hertz, -2) for each in heard if each.burst.frame}
    # One that is stuck at 0 Hz comes to look like DC, and then its absence looks like a carrier.
    if any(each.burst.frame and abs(each.hertz) < 75 and (each.burst.on_air_s or 0) > 1 for each in heard):
        channels = {np.inf}
    bursts: list[Burst] = []
    for each in sorted(heard, key=lambda each: each.burst.start_s):
        burst = each.burst
        ours = not channels or any(abs(each.hertz - hertz) < 500 for hertz in channels)
        if burst.frame or (ours and (burst.cut or (burst.on_air_s or 0) > 0.3)):
            if bursts and abs(burst.start_s - bursts[-1].start_s) < 0.05 and burst.frame in (None, bursts[-1].frame):
                continue
            bursts.append(burst)
    return bursts


def _spectrograms(samples: Samples) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Times, frequencies, and the power over 100 ms wherever it stands above both the noise and its own past."""
    size, hop = fast_length(_FRAME_S * samples.rate_hz), round(_HOP_S * samples.rate_hz)
    window = np.hanning(size).astype(np.float32)
    window /= window.sum()
    hertz = fft.fftfreq(size, 1 / samples.rate_hz)
    starts = range(0, samples.count - size + 1, hop)
    length = max(20, min(_BLOCK_FRAMES, _BLOCK_CELLS // size))
    means = None
    for first in range(0, max(1, len(starts) - length // 4), length * _BLOCK_STEP // _BLOCK_FRAMES):
        chosen = [(start, samples.read_iq(start, size)) for start in starts[first : first + length]]
        chosen = [(start, frame) for start, frame in chosen if len(frame) == size]
        if len(chosen) < 5:
            return
        times = (np.array([start for start, _ in chosen[1:-1]]) + size / 2) / samples.rate_hz
        frames = np.array([frame for _, frame in chosen])
        del chosen
        # The receiver's DC is the typical mean of a stretch too long to be one burst: the block before, if any.
        latest = frames.mean(axis=1)
        means = latest if means is None else means
        if len(means) * _HOP_S > 1.5:
            frames -= np.complex64(complex(np.median(means.real), np.median(means.imag)))
        elif abs(latest[0] - latest[-1]) < 0.1 * abs(latest - latest[0]).max():  # a short capture with quiet ends
            frames -= latest[0]
        means = latest
        frames *= window
        cells = abs(fft.fft(frames)) ** 2
        cells = (cells[:-2] + cells[1:-1] + cells[2:]) / 3
        noise = max(np.percentile(cells[:, :: 1 + size // 1000], 75), 1e-7 * cells.max())
        cells[cells <= 1.5 * cells.min(axis=0) + _THRESHOLD * noise] = 0
        yield times, hertz, cells


def _examine(samples: Samples, time_s: float, hertz: float, strength: float) -> _Heard:
    best: tuple[float, _Heard] | None = None
    # Where the capture lacks the preamble, the strongest line may be a sideband of the bit rate.
    for shift in (0, -400, 400, -200, 200) if time_s < 0.45 else (0,):
        tuner = Tuner(samples, hertz + shift, time_s)
        wide = tuner.read(time_s - 0.45, time_s + 0.7)
        narrow = Signal(*to_working_rate(wide.values, wide.rate_hz), wide.start_s)
        carrier = _carrier_phase(narrow)
        aligned = narrow._replace(values=narrow.values * np.exp(-1j * carrier.values))
        for message in find_messages(np.imag(aligned.values), aligned.rate_hz, aligned.start_s):
            is_ours = message.clock.first_s - 0.4 < time_s < message.end_s and modulation.is_phase(aligned, message)
            if is_ours and (not best or message.merit > best[0]):
                quadrature = np.imag(modulation.centred(aligned, message).values)
                burst = burst_of(message, aligned._replace(values=quadrature))
                if not message.cut:
                    _measure(burst, message, tuner, wide, aligned, carrier)
                until_s = max(message.end_s, burst.start_s + (burst.on_air_s or 0))
                best = message.merit, _Heard(burst, tuner.hertz, strength, until_s)
                if message.is_sound:
                    return best[1]
    return best[1] if best else _bare_carrier(samples, time_s, hertz, strength)


def _bare_carrier(samples: Samples, time_s: float, hertz: float, strength: float) -> _Heard:
    burst = Burst(time_s, fault="no message could be read from the carrier")
    tuner = Tuner(samples, hertz, time_s)
    level = abs(tuner.read(time_s - 0.04, time_s + 0.04).values.mean()) ** 2
    power.measure_keying(burst, tuner, time_s, time_s, level, noisy=True)
    burst.cut = burst.duration_ms is None and (burst.on_air_s or 0) < 0.53
    burst.power_rise_ms = None
    return _Heard(burst, tuner.hertz, strength, burst.start_s + (burst.on_air_s or 0))


def _carrier_phase(narrow: Signal) -> Signal:
    """Biphase is balanced, so a slow average leaves the unmodulated carrier."""
    average = signal.fftconvolve(narrow.values, np.hanning(round(0.05 * narrow.rate_hz) | 1), "same")
    return narrow._replace(values=np.unwrap(np.angle(average)))


def _measure(burst: Burst, message: Message, tuner: Tuner, wide: Signal, aligned: Signal, carrier: Signal) -> None:
    if message.inverted:  # taken for the receiver's doing: I and Q swapped, or a mixer's high side
        aligned = aligned._replace(values=aligned.values.conj())
        carrier = carrier._replace(values=-carrier.values)
    else:
        burst.sense_ok = True
    span = wide.between(message.clock.first_s - 0.002, message.end_s + 0.002)
    turned = span.values.conj() if message.inverted else span.values
    span = span._replace(values=turned * np.exp(-1j * np.interp(span.times, carrier.times, carrier.values)))
    level = modulation.carrier_power(span, message)
    noisy = float(np.mean(abs(span.values) ** 2)) > 1.05 * level
    power.measure_keying(burst, tuner, message.clock.first_s, message.end_s, level, noisy)
    on_s = max(burst.start_s, wide.start_s)
    modulation.measure_deviation(burst, message, aligned, carrier, on_s)
    drift = modulation.preamble_frequency(aligned, carrier, on_s, message)
    burst.record("frequency_offset_hz", tuner.hertz + drift.value * (-1 if message.inverted else 1), drift.uncertainty)
    bandwidth_hz = min(span.rate_hz, 2 * (tuner.samples.rate_hz / 2 - abs(tuner.hertz)))
    modulation.measure_edges(burst, message, span, bandwidth_hz)
    power.measure_spectrum(burst, tuner, wide, on_s, message.end_s, level)
    shown = aligned.between(on_s + 2e-4, message.end_s)
    burst.waveform = Waveform(shown.times[::2], np.angle(shown.values[::2]).astype(np.float32), "Phase, rad")
