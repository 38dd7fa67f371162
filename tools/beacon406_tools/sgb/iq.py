"""Second-generation bursts in IQ samples. Glances at the spectrum find each, and only its own second is read."""

from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..captures.samples import Samples
from . import search
from .baseband import Baseband
from .burst import ChipBurst
from .chips import CHIP_RATE, CHIPS, CHIPS_PER_BIT, PREAMBLE_BITS, frame_of
from .clock import PREAMBLE_CHIPS, measure_clock
from .despreader import Despread, despread
from .frames import read_message
from .keying import measure_keying
from .search import Lock, Sighting

_CARRIER_HZ = 406.05e6
_SLOWEST_HZ = 40_000  # with less, too little of the signal is left to time
_SLOWEST_BLIND_HZ = 70_000
_THOROUGH_S = 10
_MARGIN_S = 0.04
_NEAR_S = 0.15  # a sighting this near a burst may be of that burst

Span = tuple[float, float]


def find_bursts(samples: Samples, thorough: bool = False) -> tuple[list[ChipBurst], list[Span]]:
    """The bursts, and the times that they fill.

    `thorough` tries the capture's first seconds even where the power does not rise, as when a burst fills it.
    """
    if samples.is_iq is False or samples.rate_hz < _SLOWEST_HZ:
        return [], []
    sightings = list(search.sightings(samples, _THOROUGH_S if thorough else samples.duration_s, thorough))
    if thorough:
        sightings += [sighting._replace(hertz=0.0) for sighting in sightings if abs(sighting.hertz) > 5000]
    found: dict[Span, ChipBurst] = {}
    # The standard's chip rate first; then the signal's own; then OQPSK that no PRN fits.
    for attempt in (_at_nominal_rate, _at_own_rate, _unknown)[: 3 if samples.rate_hz >= _SLOWEST_BLIND_HZ else 1]:
        spans, left = np.reshape(list(found), (-1, 2)), []
        for sighting in sightings:
            if not np.any((spans[:, 0] - _NEAR_S < sighting.time_s) & (sighting.time_s < spans[:, 1])):
                if heard := attempt(samples, sighting):
                    found[heard[0]] = heard[1]
                    spans = np.vstack((spans, heard[0]))
                else:
                    left.append(sighting)
        sightings = left
    return sorted(found.values(), key=lambda burst: burst.start_s), sorted(found)


def _at_nominal_rate(samples: Samples, sighting: Sighting) -> tuple[Span, ChipBurst] | None:
    lock = search.probe(samples, sighting)
    heard = lock and _examine(samples, lock)
    # A chip rate that is a little off still correlates, but not well enough to follow.
    if heard and heard[1].fault and not heard[1].cut and samples.rate_hz >= _SLOWEST_BLIND_HZ:
        return _at_own_rate(samples, sighting) or heard
    return heard


def _at_own_rate(samples: Samples, sighting: Sighting) -> tuple[Span, ChipBurst] | None:
    rate = search.blind_chip_rate(samples, sighting)
    lock = search.probe(samples, sighting, rate) if rate else None
    return lock and _examine(samples, lock)


def _unknown(samples: Samples, sighting: Sighting) -> tuple[Span, ChipBurst] | None:
    # At an end of the capture, a sound burst may have left too little to correlate.
    if not (_NEAR_S < sighting.time_s < samples.duration_s - _NEAR_S and search.blind_chip_rate(samples, sighting)):
        return None
    burst = ChipBurst(sighting.time_s, fault="its chips follow neither PRN", uncertainty={"start_s": search.HOP_S})
    return (sighting.time_s - search.HOP_S, sighting.time_s + 1.1), burst


def _examine(samples: Samples, lock: Lock) -> tuple[Span, ChipBurst] | None:
    if not search.PROBE_CHIPS / 2 - 1 <= lock.clock.middle <= CHIPS - search.PROBE_CHIPS / 2 + 1:
        return None  # the probe caught an end of the burst, and another will do better
    first_s, last_s = lock.clock.time_s(0, np.array([0, CHIPS])).tolist()
    baseband = Baseband(samples, lock.hertz)
    stretch = baseband.read(first_s - _MARGIN_S, last_s + _MARGIN_S)
    result = despread(stretch, lock)
    if isinstance(result, str):
        return (first_s, last_s), ChipBurst(first_s, fault=result, uncertainty={"start_s": 1e-3})
    clock, marks = result.clock, result.marks
    first_s, opens_s, last_s = clock.time_s(0, np.array([0, PREAMBLE_CHIPS, CHIPS])).tolist()
    burst = ChipBurst(first_s)
    # The sampled signal's aliases pull its timing, less the further off they are.
    measure_clock(burst, marks, [(samples.rate_hz, 0.12 * CHIP_RATE**2 / samples.rate_hz**3)])
    amplitudes = np.sum(abs(result.sums) * result.present, axis=1) / result.present.sum(axis=1)
    on_s = np.array([marks.times_s.min(), marks.times_s.max()])
    until_s = measure_keying(burst, baseband, stretch, on_s, float(np.sum(amplitudes**2)))
    if burst.duration_ms is not None:
        burst.record("preamble_ms", (opens_s - until_s) * 1e3 + burst.duration_ms, burst.uncertainty["duration_ms"])
    if result.present[:, PREAMBLE_BITS:].mean() > 0.97 and opens_s > 0 and last_s < samples.duration_s + 0.003:
        _read_bits(burst, result, lock.self_test)
        _measure_carrier(burst, result, baseband.hertz, amplitudes)
    else:
        burst.fault = "its chips stop or slip before the message ends"
        burst.cut = burst.duration_ms is None and (opens_s <= 0 or last_s > samples.duration_s)
    return (min(first_s, until_s - (burst.on_air_s or 0)), max(last_s, until_s)), burst


def _read_bits(burst: ChipBurst, result: Despread, self_test: bool) -> None:
    """Either channel may have come upside down. Its preamble tells, unless that is wrong and the BCH code is not."""
    sums, present = result.sums, result.present
    likeliest = np.where(np.sum((sums * present)[:, :PREAMBLE_BITS], axis=1) < 0, -1, 1)
    choices = [likeliest * flips for flips in product((1, -1), repeat=2)]
    sound = (signs for signs in choices if read_message(frame_of(sums * signs[:, None] < 0, self_test)).bch_ok)
    signs = next(sound, likeliest)
    seen = present.copy()
    seen[:, PREAMBLE_BITS:] = True
    burst.take_bits(sums * signs[:, None] < 0, seen, self_test)
    if burst.preamble_ok is None and burst.duration_ms is not None:
        burst.preamble_ok = False  # the capture holds its time, but not its chips
    quadrature = np.sin(result.phases[1] - result.phases[0]) * signs.prod()
    burst.mirrored = bool(np.sum(quadrature * present.all(axis=0)) < 0)


def _measure_carrier(burst: ChipBurst, result: Despread, tuned_hz: float, amplitudes: np.ndarray) -> None:
    both = result.present.all(axis=0)
    bit_s = CHIPS_PER_BIT * result.clock.period_s
    cycles = result.phases.mean(axis=0) / (2 * np.pi)
    (slope, _), covariance = np.polyfit(np.flatnonzero(both) * bit_s, cycles[both], 1, cov=True)
    burst.record("frequency_offset_hz", tuned_hz + result.hertz + slope, 4 * covariance[0, 0] ** 0.5)
    # 2.3.1.1: how far the frequency moves in any 166.7 ms, which is twice a parabola's bend times its length.
    windows = sliding_window_view(cycles, PREAMBLE_BITS)[sliding_window_view(both, PREAMBLE_BITS).all(axis=1)]
    if len(windows) > 1:
        (bends, _, _), covariances = np.polyfit(np.arange(PREAMBLE_BITS), windows.T, 2, cov=True)
        to_ppb = 2 * PREAMBLE_BITS / bit_s / _CARRIER_HZ * 1e9
        burst.record("frequency_variation_ppb", abs(bends).max() * to_ppb, 5 * covariances[0, 0].mean() ** 0.5 * to_ppb)
    scatter = np.hypot(*abs(result.sums[:, both]).std(axis=1)) / both.sum() ** 0.5
    mismatch, doubt = np.array([np.ptp(amplitudes), 3.5 * scatter]) * 100 / amplitudes.max()
    burst.record("amplitude_mismatch_percent", mismatch, doubt)
