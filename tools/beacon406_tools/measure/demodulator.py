"""Messages in a noisy baseband signal that has been through an unknown filter, such as an FM receiver's.

1. The sync is sought in the biphase main lobe, as an analytic signal, where no phase shift can hide it.
2. The bit clock is the one that lines up the squares of the bits, and their signs are a first reading.
3. That reading trains a model of one bit's whole response, in whitened noise, and the bits are read again with it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy import fft
from scipy import ndimage, signal
from scipy.fft import next_fast_len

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
    def is_sound(self) -> bool:
        """BCH-1 alone is not proof: the code is cyclic, so a reading that has slipped can satisfy it too."""
        return read_coding(self.frame).bch1_ok and self.bits[24:106].max() > 0 and self.sync_errors <= 2

    @property
    def sync_errors(self) -> int:
        return min(int((self.bits[:24] != sync).sum()) for sync in _SYNCS)

    @property
    def merit(self) -> float:
        """To choose between readings of one signal."""
        return self.is_sound + read_coding(self.frame).bch1_ok + self.quality - self.sync_errors / 10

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


def fast_length(count: float) -> int:
    """At least `count`, and quick to transform."""
    return next_fast_len(round(count)) or 1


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
    size = _THINNING * fast_length((len(values) + 2 * margin) // _THINNING + 1)
    padded = np.zeros(size)
    padded[margin : margin + len(values)] = (values - np.median(values)) / np.ptp(values)
    wide = Signal(padded, rate_hz, start_s - margin / rate_hz)
    hertz = np.arange(size // _THINNING) * rate_hz / size
    lobe = fft.rfft(padded)[: len(hertz)] * np.interp(hertz, (70, 170, 650, 800), (0, 1, 1, 0))
    # Matched to one bit, whose middle is the instant of reading: as it comes, and with a discriminator's tilt undone.
    bit = lobe * np.sin(np.pi * hertz / 800) ** 2
    matched = [fft.ifft(bit / np.maximum(hertz, 100) ** tilt) for tilt in (1, 2.5)]
    found: list[Message] = []
    for place, bit_s, sync in _syncs(lobe, rate_hz / _THINNING):
        rough = Clock(wide.start_s + place * _THINNING / rate_hz, bit_s)
        last = found[-1] if found and rough.first_s < found[-1].end_s else None
        if last and last.is_sound:
            continue
        views = [Signal(each, rate_hz / _THINNING, wide.start_s) for each in matched]
        best = last
        for clock, readings in _clocks(
            [view.between(rough.first_s - 0.1, rough.first_s + 0.5) for view in views], rough
        ):
            message = _read(wide, clock, readings, sync, end_s)
            if message and (not best or message.merit > best.merit):
                best = message
            if best and best.is_sound:
                break
        if best:
            found[len(found) - bool(last) :] = [best]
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


def _power(readings: np.ndarray) -> float:
    """Of what is in step with the clock."""
    return float(np.real(readings**2).mean())


def _coherence(readings: np.ndarray) -> float:
    return _power(readings) / float((abs(readings) ** 2).mean() + 1e-300)


def _clocks(views: list[Signal], rough: Clock) -> Iterator[tuple[Clock, np.ndarray]]:
    """Likely clocks, each with its readings of 12 bits' time before the message and 144 after, turned to be real.

    A receiver's filters can delay the sync by half a bit, so its neighbours follow the best guess.
    """

    def lined_up(view: Signal, middles: np.ndarray, lengths: np.ndarray) -> tuple[Clock, np.ndarray]:
        # Clocks turn about the middle of the sync, which is what the search placed best.
        places = np.arange(-12, 144) - 11.5
        tried = np.interp(middles[:, None, None] + places[12:124] * lengths[:, None], view.times, view.values)
        sums = (tried**2).sum(axis=2)
        row, column = np.unravel_index(abs(sums).argmax(), sums.shape)
        readings = np.interp(middles[row] + places * lengths[column], view.times, view.values)
        clock = Clock(float(middles[row] - 12 * lengths[column]), float(lengths[column]))
        return clock, readings * np.exp(-0.5j * np.angle(sums[row, column]))

    lengths = rough.bit_s * np.linspace(0.97, 1.03, 151)
    for shift in (0, -0.4, 0.4):
        middles = rough.first_s + (12 + shift + np.array([-0.12, 0, 0.12])) * rough.bit_s
        options = sorted((lined_up(view, middles, lengths) for view in views), key=lambda o: -_coherence(o[1][12:124]))
        options = [option for option in options if _coherence(option[1][12:124]) > _MIN_COHERENCE]
        if not (options or shift):
            return
        yield from options


def _read(wide: Signal, clock: Clock, readings: np.ndarray, sync: np.ndarray, end_s: float) -> Message | None:
    readings = readings * (np.sign(np.real(readings[12:36]) @ sync) or 1)
    before, head, tail = readings[:10], readings[12:124], readings[124:]
    quality = _coherence(head)
    bits = np.where(np.real(readings[12:]) > 0, 1.0, -1.0)
    if abs(bits[15:112].sum()) > 90:  # a steady tone
        return None
    lost = int(np.clip(np.ceil((wide.start_s + _MARGIN_S - clock.first_s) / clock.bit_s - 0.25), 0, 24))
    if clock.first_s + 111.4 * clock.bit_s > end_s or lost > 14:
        return Message(clock, bits[:112], 0, False, cut=True) if (bits[:24] == sync).sum() >= 23 else None
    bits[:lost] = 1
    clock, bits[:112], inverted = equalise(wide, clock, bits[:112], lost)
    coding = read_coding(np.packbits(bits[:112] > 0).tobytes())
    short = Message(clock, bits[:112], quality, inverted)
    if not short.is_sound:
        # Before a true sync there is plain carrier, so no more power than the noise gives.
        inside_another = (abs(before) ** 2).mean() > (1.35 - quality) * (abs(head[:24]) ** 2).mean()
        overhangs = min(_power(head[:24]), _power(head[-32:])) < 0.1 * _power(head)
        if (short.sync_errors > 2 and not coding.bch1_ok) or inside_another or overhangs:
            return None
    if coding.long_flag and clock.first_s + 143.4 * clock.bit_s > end_s:
        stopped = (
            coding.self_test and clock.first_s + 116 * clock.bit_s < end_s and _power(tail[1:4]) < _power(head) / 4
        )
        return Message(clock, bits[:112], quality, inverted, cut=not stopped)
    # In heavy noise the format flag is a better guide to the length than the signal is.
    goes_on = _power(tail) > 0.3 * _power(head) and _coherence(tail) > (0.55 if coding.long_flag else 0.9) * quality
    if goes_on if quality > 0.8 else coding.long_flag and (goes_on or not coding.self_test):
        clock, bits, inverted = equalise(wide, clock, bits, lost)
        return Message(clock, bits, quality, inverted)
    return short
