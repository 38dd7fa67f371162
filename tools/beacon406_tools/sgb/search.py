"""Where in an IQ capture a spread burst may be, and which chip of which PRN it is sending there."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage

from ..captures.samples import Samples
from .baseband import Baseband
from .chips import CHIP_RATE, CHIPS, prn
from .clock import Clock, nominal

PROBE_CHIPS = 1536
PROBE_S = PROBE_CHIPS / CHIP_RATE
HOP_S = 0.3
_GLANCE_S = 0.01
_BAND_HZ, _BANDS = 2400, 15  # together, the strongest part of the spectrum
_SKIRT_BANDS = 81
_BLOCK = 32  # glances that share a noise floor
_RISE = 1.5
_TEMPLATE = 81_920  # half chips: a burst and a probe, and quick to transform
_THRESHOLD = 30  # times the mean of the correlation's power; noise reaches about 12


class Sighting(NamedTuple):
    time_s: float  # of the probe's start
    hertz: float


class Lock(NamedTuple):
    self_test: bool
    clock: Clock  # to a chip or so, near its middle
    hertz: float  # to a few hundred
    merit: float


class _Bands:
    """The capture's spectrum, coarsely."""

    def __init__(self, samples: Samples) -> None:
        self._samples = samples
        self.size = size = int(fft.next_fast_len(round(_GLANCE_S * samples.rate_hz)) or 0)
        width = round(_BAND_HZ * size / samples.rate_hz)
        self._cells = fft.fftshift(np.arange(size))[: size // width * width].reshape(-1, width)
        self.hertz = fft.fftfreq(size, 1 / samples.rate_hz)[self._cells].mean(axis=1)
        self._window = np.hanning(size).astype(np.float32) / size
        around = np.pad(np.arange(len(self.hertz)), _BANDS // 2, "wrap")
        self._neighbours = sliding_window_view(around, _BANDS)

    def glance(self, starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A row for each start: every band's power, and the median about it, which takes no notice of a carrier."""
        glances = np.zeros((len(starts), self.size), np.complex64)
        for row, start in zip(glances, starts.tolist(), strict=True):
            values = self._samples.read_iq(start, self.size)
            row[: len(values)] = values * self._window[: len(values)]
        cells = np.abs(np.asarray(fft.fft(glances, overwrite_x=True)))
        power = np.square(cells)[:, self._cells].sum(axis=2).astype(float)
        return power, np.sort(power[:, self._neighbours])[:, :, _BANDS // 2]


def sightings(samples: Samples, until_s: float, any_level: bool = False) -> Iterator[Sighting]:
    """Every glance that shows power over a wide band, where there is less at other times."""
    rate, bands = samples.rate_hz, _Bands(samples)
    reach_hz = max(0, rate / 2 - 0.8 * CHIP_RATE)
    last = min(samples.count, round(until_s * rate)) - round(PROBE_S * rate) - 1
    if last < 0:
        return
    starts = np.linspace(0, last, int(last / rate / HOP_S) + 2).astype(int)
    for block in np.array_split(starts, max(1, len(starts) // _BLOCK)):
        power, level = bands.glance(block)
        floor = np.sort(level, axis=0)[len(block) // 5] * (not any_level)
        if len(block) * HOP_S < 3:  # the burst may fill the capture, but hardly its band as well
            floor = np.minimum(floor, 1.2 * np.percentile(level, 25))
        # A narrow signal's skirt is not a wide signal.
        risen = power - power.min(axis=0)
        peak = np.maximum(ndimage.maximum_filter1d(risen, _SKIRT_BANDS), 1e-4 * risen.max(axis=1, keepdims=True))
        excess = (level - floor) * ((level > _RISE * floor) & (level - floor > 0.02 * peak))
        for row in np.flatnonzero(excess.any(axis=1)):
            best = excess[row].argmax()
            later = bands.glance(block[row] + bands.size * np.arange(1, 3))[1]  # noise does not rise twice
            if later[:, best].mean() > _RISE * floor[best]:
                near = abs(bands.hertz - bands.hertz[best]) < CHIP_RATE
                centre = np.average(bands.hertz[near], weights=excess[row, near] ** 2)
                yield Sighting(float(block[row] / rate), float(np.clip(centre, -reach_hz, reach_hz)))


@cache
def _templates() -> np.ndarray:
    """For each PRN, the spectrum of whether each chip equals the one before, on I and Q in turn."""
    signs = 1 - 2 * np.array([prn(False), prn(True)], np.float32)
    products = (signs * np.roll(signs, 1, axis=2)).transpose(0, 2, 1).reshape(2, -1)
    return np.asarray(fft.fft(products, _TEMPLATE))


def probe(samples: Samples, sighting: Sighting, chip_rate: float = CHIP_RATE) -> Lock | None:
    lock = _correlate(samples, sighting, chip_rate)
    if lock is None or abs(lock.hertz - sighting.hertz) < chip_rate / 8:
        return lock
    # The sighting was well off, and the correlation gives the carrier only to within the chip rate.
    aliases = [hertz for n in (-1, 0, 1) if abs(hertz := lock.hertz + n * chip_rate) < samples.rate_hz / 2]
    locks = (_correlate(samples, sighting._replace(hertz=hertz), chip_rate) for hertz in aliases)
    return max([lock, *filter(None, locks)], key=lambda each: each.merit)


def _correlate(samples: Samples, sighting: Sighting, chip_rate: float) -> Lock | None:
    """The signal times itself a chip earlier depends on the PRN, but not on the carrier, the sense or the message."""
    rate = samples.rate_hz
    size = round(PROBE_CHIPS * rate / chip_rate)
    first = max(0, min(round(sighting.time_s * rate), samples.count - size))
    if len(values := samples.read_iq(first, size)) < size:
        return None
    shift = round(sighting.hertz * size / rate)
    bins = np.rint(fft.fftfreq(2 * PROBE_CHIPS) * 2 * PROBE_CHIPS).astype(int)
    held = abs(bins + shift) < size // 2
    spectrum = np.asarray(fft.fft(values - values.mean()))[(bins + shift) % size] * held
    if not (ceiling := 3 * np.median(abs(spectrum[held & (abs(bins) < PROBE_CHIPS // 2)]))) > 0:
        return None
    spectrum *= np.cos(0.4 * np.pi * bins / PROBE_CHIPS) / np.maximum(abs(spectrum), ceiling)  # carriers are clipped
    halves = np.asarray(fft.ifft(spectrum))
    products = halves[2:] * halves[:-2].conj()
    products -= products.mean()
    matches = np.asarray(fft.ifft(_templates() * np.conj(np.asarray(fft.fft(products, _TEMPLATE)))))
    self_test, place = np.unravel_index(abs(matches).argmax(), matches.shape)
    merit = float(abs(matches[self_test, place]) ** 2 / (np.sum(abs(products) ** 2) or 1))
    if merit <= _THRESHOLD:
        return None
    # The first product is at the middle of a chip, one chip into the probe.
    chip = (int(place) if place < 2 * CHIPS else int(place) - _TEMPLATE) / 2 - 0.5
    hertz = shift * rate / size - float(np.angle(matches[self_test, place])) / (2 * np.pi) * chip_rate
    return Lock(bool(self_test), nominal(chip + PROBE_CHIPS / 2, (first + size / 2) / rate, chip_rate), hertz, merit)


def blind_chip_rate(samples: Samples, sighting: Sighting) -> float | None:
    """Of any OQPSK within a tenth of the standard's rate: its square has a line that far either side of the carrier."""
    stretch = Baseband(samples, sighting.hertz).read(sighting.time_s - 0.08, sighting.time_s + 0.12)
    squares = stretch.matched.astype(complex) ** 2
    lines = abs(np.asarray(fft.fft(squares, 2 * len(squares))))
    hertz = fft.fftfreq(len(lines), 1 / stretch.rate_hz)
    found = []
    for side in (-CHIP_RATE, CHIP_RATE):
        near = abs(hertz - side) < 8000
        if lines[near].max() <= max(6 * np.median(lines[near]), 0.03 * abs(squares).sum()):
            return None
        found.append(hertz[near][lines[near].argmax()])
    return float(found[1] - found[0]) / 2
