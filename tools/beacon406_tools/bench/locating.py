"""The homer and the strobe. T.001 4.5.3 leaves their figures to other standards: these are RTCM 11000.2's."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from ..measure.checks import Check
from .rig import HOME, MINUTE, Rig, delay
from .unit import Unit

_TONE_EDGES = 20_000  # about 12 s


def _active(unit: Unit) -> Rig:
    rig = Rig(unit)
    rig.sky(HOME)
    rig.switch_on()
    rig.wait(20 * MINUTE)
    return rig


def overlaps(*rigs: Rig) -> Check:
    count = 0
    for rig in rigs:
        spans = rig.spans("homer_enable")
        ends = [end for _, end in spans]
        for start_s, end_s in rig.spans("tx_enable"):
            at = bisect_right(ends, start_s)
            count += at < len(spans) and spans[at][0] < end_s
    return Check.within("Bursts under the homer", "4.5.3", [count], 0, 0, places=0)


def homer(unit: Unit) -> Iterator[Check]:
    rig, tested = _active(unit), Rig(unit)
    spans = rig.spans("homer_enable") or [(0, 0)]
    pauses = [start - end for (_, end), (start, _) in pairwise([*spans, (rig.now, rig.now)]) if end < rig.now]
    if unit.has("test"):
        tested.self_test()
        tested.wait(MINUTE)
    yield overlaps(rig, tested)
    yield Check.within("Homer pause", "4.5.3", pauses, None, 2, "s")
    on_s = sum(end - start for start, end in tested.spans("homer_enable"))
    row = Check.within("Homer in a self-test", "4.5.4", [on_s], 0, 3 if unit.second else 1, "s", strict=True)
    yield from unit.needing("test", row)
    yield from unit.needing("homer_tone", *_tone(rig))


def _tone(rig: Rig) -> Iterator[Check]:
    edges_us = np.array([time_us for time_us, _ in islice(rig.recording.edges("HOMER_TONE"), _TONE_EDGES)], float)
    if len(edges_us) < 100:
        yield Check.holds("Homer tone", "4.5.3", False, "present")
        return
    rises, falls = edges_us[::2], edges_us[1::2]
    periods = np.diff(rises)
    # The cycles up to the first pause, less the one that it cuts short
    count = int(np.argmax(np.append(periods, np.inf) > 50_000))
    hz, duty = 1e6 / periods[:count], 100 * (falls[:count] - rises[:count]) / periods[:count]
    span_hz = float(np.ptp(hz))
    steps = np.diff(hz)
    returns = rises[1:count][abs(steps) > span_hz / 2]
    yield Check.within("Tone frequency", "4.5.3", hz.tolist(), 300, 1600, "Hz", places=0)
    yield Check.within("Sweep range", "4.5.3", [span_hz], 700, None, "Hz", places=0)
    yield Check.within("Sweep rate", "4.5.3", (1e6 / np.diff(returns)).tolist() or [0], 2, 4, "1/s")
    yield Check.within("Tone duty", "4.5.3", duty.tolist(), 33, 55, "%", places=1)
    declared = rig.unit.config.settings["homer"]["direction"]
    rising = (steps > 0).sum() > (steps < 0).sum()
    yield Check.holds("Sweep direction", "4.5.3", bool(rising) == (declared == "up"), declared)


def strobe(unit: Unit) -> Iterator[Check]:
    rig = _active(unit)
    flashes = [span for span in rig.spans("strobe") if span[1] < rig.now]
    starts = [start for start, _ in flashes]
    periods = [later - earlier for earlier, later in pairwise(starts)]
    if (dark_s := rig.now - max(starts, default=0)) > max(periods, default=0) + 1:
        periods.append(dark_s)
    yield Check.within("Strobe starts", "4.5.2", [delay(starts, rig.activations[0], rig)], 0, 10, "s")
    yield Check.within("Flash rate", "4.5.2", [MINUTE / period for period in periods], 20, 30, "1/min", places=1)
    lengths = [round((end - start) * 1000, 3) for start, end in flashes]
    yield Check.within("Flash length", "4.5.2", lengths, 0.001, 10, "ms", places=1)
