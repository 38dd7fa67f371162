"""What a message's own bits teach about the channel: its bit response, its exact clock, and its symmetry."""

from typing import NamedTuple

import numpy as np
from scipy import linalg, ndimage, signal

from .checks import Reading

_POINTS = 40  # in a bit
_REACH = (-1, 0, 1, 2)  # the bits, counted from its own, in which a bit's response is heard
_WHITENING_ORDER = 8
PARTS = 8  # a figure's uncertainty comes from its scatter over this many parts of the edges


class Clock(NamedTuple):
    first_s: float  # the start of bit 1
    bit_s: float
    error: float = 0.0  # of bit_s, as a fraction: three standard errors


class Signal(NamedTuple):
    values: np.ndarray
    rate_hz: float
    start_s: float

    @property
    def end_s(self) -> float:
        return self.start_s + len(self.values) / self.rate_hz

    @property
    def times(self) -> np.ndarray:
        return self.start_s + np.arange(len(self.values)) / self.rate_hz

    def between(self, start_s: float, end_s: float) -> "Signal":
        first, last = (max(0, round((time - self.start_s) * self.rate_hz)) for time in (start_s, end_s))
        return Signal(self.values[first:last], self.rate_hz, self.start_s + first / self.rate_hz)

    def at(self, times: np.ndarray) -> np.ndarray:
        """By a cubic spline."""
        places = (times.ravel() - self.start_s) * self.rate_hz
        return ndimage.map_coordinates(self.values, [places], mode="nearest").reshape(times.shape)


def _fit(rows: np.ndarray, bits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """One bit's response, a row for each place in _REACH, and what it leaves unexplained."""
    padded = np.pad(bits, 2)
    columns = [padded[2 - lag : 2 - lag + len(bits)] for lag in _REACH]
    # The last two take up what is not linear in the bits: an offset, and unequal half-bits.
    design = np.column_stack((*columns, np.ones(len(bits)), columns[1] * columns[2]))
    weights = np.linalg.solve(design.T @ design + 1e-3 * np.eye(design.shape[1]), design.T @ rows)
    return weights[: len(_REACH)], rows - design @ weights


def _whitened(source: Signal, noise: np.ndarray) -> Signal:
    lags = np.array([noise[lag:] @ noise[: len(noise) - lag] for lag in range(_WHITENING_ORDER + 1)])
    lags[0] = lags[0] * 1.003 + 1e-20  # so that an empty band is not raised without end
    taps = np.concatenate(([1], -linalg.solve_toeplitz(lags[:-1], lags[1:])))
    return source._replace(values=signal.lfilter(taps, 1, source.values))


def equalise(source: Signal, clock: Clock, bits: np.ndarray, known: int) -> tuple[Clock, np.ndarray, bool]:
    """A better clock and better bits, the first `known` kept; and whether a one rises in its middle."""
    count, bits = len(bits), bits.copy()
    source = source.between(clock.first_s - 0.01, clock.first_s + (count + 4) * clock.bit_s)
    grid = np.arange(count * _POINTS).reshape(count, _POINTS) / _POINTS
    centred = np.arange(count) - count / 2

    def rows(of: Signal) -> np.ndarray:
        return of.at(clock.first_s + grid * clock.bit_s)

    white = source
    for turn in range(5):
        if turn in (0, 2):
            white = _whitened(source, _fit(rows(source), bits)[1][1:-1].ravel())
        heard = rows(white)
        response, residual = _fit(heard, bits)
        # A response learnt from few bits holds some of their noise: shrink it, and take away each bit's own share.
        share = _POINTS * np.median((residual**2).mean(axis=1)) / count
        energy = (response**2).sum(axis=1) + 1e-30
        trust = (1 - share / energy).clip(0, 1)
        padded = np.pad(residual, ((2, 2), (0, 0)))
        evidence = sum(padded[2 + lag : 2 + lag + count] @ response[n] * trust[n] for n, lag in enumerate(_REACH))
        evidence = evidence + bits * (trust @ (energy - share))
        # Of neighbours that each seem wrong, the worse may explain the other.
        doubt = -evidence * bits
        wrong = (doubt > 0) & (doubt == ndimage.maximum_filter1d(doubt, 3))
        wrong[:known] = False
        bits[wrong] *= -1
        clock = _retimed(clock, heard - residual, residual, centred, max(known, 1))
    response = _fit(rows(source), bits)[0].ravel()
    middle, rises = _middle(response)
    return clock._replace(first_s=clock.first_s + (middle - 0.5) * clock.bit_s), bits, rises


def _retimed(clock: Clock, model: np.ndarray, residual: np.ndarray, centred: np.ndarray, skip: int) -> Clock:
    """Fit a line through each bit's lateness. The first and last bits hold the carrier's own edges."""
    slope = ndimage.gaussian_filter1d(model.ravel(), 0.8, order=1).reshape(model.shape)[skip:-1]
    gain = (slope * np.gradient(model.ravel()).reshape(model.shape)[skip:-1]).sum(axis=1).mean() * _POINTS
    if not gain > 0:
        return clock
    late, places = -(residual[skip:-1] * slope).sum(axis=1) / gain, centred[skip:-1]
    stretch = float(np.clip(np.polyfit(places, late, 1)[0], -1e-3, 1e-3))
    error = 3 * float(np.std(late - stretch * places) / np.sqrt(places @ places)) + abs(stretch)
    return Clock(clock.first_s + stretch * centred[0] * clock.bit_s, clock.bit_s * (1 + stretch), error)


def _middle(response: np.ndarray) -> tuple[float, bool]:
    """Where in its bit the response has its edge: the peak of a discriminator's pulse, or a step's steepest point."""
    near = np.arange(_POINTS - 10, 2 * _POINTS + 10)
    level, slope = (ndimage.gaussian_filter1d(response, 1.5, order=order) for order in (0, 1))
    peak, steepest = near[abs(level[near]).argmax()], near[abs(slope[near]).argmax()]
    is_pulse = max(abs(level[peak - 7]), abs(level[peak + 7])) < 0.4 * abs(level[peak])
    place, curve = (peak, abs(level)) if is_pulse else (steepest, abs(slope))
    return (place + _vertex(curve[place - 1 : place + 2])) / _POINTS - 1, bool(slope[steepest] > 0)


def _vertex(three: np.ndarray) -> float:
    bend = three[0] - 2 * three[1] + three[2]
    return float(np.clip((three[0] - three[2]) / (2 * bend), -1, 1)) if bend < 0 else 0.0


def symmetry(source: Signal, times: np.ndarray, signs: np.ndarray, bit_s: float) -> Reading:
    """From the shift that best lays the average falling edge, turned over, on the average rising edge."""
    source = source.between(times[0] - 0.005, times[-1] + 0.005)
    slope = source._replace(values=ndimage.gaussian_filter1d(source.values, 120e-6 * source.rate_hz, order=1))
    step_s, half, reach = 10e-6, 40, 20
    offsets = np.arange(-half - reach, half + reach + 1) * step_s
    rising, falling = (slope.at(times[signs == sign, None] + offsets) * sign for sign in (1, -1))

    def skew(up: np.ndarray, down: np.ndarray) -> float:
        ups = np.lib.stride_tricks.sliding_window_view(up.mean(axis=0), 2 * half + 1)
        downs = np.lib.stride_tricks.sliding_window_view(down.mean(axis=0), 2 * half + 1)[::-1]
        likeness = (ups * downs).sum(axis=1) / np.sqrt((ups**2).sum(axis=1) * (downs**2).sum(axis=1) + 1e-300)
        best = int(likeness[1:-1].argmax()) + 1
        return (best - reach + _vertex(likeness[best - 1 : best + 2])) * 2 * step_s / (bit_s / 2)

    parts = [skew(rising[part::PARTS], falling[part::PARTS]) for part in range(PARTS)]
    return Reading(abs(skew(rising, falling)), 3.5 * float(np.std(parts, ddof=1)) / PARTS**0.5 + 0.001)
