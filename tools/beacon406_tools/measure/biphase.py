"""A message, its bit rate and its symmetry, from the times at which a logic-level phase changes (T.001 2.3.5)."""

from typing import NamedTuple

import numpy as np

from .burst import HALF_BIT_S, Burst

COARSEST_S = 0.4 * HALF_BIT_S  # sampled more coarsely, one half-bit cannot be told from two
_FIRST_WIDE = 29  # the half-bit that opens the first wide pulse: both frame syncs follow the ones with a zero


class Phase(NamedTuple):
    """The level, +1, 0 or -1, from each time on."""

    times: np.ndarray
    levels: np.ndarray
    rests: bool = False  # plain carrier has a level of its own, and the signs are known
    blur_s: float = 0.0  # how far an edge may be from where it seems

    def between(self, start_s: float, end_s: float) -> "Phase":
        first, last = np.searchsorted(self.times, (start_s, end_s))
        return self._replace(times=self.times[first:last], levels=self.levels[first:last])

    def settled(self) -> "Phase":
        """Without the swings that are too brief to be half-bits."""
        brief = np.diff(self.times, append=np.inf) < HALF_BIT_S / 4
        levels = np.where(brief, 0, self.levels)
        changes = np.diff(levels, prepend=0) != 0
        return self._replace(times=self.times[changes], levels=levels[changes])

    def reversals(self) -> tuple[np.ndarray, np.ndarray]:
        """The first swing and each change of sign, timed at the middle of any dead time; and the signs they bring."""
        swings = np.flatnonzero(self.levels)
        signs = self.levels[swings]
        times = self.times[swings]
        dead = np.concatenate(([0], times[1:] - self.times[swings[:-1] + 1]))[: len(times)]
        turns = np.diff(signs, prepend=0) != 0
        return (times - np.where(dead < HALF_BIT_S, dead / 2, 0))[turns], signs[turns]


def read_message(burst: Burst, phase: Phase, resolution_s: float) -> float | None:
    """Fill in the burst's frame, bit rate and symmetry, or its fault. Returns the time of its first bit."""
    times, signs = phase.reversals()
    if len(times) < 40:
        burst.fault = "no message on the carrier" if len(times) < 4 else "the message stops within its sync"
        return None
    if resolution_s > COARSEST_S * 1.001:
        burst.cut, burst.fault = True, "sampled too slowly to read the bits; sample at 2 kHz or more"
        return None
    # A lone line also moves when the carrier is keyed, long before the first bit.
    stray = 0 if phase.rests else int(np.argmax(np.diff(times[:8]) < 8 * HALF_BIT_S))
    times, signs = times[stray:], signs[stray:]
    half_s = float(np.median(times[10:26] - times[2:18])) / 8
    widths = np.rint(np.diff(times) / half_s).astype(int).clip(1, 1000)
    if (gaps := np.flatnonzero(widths > 8)).size and gaps[0] >= 32:
        times, signs, widths = times[: gaps[0] + 1], signs[: gaps[0] + 1], widths[: gaps[0]]
    # A lone line that rests at the first half-bit's level shows no edge until the middle of that bit.
    hidden = int(not phase.rests and np.argmax(widths > 1) == _FIRST_WIDE - 1)
    index = np.concatenate(([0], np.cumsum(widths))) + hidden
    halves = np.concatenate(([-signs[0]] * hidden, np.repeat(signs, np.append(widths, 2)))).astype(int)
    count = (int(index[-1]) + 1) // 2
    early, late = halves[: 2 * count : 2], halves[1 : 2 * count : 2]
    upright = early[:15].sum() > 0
    if phase.rests:
        burst.sense_ok = bool(upright)
    if count >= 112:
        burst.frame = np.packbits((early > 0)[: 144 if count >= 144 else 112] == upright).tobytes()
    if (flat := np.flatnonzero(early == late)).size:
        burst.fault = f"bit {flat[0] + 1} has no transition in its middle"
    elif count not in (112, 144):
        burst.fault = f"the message has {count} bits"
    elif burst.coding and burst.coding.long_flag and count == 112 and not burst.self_test:
        burst.fault = "a long message stops at bit 112"
    # The first edge is a half swing, and a lone line's last may be its return to rest.
    half_s = _fit_clock(burst, times[1:-1], index[1:-1], signs[1:-1], resolution_s, phase.blur_s)
    return float(times[0] - hidden * half_s)


def _fit_clock(
    burst: Burst, times: np.ndarray, index: np.ndarray, signs: np.ndarray, resolution_s: float, blur_s: float
) -> float:
    """Fit one line through the rising edges and a parallel one through the falling edges. Returns the half-bit."""
    times = times - times[0]
    sides = (signs > 0, signs < 0)
    centred_times, centred_index = times.copy(), index.astype(float)
    for side in sides:
        centred_times[side] -= times[side].mean()
        centred_index[side] -= index[side].mean()
    leverage = centred_index @ centred_index
    half_s = centred_times @ centred_index / leverage
    residual = centred_times - half_s * centred_index
    scatter = np.sqrt(residual @ residual / len(residual))
    rising, falling = ((times[side] - half_s * index[side]).mean() for side in sides)
    # Edges that wander across the sample grid average its step away; the part they do not cover stays unknown.
    unknown = sum(max(resolution_s - np.ptp(residual[side]), 0) for side in sides) / 2
    drift = 3 * scatter / np.sqrt(leverage) + resolution_s / np.ptp(index)
    burst.record("bit_rate", float(0.5 / half_s), 0.5 / half_s**2 * drift)
    skew = unknown + blur_s / 2 + 6 * scatter / np.sqrt(len(times))
    burst.record("symmetry", abs(rising - falling) / half_s, float(skew / half_s))
    # An export may not state its sample period, but the edges' scatter shows it.
    burst.uncertainty["start_s"] = max(resolution_s, 0.0 if blur_s else round(float(scatter) * 12**0.5, 9))
    return float(half_s)
