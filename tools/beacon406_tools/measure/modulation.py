"""A burst's phase against its own carrier: deviation, edges and frequency (T.001 2.3.1, 2.3.6).

`aligned` signals are complex, with the carrier's slowly moving phase, `carrier`, taken out.
"""

import numpy as np

from .burst import Burst
from .checks import Reading
from .demodulator import Message
from .equaliser import PARTS, Signal

_EDGE_STEP_S = 4e-6
_EDGE_REACH_S = 500e-6
_FASTEST_EDGE_S = 50e-6


def _means(source: Signal, centres_s: np.ndarray, width_s: float) -> np.ndarray:
    """Zero where the signal has ended."""
    sums = np.concatenate(([0], np.cumsum(source.values)))
    count = max(1, round(width_s * source.rate_hz))
    first = np.rint((centres_s - source.start_s) * source.rate_hz - (count - 1) / 2).astype(int)
    return (sums[(first + count).clip(0, len(sums) - 1)] - sums[first.clip(0, len(sums) - 1)]) / count


def _plateaus(aligned: Signal, message: Message) -> np.ndarray:
    """For each bit, the settled part of its positive half and of its negative half."""
    half_s = message.clock.bit_s / 2
    centres = message.clock.first_s + (np.arange(2 * len(message.bits)) + 0.5) * half_s
    pairs = _means(aligned, centres, 0.4 * half_s).reshape(-1, 2)
    return np.where(message.bits[:, None] > 0, pairs, pairs[:, ::-1])


def is_phase(aligned: Signal, message: Message) -> bool:
    """Two points of one size on either side of a carrier, as stereo audio and a mistuned sideband are not."""
    one, other = _plateaus(aligned, message)[15:100].mean(axis=0)
    return 0.75 * abs(other) < abs(one) < 1.33 * abs(other) and 0.4 < abs(np.angle(one * other.conjugate())) < 3.0


def centred(aligned: Signal, message: Message) -> Signal:
    """Turned to the middle of the two levels, which unequal half-bits move away from the average."""
    middle = np.angle(_plateaus(aligned, message)[15:-1].mean(axis=0)).mean()
    return aligned._replace(values=aligned.values * np.exp(-1j * middle))


def carrier_power(aligned: Signal, message: Message) -> float:
    return float((abs(_plateaus(aligned, message)[15:-1].mean(axis=0)) ** 2).mean())


def _preamble_phases(aligned: Signal, carrier: Signal, start_s: float, end_s: float) -> tuple[np.ndarray, np.ndarray]:
    times = np.arange(start_s, end_s, 2.5e-3)
    return times, np.angle(_means(aligned, times, 2.5e-3)) + np.interp(times, carrier.times, carrier.values)


def _regress(columns: list[np.ndarray], values: np.ndarray) -> Reading:
    """The last column's weight, with three standard errors."""
    inverse = np.linalg.pinv(design := np.column_stack(columns))
    weights = inverse @ values
    scatter = np.std(values - design @ weights, ddof=len(columns))
    return Reading(float(weights[-1]), 3 * float(scatter * np.linalg.norm(inverse[-1])))


def preamble_frequency(aligned: Signal, carrier: Signal, on_s: float, message: Message) -> Reading:
    """Over 100 ms from 12 ms into the preamble, as laboratories take f1; without a preamble, over the message."""
    times, phases = _preamble_phases(aligned, carrier, on_s + 0.012, min(on_s + 0.112, message.clock.first_s - 0.003))
    if len(times) < 12:
        inside = carrier.between(message.clock.first_s + 0.03, message.end_s - 0.03)
        times, phases = inside.times[::800], inside.values[::800]
    return _regress([np.ones(len(times)), 2 * np.pi * (times - times[0])], phases)


def measure_deviation(burst: Burst, message: Message, aligned: Signal, carrier: Signal, on_s: float) -> None:
    """The swing between the two levels, placed against the preamble by the step that their middle makes from it."""
    clock, plateaus = message.clock, _plateaus(aligned, message)
    levels = plateaus[15:-1].mean(axis=0)
    errors = np.angle(plateaus * levels.conj())
    swing = float(np.angle(levels[0]) - np.angle(levels[1])) / 2
    noise = 3 * float(np.std(np.diff(errors[15:-1]))) / 2 / np.sqrt(len(errors) - 16)
    before, phases = _preamble_phases(aligned, carrier, max(on_s + 0.012, clock.first_s - 0.14), clock.first_s - 0.003)
    if len(before) < 12:
        return
    after = clock.first_s + (np.arange(1, 57) + 0.5) * clock.bit_s
    middles = errors[1:57].mean(axis=1) + np.angle(levels).mean() + np.interp(after, carrier.times, carrier.values)
    times = np.concatenate((before, after)) - clock.first_s
    step = _regress([times**0, times, times**2, 1.0 * (times > 0)], np.concatenate((phases, middles)))
    burst.record("phase_positive_rad", step.value + swing, step.uncertainty + noise + 0.002)
    burst.record("phase_negative_rad", step.value - swing, step.uncertainty + noise + 0.002)


def measure_edges(burst: Burst, message: Message, aligned: Signal, bandwidth_hz: float) -> None:
    """Rise and fall, between 0.9 of each peak, on the average edge."""
    times, signs = message.edges()
    seen = (times > aligned.start_s + 1e-3) & (times < aligned.end_s - 1e-3)
    offsets = np.arange(-_EDGE_REACH_S, _EDGE_REACH_S, _EDGE_STEP_S)
    aligned = centred(aligned, message)
    for name, sign in (("rise_us", 1), ("fall_us", -1)):
        edges = aligned.at(times[seen & (signs == sign), None] + offsets)
        phase = np.angle(edges.mean(axis=0)) * sign
        parts = np.array([np.angle(edges[part::PARTS].mean(axis=0)) for part in range(PARTS)])
        noise = float(np.sqrt(np.median(parts.var(axis=0, ddof=1)) / PARTS))
        low, high = phase[:25].mean(), phase[-25:].mean()
        if not noise < 0.015 * (high - low):
            continue
        scaled = (phase - low) / (high - low)
        centre = int(np.cumsum(scaled - 0.5).argmin())
        early, late = np.flatnonzero(scaled[: centre + 1] <= 0.05), centre + np.flatnonzero(scaled[centre:] >= 0.95)
        if not (len(early) and len(late)):
            continue
        a, b = int(early[-1]), int(late[0])
        start = np.interp(0.05, scaled[a : a + 2], (a, a + 1))
        end = np.interp(0.95, scaled[b - 1 : b + 1], (b - 1, b))
        length_s = float(end - start) * _EDGE_STEP_S
        # The capture's own bandwidth slows an edge, and noise moves each crossing on the edge's gentle ends.
        slowing = length_s - np.sqrt(max(0, length_s**2 - (1.15 / bandwidth_hz) ** 2))
        slowing *= length_s >= _FASTEST_EDGE_S  # one that is too fast even so needs no allowance
        burst.record(name, length_s * 1e6, (slowing + 10 * noise / (high - low) * length_s) * 1e6 + 1)
