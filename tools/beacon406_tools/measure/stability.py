"""The four frequency figures of T.001 2.3.1, from a counter's readings of each burst."""

from dataclasses import dataclass

import numpy as np

from .checks import Check

WINDOW = 18
_WINDOWS_AT_ONCE = 800  # so that the work stays in the cache


@dataclass(frozen=True)
class CounterLog:
    """A row for each burst. A counter may not take all three frequencies."""

    times_s: np.ndarray
    f1_hz: np.ndarray | None  # in the preamble
    f2_hz: np.ndarray  # in the message
    f3_hz: np.ndarray | None  # in the 100 ms after that


@dataclass(frozen=True)
class Stability:
    """Each figure for every window of 18 successive bursts; empty where the log cannot give it."""

    nominal_hz: np.ndarray
    short_term: np.ndarray
    slope_per_minute: np.ndarray
    residual: np.ndarray


def stability(log: CounterLog) -> Stability:
    def windows(values: np.ndarray) -> np.ndarray:
        return np.lib.stride_tricks.sliding_window_view(values, WINDOW)

    nominal = windows(log.f2_hz if log.f1_hz is None else log.f1_hz).mean(axis=1)
    short_term = np.empty(0)
    if log.f3_hz is not None:
        short_term = np.sqrt(windows(((log.f2_hz - log.f3_hz) / log.f2_hz) ** 2).sum(axis=1) / (2 * WINDOW))
    minutes, hertz = windows((log.times_s - log.times_s[0]) / 60), windows(log.f2_hz - log.f2_hz[0])
    pieces = (slice(first, first + _WINDOWS_AT_ONCE) for first in range(0, len(nominal), _WINDOWS_AT_ONCE))
    slope, residual = np.concatenate([_fit(minutes[piece], hertz[piece]) for piece in pieces], axis=1)
    return Stability(nominal, short_term, slope / nominal, residual / nominal)


def _fit(minutes: np.ndarray, hertz: np.ndarray) -> np.ndarray:
    """The slope of each window's least-squares line, and the RMS of what the line leaves."""
    minutes, hertz = (each - np.einsum("ij->i", each)[:, None] / WINDOW for each in (minutes, hertz))
    slope = np.einsum("ij,ij->i", minutes, hertz) / np.einsum("ij,ij->i", minutes, minutes)
    left = hertz - slope[:, None] * minutes
    return np.array([slope, np.sqrt(np.einsum("ij,ij->i", left, left) / WINDOW)])


def nearest_channel_hz(hertz: float) -> float:
    """C/S T.012 spaces its channels 3 kHz apart, from 406.022 to 406.076 MHz."""
    return 406_022_000 + 3000 * min(max(round((hertz - 406_022_000) / 3000), 0), 18)


def judge_stability(figures: Stability, channel_hz: float, gradient: bool) -> list[Check]:
    """`gradient`: the log was taken in a temperature gradient or a thermal shock."""
    figures = Stability(*(np.array([each.min(), each.max()]) if len(each) else each for each in vars(figures).values()))
    offsets, slope = figures.nominal_hz - channel_hz, 2 if gradient else 1
    tolerance = 2000 if round(channel_hz) == 406_025_000 else 1000
    no_f3 = "the log has no f3 column"
    return [
        Check.within(f"Nominal less {channel_hz / 1e6:.3f} MHz", "2.3.1", offsets, -tolerance, tolerance, "Hz"),
        Check.within(
            "Short-term stability", "2.3.1", figures.short_term * 1e9, None, 2, "ppb", places=3, missing=no_f3
        ),
        Check.within("Mean slope", "2.3.1", figures.slope_per_minute * 1e9, -slope, slope, "ppb/min", places=3),
        Check.within("Residual variation", "2.3.1", figures.residual * 1e9, None, 3, "ppb", places=3),
    ]
