"""Messages in a noisy baseband signal that has been through an unknown filter, such as an FM receiver's.

1. The sync is sought in the biphase main lobe, as an analytic signal, where no phase shift can hide it.
2. The bit clock is the one that lines up the squares of the bits, and their signs are a first reading.
3. That reading trains a model of one bit's whole response, in whitened noise, and the bits are read again with it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import fft, ndimage, signal

from .equaliser import Clock, Signal, equalise
from .frames import BIT_SYNC, NORMAL_SYNC, SELF_TEST_SYNC, read_coding

RATE_HZ = 16_000
_THINNING = 4  # the main lobe is followed at a quarter of that
_BIT_RATES = (384, 392, 400, 408, 416)
_SYNCS = [
    np.array([int(bit) * 2 - 1 for bit in f"{BIT_SYNC:b}{sync:09b}"], float) for sync in (NORMAL_SYNC, SELF_TEST_SYNC)
]
# Noise alone gives a likeness of about 0.03, and a coherence of about 0.25 at the best of the clocks tried.
_MIN_LIKENESS = 0.3
_MIN_COHERENCE = 0.36
_MARGIN_S = 0.5


@dataclass
class Message:
    clock: Clock
    bits: np.ndarray  # +1 and -1
    quality: float
    inverted: bool  # were the signal a phase, its sense would be the wrong one
    cut: bool = False

    @property
    def frame(self) -> bytes:
        return np.packbits(self.bits > 0).tobytes()

    @property
    def end_s(self) -> float:
        return self.clock.first_s + len(self.bits) * self.clock.bit_s

    @property
    def halves(self) -> np.ndarray:
        return np.column_stack((self.bits, -self.bits)).ravel()

    def edges(self) -> tuple[np.ndarray, np.ndarray]:
        """The time of each full swing on the fitted clock, and the sign that it swings to."""
        places = np.flatnonzero(np.diff(self.halves)) + 1
        return self.clock.first_s + places * self.clock.bit_s / 2, self.halves[places]


def to_working_rate(values: np.ndarray, rate_hz: float) -> tuple[np.ndarray, float]:
    """Resample to about RATE_HZ. The exact rate is returned too."""
    if rate_hz > 8 * RATE_HZ:
        factor = int(rate_hz // (4 * RATE_HZ))
        values, rate_hz = signal.resample_poly(values, 1, factor), rate_hz / factor
    ratio = Fraction(RATE_HZ / rate_hz).limit_denominator(50)
    return signal.resample_poly(values, ratio.numerator, ratio.denominator), rate_hz * float(ratio)


def find_messages(values: np.ndarray, rate_hz: float, start_s: float) -> list[Message]:
    """`values` is real, at the working rate, and its first sample is at `start_s`."""
    if len(values) < 0.25 * rate_hz or not np.ptp(values):
        return []
    end_s = start_s + len(values) / rate_hz
    margin = round(_MARGIN_S * rate_hz)
    size = _THINNING * fft.next_fast_len((len(values) + 2 * margin) // _THINNING + 1)
    padded = np.zeros(size)
    padded[margin : margin + len(values)] = (values - np.median(values)) / np.ptp(values)
    wide = Signal(padded, rate_hz, start_s - margin / rate_hz)
    hertz = np.arange(size // _THINNING) * rate_hz / size
    lobe = fft.rfft(padded)[: len(hertz)] * np.interp(hertz, (70, 170, 650, 800), (0, 1, 1, 0))
    # Matched to one bit, whose middle is the instant of reading.
    matched = fft.ifft(lobe * np.sin(np.pi * hertz / 800) ** 2 / np.maximum(hertz, 1))
    times = wide.start_s + np.arange(len(hertz)) * _THINNING / rate_hz
    found: list[Message] = []
    for place, bit_s, sync in _syncs(lobe, rate_hz / _THINNING):
        last = found[-1] if found and times[place] < found[-1].end_s else None
        if last and read_coding(last.frame).bch1_ok:
            continue
        near = slice(max(0, place - 400), place + 2000)
        message = _read(wide, times[near], matched[near], Clock(times[place], bit_s), sync, end_s)
        if message and (not last or read_coding(message.frame).bch1_ok or message.quality > last.quality):
            found[len(found) - bool(last) :] = [message]
    return found


def _syncs(lobe: np.ndarray, rate_hz: float) -> Iterator[tuple[int, float, np.ndarray]]:
    """Where the signal is most like a sync, in order, with the bit's length and the sync that fit best."""
    span = round(0.06 * rate_hz)
    energy = span * ndimage.uniform_filter1d(abs(fft.ifft(lobe)) ** 2, span, origin=-(span // 2))
    energy = np.maximum(energy, 1e-6 * energy.max() + 1e-30)
    shapes = [(1 / bit_rate, sync) for bit_rate in _BIT_RATES for sync in _SYNCS]
    likeness, best = np.zeros(len(lobe)), np.zeros(len(lobe), int)
    lobe = lobe.astype(np.complex64)
    for number, (bit_s, sync) in enumerate(shapes):
        halves = np.column_stack((sync, -sync)).ravel()
        template = halves[(np.arange(0.5, 24 * bit_s * rate_hz) / rate_hz / bit_s * 2).astype(int).clip(0, 47)]
        match = abs(fft.ifft(lobe * fft.fft(template.astype(np.float32), len(lobe)).conj())) ** 2
        match = match / (energy * 0.4 * len(template))  # 0.4 of a template's energy is in the lobe
        best[match > likeness] = number
        likeness = np.maximum(likeness, match)
    for place in signal.find_peaks(likeness, _MIN_LIKENESS, distance=span // 2)[0]:
        yield int(place), *shapes[best[place]]


def _read(
    wide: Signal, times: np.ndarray, matched: np.ndarray, rough: Clock, sync: np.ndarray, end_s: float
) -> Message | None:
    def soft(middle_s: np.ndarray | float, bit_s: np.ndarray | float, first: int, last: int) -> np.ndarray:
        return np.interp(middle_s + (np.arange(first, last) - 11.5) * bit_s, times, matched)

    # Clocks turn about the middle of the sync, which is what the search placed best.
    middles = rough.first_s + 12 * rough.bit_s + np.linspace(-4e-4, 4e-4, 5)
    lengths = rough.bit_s * np.linspace(0.97, 1.03, 151)
    strength = abs((soft(middles[:, None, None], lengths[:, None], 0, 112) ** 2).sum(axis=2))
    row, column = np.unravel_index(strength.argmax(), strength.shape)
    readings = soft(middles[row], lengths[column], -12, 144)
    readings = readings * np.exp(-0.5j * np.angle((readings[12:124] ** 2).sum()))
    readings *= np.sign(readings[12:36].real @ sync) or 1
    before, head, tail = readings[:10], readings[12:124], readings[124:]

    def power(part: np.ndarray) -> float:
        """Of what is in step with the clock."""
        return float((part**2).real.mean())

    def coherence(part: np.ndarray) -> float:
        return power(part) / float((abs(part) ** 2).mean() + 1e-300)

    if (quality := coherence(head)) < _MIN_COHERENCE:
        return None
    bits = np.where(readings[12:].real > 0, 1.0, -1.0)
    if abs(bits[15:112].sum()) > 90:  # a steady tone
        return None
    clock = Clock(middles[row] - 12 * lengths[column], lengths[column])
    lost = int(np.clip(np.ceil((wide.start_s + _MARGIN_S - clock.first_s) / clock.bit_s - 0.25), 0, 24))
    if clock.first_s + 111.4 * clock.bit_s > end_s or lost > 14:
        return Message(clock, bits[:112], 0, False, cut=True) if (bits[:24] == sync).sum() >= 23 else None
    bits[:lost] = 1
    clock, bits[:112], inverted = equalise(wide, clock, bits[:112], lost)
    coding = read_coding(np.packbits(bits[:112] > 0).tobytes())
    if not coding.bch1_ok:
        sync_errors = min(int((bits[:24] != each).sum()) for each in _SYNCS)
        inside_another = power(before) > 0.5 * power(head) and coherence(before) > 0.8 * quality
        if sync_errors > 3 or inside_another or min(power(head[:24]), power(head[-32:])) < 0.15 * power(head):
            return None
    if coding.long_flag and clock.first_s + 143.4 * clock.bit_s > end_s:
        stopped = coding.self_test and clock.first_s + 116 * clock.bit_s < end_s and power(tail[1:4]) < power(head) / 4
        return Message(clock, bits[:112], quality, inverted, cut=not stopped)
    # In heavy noise the format flag is a better guide to the length than the signal is.
    goes_on = power(tail) > 0.3 * power(head) and coherence(tail) > (0.55 if coding.long_flag else 0.9) * quality
    if goes_on if quality > 0.8 else coding.long_flag and (goes_on or not coding.self_test):
        clock, bits, inverted = equalise(wide, clock, bits, lost)
        return Message(clock, bits, quality, inverted)
    return Message(clock, bits[:112], quality, inverted)
