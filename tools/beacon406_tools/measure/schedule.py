"""T.001's limits on when bursts are sent: the first, the intervals and their statistics, and an ELT(DT)'s phases."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from .burst import Burst
from .checks import Check, Reading

WINDOW = 18
SILENCE_S = 180  # with nothing known of the controls, a longer gap is taken for a new activation
PERIOD = (47.5, 52.5)
# An ELT(DT)'s intervals, by phase (2.2.1); the last is that of a crash-survivable one (4.5.10.3).
_PHASES = ((4.8, 5.0), (9.8, 10.0), (27.0, 30.0), (115.0, 125.0))
_PHASE_NAMES = ("bursts 2-24", "bursts 25-42", "from burst 43", "after a crash")
_PHASE_BOUNDS = (7.5, 19, 90)
_CANCELLATION = (9.5, 10.5)


class Events(NamedTuple):
    """What is known beside the bursts, in seconds on the capture's clock."""

    activations: Sequence[float] = ()  # each starts the schedule afresh
    deactivations: Sequence[float] = ()
    controls: Sequence[float] = ()  # a control moved, so the beacon may have been switched off
    end_s: float | None = None
    g_switch: bool | Sequence[float] = False  # all the activations, or these, are an ELT's crash sensor's
    combined: bool = False  # an ELT(DT) may go over to an ordinary ELT's period (4.5.11.3)


class Interval(NamedTuple):
    end_s: float
    length: Reading
    low: float
    high: float


@dataclass
class _Run:
    """The distress bursts of one beacon in one activation, or one cancellation sequence."""

    kind: str  # ordinary, elt-dt or cancellation
    activated_s: float | None
    bursts: list[Burst] = field(default_factory=list)


def gap_between(earlier: Burst, later: Burst) -> Reading:
    blur = max(earlier.uncertainty.get("start_s", 0), later.uncertainty.get("start_s", 0))
    return Reading(later.start_s - earlier.start_s, blur)


def latest(times: Sequence[float], after_s: float, until_s: float) -> float | None:
    """Of sorted times, the last within a span."""
    place = bisect_right(times, until_s)
    return times[place - 1] if place and times[place - 1] > after_s else None


def _runs(bursts: Sequence[Burst], events: Events) -> list[_Run]:
    activations, controls = sorted(events.activations), sorted(events.controls)
    runs: list[_Run] = []
    current: dict[int | None, _Run] = {}  # by beacon
    last_s: dict[int | None, float] = {}
    first = next((b.coding for b in bursts if b.coding and b.coding.bch1_ok), None)
    identity, elt_dt = (first.identity, first.elt_dt) if first else (None, False)
    for at, burst in enumerate(bursts):
        coding = burst.coding
        if coding and coding.bch1_ok:  # a damaged burst is put down to the beacon heard last
            identity, elt_dt = coding.identity, coding.elt_dt
        if burst.self_test:
            current.pop(identity, None)
            continue
        kind = "cancellation" if coding and coding.cancellation else "elt-dt" if elt_dt else "ordinary"
        run, previous_s = current.get(identity), last_s.get(identity, -np.inf)
        gap_s = burst.start_s - previous_s
        activated_s = latest(activations, previous_s, burst.start_s)
        if kind == "elt-dt" and events.combined:
            next_s = bursts[at + 1].start_s - burst.start_s if at + 1 < len(bursts) else None
            late = activated_s is not None and burst.start_s - activated_s >= PERIOD[0]
            goes_on = run and run.kind == "ordinary" and activated_s is None
            kind = "ordinary" if late or goes_on or (next_s and PERIOD[0] <= next_s <= PERIOD[1]) else kind
        touched = latest(controls, previous_s, burst.start_s) is not None
        switched_off = (touched and (kind == "elt-dt" or gap_s > PERIOD[1])) or (gap_s > SILENCE_S and not activations)
        if run is None or run.kind != kind or activated_s is not None or switched_off:
            run = current[identity] = _Run(kind, activated_s)
            runs.append(run)
        run.bursts.append(burst)
        last_s[identity] = burst.start_s
    return runs


def _is_extra(bursts: Sequence[Burst], at: int) -> bool:
    """A 3LD burst between two others, rather than one of the first 24."""
    coding = bursts[at].coding
    if not (coding and coding.operator_field):
        return False
    gaps = [
        bursts[i + 1].start_s - bursts[i].start_s if 0 <= i < len(bursts) - 1 else None for i in range(at - 2, at + 2)
    ]
    inner, outer = ([gap > _PHASE_BOUNDS[0] for gap in pair if gap is not None] for pair in (gaps[1:3], gaps[::3]))
    return any(inner) or (bool(outer) and all(outer))


@dataclass
class _Tracking:
    """An ELT(DT)'s run, taken apart."""

    regular: list[Burst]
    extras: dict[int, Reading]  # the delay of each, by the place in `regular` of the burst before it
    phases: list[int]  # of each interval between regular bursts
    from_start: bool

    @property
    def first_number(self) -> int | None:
        """The number in T.001's count of the first regular burst, if the run shows it."""
        if self.from_start:
            return 1
        for place, pair in enumerate(pairwise(self.phases)):
            if pair in ((0, 1), (1, 2)):
                return (24 if pair[0] == 0 else 42) - place - 1
        return None


def _trackings(run: _Run) -> list[_Tracking]:
    """One for each start of the schedule: a crash or a new trigger takes it back to 5 s."""
    parts = [_Tracking([], {}, [], run.activated_s is not None)]
    for at, burst in enumerate(run.bursts):
        part = parts[-1]
        if _is_extra(run.bursts, at):
            if part.regular:
                part.extras[len(part.regular) - 1] = gap_between(part.regular[-1], burst)
            continue
        if part.regular:
            phase = bisect_right(_PHASE_BOUNDS, burst.start_s - part.regular[-1].start_s)
            if phase == 0 and part.phases and part.phases[-1] > 0:
                part.phases.pop()
                part = _Tracking([part.regular.pop()], {}, [], True)
                parts.append(part)
            part.phases.append(phase)
        part.regular.append(burst)
    return parts


def intervals(bursts: Sequence[Burst], events: Events | None = None) -> list[Interval]:
    """Every interval that the schedule governs, with its limits."""
    found = []
    for run in _runs([burst for burst in bursts if not burst.cut], events or Events()):
        if run.kind == "elt-dt":
            for part in _trackings(run):
                pairs = zip(pairwise(part.regular), part.phases, strict=True)
                found += [Interval(b.start_s, gap_between(a, b), *_PHASES[phase]) for (a, b), phase in pairs]
        else:
            limits = PERIOD if run.kind == "ordinary" else _CANCELLATION
            found += [Interval(b.start_s, gap_between(a, b), *limits) for a, b in pairwise(run.bursts)]
    return found


def judge_schedule(bursts: Sequence[Burst], events: Events) -> list[Check]:
    runs = _runs(bursts, events)
    ordinary, tracking, cancelling = ([r for r in runs if r.kind == k] for k in ("ordinary", "elt-dt", "cancellation"))
    checks = []
    if ordinary or not runs:
        crashes = events.activations if events.g_switch is True else events.g_switch or ()
        crashed = [run for run in ordinary if run.activated_s in crashes]
        others = [run for run in ordinary if run.activated_s is not None and run.activated_s not in crashes]
        if crashed or events.g_switch is True:
            checks.append(_first_burst(crashed, None, 15))
        if others or not checks:
            checks.append(_first_burst(others, PERIOD[0], None))
        checks += _period(ordinary)
    if tracking:
        checks += [_first_burst(tracking, None, 5), *_phases([part for run in tracking for part in _trackings(run)])]
    if cancelling:
        checks += judge_cancellation([run.bursts for run in cancelling], bursts, events)
    return checks + _self_tests(bursts)


def _self_tests(bursts: Sequence[Burst]) -> list[Check]:
    """T.001 sets no spacing for them, so a quick series is pointed out and not failed."""
    gaps = [b.start_s - a.start_s for a, b in pairwise(bursts) if a.self_test and b.self_test]
    if min(gaps, default=np.inf) >= PERIOD[0]:
        return []
    note = f"self-test bursts come as little as {min(gaps):.1f} s apart; that is a fault unless each had its own press"
    return [Check.holds("Self-test bursts", "4.5.4", None, "one a press", note=note)]


def _first_burst(runs: list[_Run], low: float | None, high: float | None) -> Check:
    delays = [run.bursts[0].start_s - run.activated_s for run in runs if run.activated_s is not None]
    return Check.within("First burst", "4.5.6", delays, low, high, "s", missing="the time of activation is not known")


def _statistics(series: list[list[Reading]], clause: str, limits: dict[str, tuple]) -> list[Check]:
    """Each figure over every window of 18 successive intervals."""
    windows = [
        np.lib.stride_tricks.sliding_window_view([r.value for r in s], WINDOW) for s in series if len(s) >= WINDOW
    ]
    table = np.concatenate([np.empty((0, WINDOW)), *windows])
    figures = {
        "mean": table.mean(axis=1),
        "minimum": table.min(axis=1),
        "maximum": table.max(axis=1),
        "spread": np.ptp(table, axis=1),
        "deviation": table.std(axis=1, ddof=1),
    }
    blur = max((reading.uncertainty for readings in series for reading in readings), default=0.0)
    missing = f"needs {WINDOW} successive intervals; there are {max(map(len, series), default=0)}"
    checks = []
    for name, (low, high) in limits.items():
        values = [Reading(value, blur) for value in figures[name].tolist()]
        label = f"Interval {name}"
        checks.append(Check.within(label, clause, values, low, high, "s", missing=missing, strict=high is None))
    return checks


def _period(runs: list[_Run]) -> list[Check]:
    series = [[gap_between(a, b) for a, b in pairwise(run.bursts)] for run in runs]
    note = f"judged as {len(runs)} separate activations" if len(runs) > 1 else ""
    every = [gap for gaps in series for gap in gaps]
    limits = {
        "mean": (48.5, 51.5),
        "minimum": (47.5, 48.0),
        "maximum": (52.0, 52.5),
        "spread": (4, None),
        "deviation": (0.5, 2.0),
    }
    missing = "needs two successive distress bursts"
    each = Check.within("Repetition period", "2.2.1", every, *PERIOD, "s", note=note, missing=missing)
    return [each, *_statistics(series, "2.2.1", limits)]


def _phases(parts: list[_Tracking]) -> list[Check]:
    series: list[list[list[Reading]]] = [[], [], [], []]
    for part in parts:
        pairs = zip(part.phases, pairwise(part.regular), strict=True)
        for phase, stretch in groupby(pairs, lambda pair: pair[0]):
            series[phase].append([gap_between(a, b) for _, (a, b) in stretch])
    checks = []
    for phase, name in enumerate(_PHASE_NAMES):
        if phase < 3 or series[phase]:
            gaps = [gap for gaps in series[phase] for gap in gaps]
            clause, missing = "2.2.1" if phase < 3 else "4.5.10.3", "the capture does not hold this phase"
            checks.append(Check.within(f"Period, {name}", clause, gaps, *_PHASES[phase], "s", missing=missing))
    checks += _statistics(
        series[2], "2.2.1", {"minimum": (27.0, 27.2), "maximum": (29.8, 30), "deviation": (0.8, None)}
    )
    if series[3]:
        limits = {"minimum": (115, 115.2), "maximum": (124.8, 125), "deviation": (2.5, None)}
        checks += _statistics([gaps[:WINDOW] for gaps in series[3]], "4.5.10.3", limits)
    counted = [held for part in parts if (held := _phases_in_order(part)) is not None]
    checks.append(Check.holds("Bursts in each phase", "2.2.1", all(counted) if counted else None, "24, 18, the rest"))
    if any(part.extras or any(b.coding and b.coding.operator_field for b in part.regular) for part in parts):
        placed = [held for part in parts if (held := _operator_in_place(part)) is not None]
        checks.append(Check.holds("3LD bursts", "2.2.1", all(placed) if placed else None, "as Figure 2.1"))
        delays = [delay for part in parts for delay in part.extras.values()]
        for nominal in (5, 15):
            if near := [delay for delay in delays if (delay.value < 10) == (nominal == 5)]:
                checks.append(
                    Check.within(f"Extra 3LD at {nominal} s", "2.2.1", near, nominal - 0.5, nominal + 0.5, "s")
                )
    return checks


def _phases_in_order(part: _Tracking) -> bool | None:
    if (first := part.first_number) is None or not part.phases:
        overlong = part.phases.count(0) > 23 or part.phases.count(1) > 18
        return False if overlong or part.phases != sorted(part.phases) or {0, 2} <= set(part.phases) else None
    numbered = enumerate(part.phases, first + 1)
    return first >= 1 and all(phase == (n > 24) + (n > 42) or (phase == 3 and n > 90) for n, phase in numbered)


def _operator_in_place(part: _Tracking) -> bool | None:
    if (first := part.first_number) is None:
        return None
    for place, burst in enumerate(part.regular):
        number = first + place
        if burst.coding and burst.coding.operator_field != (number <= 24 and number % 4 == 2):
            return False
        due = number in (25, 31, 37) or (number >= 58 and (number - 58) % 30 == 0)
        if place < len(part.phases) and part.phases[place] < 3 and due != (place in part.extras):
            return False
    return True


def judge_cancellation(
    sequences: list[list[Burst]], bursts: Sequence[Burst], events: Events, clause: str = "3.4"
) -> list[Check]:
    starts, deactivations = [burst.start_s for burst in bursts], sorted(events.deactivations)
    delays, counts = [], []
    for sequence in sequences:
        first_s, last_s = sequence[0].start_s, sequence[-1].start_s
        if (off_s := latest(deactivations, -np.inf, first_s)) is not None:
            delays.append(first_s - off_s)
        # A sequence may be cut by the capture, or ended by a new trigger, which is on the air within 5 s.
        following = bisect_right(starts, last_s)
        quiet_until = starts[following] if following < len(starts) else events.end_s or last_s
        opened = first_s > starts[0] or off_s is not None
        if len(sequence) >= 10 or (opened and quiet_until - last_s > _CANCELLATION[1] + 5):
            counts.append(len(sequence))
    gaps = [gap_between(a, b) for sequence in sequences for a, b in pairwise(sequence)]
    same = all(len({burst.frame for burst in sequence}) == 1 for sequence in sequences)
    return [
        Check.within(
            "First cancellation", clause, delays, None, 5, "s", missing="the time of deactivation is not known"
        ),
        Check.within("Cancellation period", clause, gaps, *_CANCELLATION, "s"),
        Check.within("Cancellations sent", clause, counts, 10, 10, places=0, missing="no sequence runs to its end"),
        Check.holds("Cancellations identical", clause, same if gaps else None),
    ]
