"""Where a spread burst's power starts and ends (T.018 2.2.2, 2.3.5 and 2.4.1)."""

import math
from typing import NamedTuple

import numpy as np

from .baseband import Baseband, Stretch
from .burst import ChipBurst
from .chips import CHIP_RATE

_LEAD_S = 0.02  # of the burst that each search starts in
_QUIET_S = 0.002  # less than this after an edge may be the capture's own end
_STEADY = 0.06  # an envelope that wavers by less shows its 90 % points
_RAMP_S = 0.25e-3  # how far a ramp that T.018 allows can put its half-power point from that
_ODDS = 6  # the logarithm of those against an edge lying outside its uncertainty


class _Edge(NamedTuple):
    time_s: float
    doubt_s: float | None  # None: the capture ends there, with the power still on
    ramp_s: float | None = None


def measure_keying(burst: ChipBurst, baseband: Baseband, stretch: Stretch, on_s: np.ndarray, power: float) -> float:
    """`on_s` is a span that has chips, which put `power` into the matched filter. Returns when the power ends."""
    inside = slice(*map(stretch.place, on_s))
    # A tenth of the matched filter's peaks lies between the chips' middles.
    threshold = float(np.mean(abs(stretch.matched[inside]) ** 2)) - 0.45 * power
    rise, fall = (_edge(baseband, stretch, on_s[end], direction, threshold) for end, direction in ((0, -1), (1, 1)))
    burst.on_air_s = fall.time_s - rise.time_s
    if rise.doubt_s is not None and fall.doubt_s is not None:
        # Ramps can only make a burst read too long at half power, and one that passes reads little over 1 s.
        ramps_s = _RAMP_S * sum(edge.ramp_s is None for edge in (rise, fall)) * (1 if burst.on_air_s > 1.001 else 0.5)
        doubt_s = math.hypot(rise.doubt_s, fall.doubt_s, ramps_s)
        burst.record("duration_ms", burst.on_air_s * 1e3, doubt_s * 1e3)
    for name, edge in (("power_rise_ms", rise), ("power_fall_ms", fall)):
        if edge.ramp_s is not None:
            burst.record(name, edge.ramp_s * 1e3, 1e3 / CHIP_RATE + 0.2 * edge.ramp_s * 1e3)
    return fall.time_s


def _edge(baseband: Baseband, stretch: Stretch, from_s: float, direction: int, threshold: float) -> _Edge:
    """Outwards from a time inside the burst, a second at a time if the transmitter is stuck."""
    limit_s = baseband.samples.duration_s if direction > 0 else 0.0
    while True:
        first, last = sorted((stretch.place(from_s - direction * _LEAD_S), stretch.place(limit_s)))
        origin_s = stretch.start_s + (first if direction > 0 else last - 1) / stretch.rate_hz
        matched, wide = (abs(values[first:last][::direction]) ** 2 for values in (stretch.matched, stretch.wide))
        if len(matched) < _QUIET_S * stretch.rate_hz:
            return _Edge(limit_s, None)
        # The power most likely stopped where the running sum of its excess is greatest.
        excess = np.cumsum(matched - threshold, dtype=float)
        place = int(excess.argmax())
        time_s = origin_s + direction * place / stretch.rate_hz
        left_s = (len(matched) - place) / stretch.rate_hz
        at_limit = abs(limit_s - time_s) < left_s + _QUIET_S
        if left_s > (_QUIET_S if at_limit else _LEAD_S):
            return _sharpened(time_s, direction / stretch.rate_hz, place, matched - threshold, wide)
        if at_limit:
            return _Edge(limit_s, None)
        from_s = time_s
        stretch = baseband.read(*sorted((from_s - 2 * direction * _LEAD_S, from_s + direction)))


def _sharpened(time_s: float, step_s: float, place: int, excess: np.ndarray, wide: np.ndarray) -> _Edge:
    """The arrays run outwards through the edge, which is near `place`."""
    chip = round(1 / CHIP_RATE / abs(step_s))
    body = slice(max(0, place - 800 * chip), max(2 * chip, place - 200 * chip))
    near = slice(body.start, place + 400 * chip)
    envelope = np.convolve(wide[near], np.ones(chip) / chip, "same")
    level = float(np.median(wide[body]))
    if envelope[chip : body.stop - body.start].std() < _STEADY * level and envelope[-2 * chip] < 0.05 * level:
        # The envelope falls once, so the count of samples above a level is the time to it.
        settled = envelope[body.stop - body.start :]
        high, half, low = (np.count_nonzero(settled > share * level) for share in (0.9, 0.5, 0.1))
        high = max(high, half - 2 * (low - half))  # ripple under 90 % is not the ramp
        ramp_s = (low - high) * abs(step_s)
        return _Edge(time_s + (body.stop + high - place) * step_s, 1 / CHIP_RATE + 0.1 * ramp_s, ramp_s)
    sums = np.cumsum(excess, dtype=float)
    variance = 0.6 * excess[body].var() * chip  # the filter's output keeps its value for about a chip
    likely = np.flatnonzero(sums >= sums[place] - _ODDS * variance / max(2 * float(excess[body].mean()), 1e-30))
    return _Edge(time_s, float(abs(likely - place).max() * abs(step_s)))
