"""Second-generation bursts from pin traces: CHIP_I and CHIP_Q, and TX_ENABLE if the capture has it."""

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ..measure.logic import Line, Trace
from .burst import ChipBurst
from .chips import BITS, CHIP_RATE, CHIPS, CHIPS_PER_BIT, PINS, PREAMBLE_BITS, prn
from .clock import PREAMBLE_CHIPS, Marks, fit, measure_clock

_GLITCH_S = 0.2 / CHIP_RATE
_GAP_S = 0.005  # no run of equal chips is a tenth as long
_FEWEST_FLIPS = 200
_MOST_FLIPS = 3 * CHIPS  # that are read of one burst, whose modulator may never stop
_KEY_CHIPS = 48  # twice what it takes to tell a place in the sequence
_COARSEST_S = 0.45 / CHIP_RATE


class _Stream(NamedTuple):
    """One pin's flips, placed in a PRN."""

    self_test: bool
    channel: int
    line: Line
    chips: np.ndarray  # the number of the chip that each flip begins


def chip_signals(lines: Mapping[str, Line], known: Mapping[str, str]) -> dict[str, str]:
    """Which channels carry the chips and their enable; nothing if none does. `known` is as `channels.named` gives."""
    found = {pin: known[pin] for pin in PINS if pin in known}
    free = {name: line for name, line in lines.items() if name not in known.values()}
    for name, line in free.items():
        if len(found) < len(PINS) and len(line.flips) > CHIPS // 8:
            pieces = (_place(line.between(first, min(last, first + 0.1))) for first, last in _runs(line)[:3])
            if stream := next(filter(None, pieces), None):
                found.setdefault(PINS[stream.channel], name)
    runs = max((_runs(lines[name]) for name in found.values()), key=len, default=[])
    if not runs:  # chip pins that never move are a fault, unless another modulator's pins are there
        return {} if any(signal.startswith(("PHASE_", "DATA")) for signal in known) else found
    if "TX_ENABLE" not in known:
        ends = np.ravel(runs[:3])
        others = {name: line.flips for name, line in free.items() if 0 < len(line.flips) < _FEWEST_FLIPS * len(runs)}
        misfits = {name: np.median([abs(flips - end).min() for end in ends]) for name, flips in others.items()}
        if misfits and min(misfits.values()) < 0.05:
            found["TX_ENABLE"] = min(misfits, key=lambda name: misfits[name])
    return found


def find_bursts(
    traces: Mapping[str, "Trace | Line"], end_s: float | None = None, *, start_s: float = 0.0, resolution_s: float = 0.0
) -> list[ChipBurst]:
    """Every burst from `start_s` to `end_s`, the capture's ends. `resolution_s` is its sample period."""
    enable, *pins = (Line.of(traces.get(name, ()), start_s) for name in ("TX_ENABLE", *PINS))
    if end_s is None:
        end_s = max((float(line.flips[-1]) for line in (enable, *pins) if len(line.flips)), default=start_s)
    keyed = "TX_ENABLE" in traces
    runs = max(map(_runs, pins), key=len)
    if keyed:
        enable = enable.without_glitches(_GLITCH_S)
        if runs and len(enable.flips) and enable.at(np.mean(runs, axis=1)).mean() < 0.5:
            enable = enable.inverted()  # active low
    bursts = []
    for rise, fall in enable.highs().tolist() if keyed else [(a - _GAP_S / 2, b + _GAP_S / 2) for a, b in runs]:
        first_s, last_s = max(rise, start_s), min(fall, end_s)
        burst = ChipBurst(first_s, uncertainty={"start_s": resolution_s})
        opens_s = _read(burst, [pin.between(first_s, last_s) for pin in pins], (first_s, last_s), resolution_s)
        if keyed:
            burst.on_air_s = last_s - first_s
            if np.isfinite(fall - rise):
                burst.record("duration_ms", (fall - rise) * 1e3, resolution_s * 1e3)
        if opens_s and not (keyed and np.isfinite(rise)):
            burst.start_s = opens_s[0]
        elif opens_s:
            burst.record("preamble_ms", (opens_s[1] - rise) * 1e3, resolution_s * 1e3)
        if rise < start_s or fall > end_s:
            burst.chip_errors = burst.chip_errors or None  # the missing chips are not vouched for
            burst.cut = burst.frame is None and last_s - first_s < 1
        bursts.append(burst)
    return bursts


def _runs(line: Line) -> list[tuple[float, float]]:
    """The first and last flip of each stretch that is busy enough to be chips."""
    opens = np.flatnonzero(np.diff(line.flips, prepend=-np.inf) > _GAP_S)
    closes = np.append(opens[1:], len(line.flips))[: len(opens)] - 1
    busy = closes - opens >= _FEWEST_FLIPS
    return list(zip(line.flips[opens[busy]].tolist(), line.flips[closes[busy]].tolist(), strict=True))


@cache
def _changes(self_test: bool, channel: int) -> bytes:
    """Whether each chip differs from the one before, which a bit of either value leaves as it is."""
    return np.diff(prn(self_test)[channel], prepend=0).astype(bool).tobytes()


def _periods_s(gaps: np.ndarray) -> Iterator[float]:
    """The standard's, and then what the flips suggest: on average a level lasts for two chips."""
    for period_s in (1 / CHIP_RATE, gaps[gaps < _GAP_S].mean() / 2):
        short = gaps[gaps < 4.5 * period_s]
        if count := np.rint(short / period_s).sum():
            yield short.sum() / count


def _place(line: Line) -> _Stream | None:
    line = Line(line.initial, line.flips[:_MOST_FLIPS]).without_glitches(_GLITCH_S)
    gaps = np.diff(line.flips)
    if np.count_nonzero(gaps < _GAP_S) < _FEWEST_FLIPS // 2:
        return None
    for period_s in _periods_s(gaps):
        counted = np.concatenate(([0], np.rint(gaps / period_s).cumsum())).astype(int)
        for flip in np.linspace(0, len(gaps) - _KEY_CHIPS, 9).astype(int)[[1, 2, 4, 6, 7]]:
            key = np.isin(np.arange(_KEY_CHIPS), counted[flip : flip + _KEY_CHIPS] - counted[flip]).tobytes()
            for self_test, channel in product((False, True), (0, 1)):
                if (place := _changes(self_test, channel).find(key)) >= 0:
                    return _Stream(self_test, channel, line, counted + place - counted[flip])
    return None


def _fault(streams: list[_Stream | None], pins: list[Line], resolution_s: float) -> str:
    for name, stream, pin in zip(PINS, streams, pins, strict=True):
        if not stream and resolution_s > _COARSEST_S:
            return "the capture is too coarse for chips; sample at 100 kHz or more"
        if not stream:
            return f"{name} {'follows neither PRN' if len(pin.flips) >= _FEWEST_FLIPS else 'carries no chips'}"
    channels = [stream.channel for stream in streams if stream]
    if channels != [0, 1]:
        return "CHIP_I and CHIP_Q are swapped" if channels == [1, 0] else "CHIP_I and CHIP_Q carry the same PRN"
    return "only one channel has the self-test PRN" if len({s.self_test for s in streams if s}) > 1 else ""


def _marks(stream: _Stream) -> np.ndarray:
    """The columns of `Marks`. The first and last flips may be the enable's doing."""
    chips, times_s = stream.chips[1:-1], stream.line.flips[1:-1]
    inside = (chips > 0) & (chips < CHIPS)
    chips, times_s = chips[inside], times_s[inside]
    bits = chips // CHIPS_PER_BIT
    counts = np.bincount(bits)
    full = counts >= CHIPS_PER_BIT // 8
    chip, since_s = (np.bincount(bits, values)[full] / counts[full] for values in (chips, times_s - times_s[0]))
    return np.array([np.full(len(chip), stream.channel), chip, times_s[0] + since_s])


def _read(burst: ChipBurst, pins: list[Line], span_s: tuple[float, float], resolution_s: float) -> list[float] | None:
    """Fills in what the chips tell, and returns when the preamble and the message began."""
    placed = [_place(pin) for pin in pins]
    burst.fault = _fault(placed, pins, resolution_s)
    if burst.fault:
        return None
    streams = [stream for stream in placed if stream]
    channels, chips, times_s = np.concatenate([_marks(stream) for stream in streams], axis=1)
    if len(set(channels)) < 2 or len(chips) < 6:
        burst.fault = "the chips stop early"
        return None
    marks = Marks(channels.astype(int), chips, times_s)
    # Sampling rounds each time up, which is a sawtooth.
    ripples = [(n / resolution_s, resolution_s / (np.pi * n)) for n in range(1, 9)] if resolution_s else []
    measure_clock(burst, marks, ripples)
    clock, numbers = fit(marks)[0], np.arange(CHIPS)
    levels = np.array([s.line.initial + np.searchsorted(s.chips, numbers, "right") for s in streams])
    data = (levels & 1 ^ prn(streams[0].self_test)).reshape(2, BITS, -1)
    middles_s = np.array([clock.time_s(channel, numbers + 0.5) for channel in (0, 1)]).reshape(data.shape)
    margin_s = clock.period_s / 4 + resolution_s
    held = (middles_s > span_s[0] + margin_s) & (middles_s < span_s[1] - margin_s)
    counts, ones = held.sum(axis=2), (data * held).sum(axis=2)
    seen = counts >= CHIPS_PER_BIT // 2
    if seen[:, PREAMBLE_BITS:].all():
        burst.take_bits(2 * ones > counts, seen, streams[0].self_test)
        burst.chip_errors = int(np.minimum(ones, counts - ones).sum())
    else:
        burst.fault = "its chips stop before the message ends"
    return clock.time_s(0, np.array([0, PREAMBLE_CHIPS])).tolist()
