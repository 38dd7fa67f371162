"""T.018's limits on when bursts are sent, and on which rotating field each carries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ..measure.burst import Burst
from ..measure.checks import Check, Reading
from ..measure.schedule import SILENCE_S, Events, Interval, gap_between, judge_cancellation, latest
from . import frames
from .burst import ChipBurst
from .frames import Message


class _Stage(NamedTuple):
    name: str
    low: float
    high: float
    intervals: int | None  # if it ends
    window: int = 0  # its first intervals, over which the statistics are taken
    deviation: float = 0
    clause: str = "2.2.1"


# The interval between two stages is not assigned by 2.2.1; it is taken for the later one's.
_ORDINARY = (
    _Stage("bursts 2-6", 4.8, 5, 5),
    _Stage("bursts 7-65", 25, 35, 59, 59, 2.5),
    _Stage("from burst 66", 115, 125, None, 50, 2.5),
)
_TWO_WAY = (_ORDINARY[0], _Stage("bursts 7-125", 25, 35, 119), _Stage("from burst 126", 115, 125, None))
_TRACKING = (
    _Stage("bursts 2-24", 4.8, 5, 23),
    _Stage("bursts 25-42", 9.8, 10, 18),
    _Stage("from burst 43", 27, 30, None, 73, 0.8),
)
_AFTER_CRASH = (
    *_TRACKING[:2],
    _TRACKING[2]._replace(intervals=53),
    _Stage("after a crash", 115, 125, None, 20, 2.5, "4.5.15.3"),
)
_END_S = 0.2  # the least and the greatest interval lie this near the ends of their range
_QUICK_S, _SLOW_S = 7.5, 70  # between the first stage's intervals and any other's; and the last's


@dataclass
class _Run:
    """The distress bursts of one beacon from one start of its schedule, or one cancellation sequence."""

    message: Message | None
    activated_s: float | None = None
    restarted: bool = False  # it follows a later stage, so its first burst is burst 1
    may_be_elt: bool = False  # a crash may have made an ELT of an ELT(DT)
    bursts: list[ChipBurst] = field(default_factory=list)

    @property
    def cancelling(self) -> bool:
        return bool(self.message and self.message.cancellation)

    @property
    def from_start(self) -> bool:
        return self.restarted or self.activated_s is not None

    @property
    def messages(self) -> list[Message | None]:
        return [burst.message if burst.message and burst.message.bch_ok else None for burst in self.bursts]

    def gaps(self) -> list[Reading]:
        """To 0.1 ms, so that an interval of just 5 s is not lost in the jitter of its last digit."""
        gaps = (gap_between(a, b) for a, b in pairwise(self.bursts))
        return [Reading(round(value, 4), doubt if doubt > 5e-5 else 0) for value, doubt in gaps]

    def plan(self) -> tuple[_Stage, ...]:
        if not (self.message and self.message.beacon_type == frames.ELT_DT):
            two_way = any(message and message.rotating_field == frames.TWO_WAY for message in self.messages)
            return _TWO_WAY if two_way else _ORDINARY
        gaps = [gap.value for gap in self.gaps()]
        quick = sum(gap < _QUICK_S for gap in gaps)
        if self.may_be_elt and 0 < quick <= 5 and min(gaps[quick:], default=0) > 19:
            return _ORDINARY  # 4.5.16.3: a combined beacon has become an ELT
        return _AFTER_CRASH if max(gaps, default=0) > _SLOW_S else _TRACKING

    def stages(self) -> list[tuple[_Stage, list[Reading]]]:
        """Each interval is put down to the stage that it is nearest."""
        plan = self.plan()

        def nearest(gap: Reading) -> _Stage:
            return min(plan, key=lambda stage: max(stage.low - gap.value, gap.value - stage.high))

        return [(stage, list(gaps)) for stage, gaps in groupby(self.gaps(), nearest)]


def _runs(bursts: Sequence[ChipBurst], events: Events) -> list[_Run]:
    activations, controls = sorted(events.activations), sorted(events.controls)
    beacons: dict[str | None, list[tuple[ChipBurst, Message | None]]] = defaultdict(list)
    message = next((burst.message for burst in bursts if burst.message and burst.message.bch_ok), None)
    for burst in bursts:
        if burst.message and burst.message.bch_ok:  # a damaged burst is put down to the beacon heard last
            message = burst.message
        beacons[message and message.hex_id].append((burst, message))
    runs: list[_Run] = []
    for heard in beacons.values():
        run = None
        times = [-np.inf, *(burst.start_s for burst, _ in heard), np.inf]
        for (burst, message), before_s, after_s in zip(heard, times, times[2:], strict=False):
            if burst.self_test:
                run = None
                continue
            gap_s, fresh = burst.start_s - before_s, _Run(message, latest(activations, before_s, burst.start_s))
            touched = latest(controls, before_s, burst.start_s) is not None
            # With nothing known of the activations, a return to 5 s is taken for one. A crash is one too.
            may_restart = not activations or touched or bool(message and message.beacon_type == frames.ELT_DT)
            if run and may_restart and len(run.bursts) > 1 and after_s - burst.start_s < _QUICK_S:
                fresh.restarted = before_s - run.bursts[-2].start_s > _QUICK_S or (touched and gap_s > _QUICK_S)
            elif run and run.restarted and len(run.bursts) == 1 and after_s - burst.start_s < _QUICK_S:
                # The burst before was the old schedule's last, and this one followed a crash closely.
                fresh.restarted = may_restart and not _TRACKING[0].low <= round(gap_s, 4) <= _TRACKING[0].high
            fresh.may_be_elt = bool(events.g_switch) or (run is not None and fresh.activated_s is None)
            stopped = (gap_s > SILENCE_S and not activations) or (touched and not _is_in_step(run, gap_s))
            if run is None or fresh.from_start or stopped or run.cancelling != fresh.cancelling:
                runs.append(run := fresh)
            run.bursts.append(burst)
    return runs


def _is_in_step(run: _Run | None, gap_s: float) -> bool:
    """Whether a gap in which a control moved is like the one before, so that the beacon was left on."""
    if run is None or len(run.bursts) < 2:
        return False
    before_s = run.bursts[-1].start_s - run.bursts[-2].start_s
    return before_s > _QUICK_S and any(
        s.low <= min(gap_s, before_s) <= max(gap_s, before_s) <= s.high for s in run.plan()
    )


def intervals(bursts: Sequence[ChipBurst], events: Events) -> list[Interval]:
    """Every interval between distress bursts, with its limits."""
    found = []
    for run in _runs(bursts, events):
        limited = [(gap, stage.low, stage.high) for stage, gaps in run.stages() for gap in gaps if not run.cancelling]
        found += [Interval(burst.start_s, *limits) for burst, limits in zip(run.bursts[1:], limited, strict=False)]
    return sorted(found)


def judge_schedule(bursts: Sequence[ChipBurst], events: Events) -> list[Check]:
    runs = _runs(bursts, events)
    distress = [run for run in runs if not run.cancelling]
    sequences: list[list[Burst]] = [[*run.bursts] for run in runs if run.cancelling]
    checks = [*_first_burst(distress), *_stages(distress), _rotation(distress)] if distress or not runs else []
    return checks + (judge_cancellation(sequences, bursts, events, "4.5.7") if sequences else [])


def _first_burst(runs: list[_Run]) -> Iterator[Check]:
    delays: dict[int, list[float]] = {}
    for run in runs:
        known = delays.setdefault(8 if run.message and run.message.beacon_type == frames.EPIRB else 5, [])
        known += [] if run.activated_s is None else [run.bursts[0].start_s - run.activated_s]
    for limit, values in delays.items():
        yield Check.within(
            "First burst", "2.2.1", values, None, limit, "s", missing="the time of activation is not known"
        )


def _stages(runs: list[_Run]) -> Iterator[Check]:
    stages = {stage.name: stage for plan in [run.plan() for run in runs] or [_ORDINARY] for stage in plan}
    every, windows, counted = defaultdict(list), defaultdict(list), defaultdict(list)
    for run in runs:
        found = run.stages()
        for place, (stage, gaps) in enumerate(found):
            every[stage.name] += gaps
            if (place or run.from_start) and len(gaps) >= stage.window > 0:
                windows[stage.name].append(gaps[: stage.window])
        if (held := _is_in_order(run.plan(), found, run.from_start)) is not None:
            counted[run.plan()].append(held)
    for name, stage in stages.items():
        missing = "the capture does not hold this stage"
        yield Check.within(f"Period, {name}", stage.clause, every[name], stage.low, stage.high, "s", missing=missing)
        if every[name] and stage.window:
            yield from _statistics(stage, windows[name])
    for plan, held in counted.items():
        limit = ", ".join(
            str(stage.intervals + (stage is plan[0])) if stage.intervals else "the rest" for stage in plan
        )
        yield Check.holds("Bursts in each stage", "2.2.1", all(held), limit)


def _statistics(stage: _Stage, windows: list[list[Reading]]) -> Iterator[Check]:
    table = np.reshape(windows, (-1, stage.window, 2))
    values, doubt = table[:, :, 0], float(table[:, :, 1].max(initial=0))
    missing = f"needs this stage's first {stage.window} intervals"
    for name, figures, low, high in (
        ("Minimum", values.min(axis=1), stage.low, round(stage.low + _END_S, 1)),
        ("Maximum", values.max(axis=1), round(stage.high - _END_S, 1), stage.high),
        ("Deviation", values.std(axis=1, ddof=1), stage.deviation, None),
    ):
        readings = [Reading(figure, doubt) for figure in figures.tolist()]
        label = f"{name}, {stage.name}"
        yield Check.within(label, stage.clause, readings, low, high, "s", missing=missing, strict=high is None)


def _is_in_order(plan: tuple[_Stage, ...], found: list[tuple[_Stage, list[Reading]]], from_start: bool) -> bool | None:
    """None where the run shows neither a fault nor a change of stage."""
    if not found:
        return None
    first = 0 if from_start else plan.index(found[0][0])
    if [stage for stage, _ in found] != list(plan[first : first + len(found)]):
        return False
    for place, (stage, gaps) in enumerate(found):
        whole = (place or from_start) and place < len(found) - 1
        if stage.intervals and (len(gaps) > stage.intervals or (whole and len(gaps) < stage.intervals)):
            return False
    return True if len(found) > 1 else None


def _rotation(runs: list[_Run]) -> Check:
    held = [kept for run in runs if (kept := _rotates_in_order(run)) is not None]
    note = "" if held else "needs two successive distress bursts"
    return Check.holds("Rotating fields", "3.4", all(held) if held else None, "as Table 3.10", note=note)


def _rotates_in_order(run: _Run) -> bool | None:
    sent = {place: message.rotating_field for place, message in enumerate(run.messages) if message}
    if len(sent) < 2 or not run.message:
        return None
    fields = set(sent.values())
    tracking = run.message.beacon_type == frames.ELT_DT
    usual = frames.IN_FLIGHT if tracking else frames.GENERAL
    answered = {frames.RLS, frames.TWO_WAY} if not tracking and (run.message.rls or frames.TWO_WAY in fields) else set()
    if frames.NATIONAL in fields:  # on a schedule that is the administration's
        return fields <= {usual, frames.NATIONAL, *answered}
    if not answered:
        return fields == {usual}
    return any(
        all(number in answered if place % 2 == odd else number == usual for place, number in sent.items())
        for odd in ((0,) if run.from_start else (0, 1))
    )
