"""What holds on the pins whatever happens: a beacon is never silent in distress, and never babbles."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

from host_tests.beacons import is_valid

SLACK_S = 0.1  # a control's debouncing
APART_S = 10  # between resets, for the bound below to hold
CRASH_S = 15


@dataclass(frozen=True)
class Limits:
    """In seconds, from the standards. With resets the bound is the same however many there are."""

    least: float = 47.5
    first: float = 52.5
    longest: float = 52.5
    longest_with_resets: float = 150


ORDINARY = Limits()
TRACKING = Limits(4.8, 5, 30)
SPARING = Limits(4.8, 5, 125, 300)  # an interval of two minutes is kept across resets too


@dataclass
class History:
    """What was done to a beacon, in seconds."""

    must: list  # (from, to) for which it is certainly in distress
    may: list  # and for which it might be
    resets: list = field(default_factory=list)  # when it lost power or hung
    crashes: list = field(default_factory=list)
    # The store was unwritable or lost at a loss of power, or a burst had been promised to it and not yet begun.
    blind: list = field(default_factory=list)
    cancels: bool = False
    knocks: list = field(default_factory=list)  # what might have been a crash


def check(recording, active, resets=(), tracking=False, crashes=()):
    """`active` lists the (from, to) seconds of distress; `resets` and `crashes` the times of those."""
    may = [(start, end + SLACK_S) for start, end in active]
    limits = replace(TRACKING, first=30) if tracking else ORDINARY
    hold(recording, History(active, may, list(resets), list(crashes), cancels=tracking), limits)


def hold(recording, history, limits):
    _safety(recording, history, limits)
    _liveness(recording, history, limits)


def is_cancellation(burst):
    if len(burst.frame) == 32:  # T.018 Table 3.9: rotating field 15
        return f"{int.from_bytes(burst.frame):0250b}"[-250:][154:158] == "1111"
    return burst.frame[8] & 0x3F == 0x3F and f"{int.from_bytes(burst.frame):0144b}"[106:114] == "00111100"


def _safety(recording, history, limits):
    bursts = recording.bursts
    for burst in bursts:
        on, whole_ms = burst.start_s, 1001 if len(burst.frame) == 32 else 525.2
        assert burst.length_ms <= whole_ms and is_valid(burst.frame), f"a bad burst at {on} s"
        assert burst.is_whole or any(on <= reset <= on + whole_ms / 1000 for reset in history.resets), f"cut at {on} s"
        if burst.self_test:
            in_distress = any(start + SLACK_S < on < end - SLACK_S for start, end in history.must)
            assert not in_distress, f"self-test sync in distress at {on} s"
        elif history.cancels and is_cancellation(burst):
            assert any(start <= on for start, _ in history.may), f"a cancellation of nothing at {on} s"
            in_distress = any(start + SLACK_S < on < end - SLACK_S for start, end in history.must)
            assert not in_distress, f"a cancellation in distress at {on} s"
        else:
            assert any(start <= on <= end for start, end in history.may), f"distress without a cause at {on} s"
    for earlier, later in pairwise(bursts):
        first_s, then_s = earlier.start_s, later.start_s
        least_s = 47.5 if earlier.self_test and later.self_test else limits.least
        if earlier.self_test and not later.self_test and any(t <= then_s for t in history.crashes + history.knocks):
            least_s = 4.8
        if not any(first_s <= time_s <= then_s for time_s in history.blind):
            assert round(then_s - first_s, 3) >= least_s, f"too soon: bursts at {first_s} s and {then_s} s"
    for on, off in recording.spans("HOMER_ENABLE"):
        under = [b.start_s for b in bursts if on < (b.start_ms + b.length_ms) / 1000 and b.start_s < off]
        assert not under, f"the homer is on in the burst at {under[0]} s"


def _liveness(recording, history, limits):
    resets = sorted(history.resets)
    # The bound starts again after each of these.
    upsets = [*history.blind, *(later for earlier, later in pairwise(resets) if later - earlier < APART_S)]
    sent = [b.start_s for b in recording.bursts if not b.self_test and not (history.cancels and is_cancellation(b))]
    for start, end in history.must:
        end = min(end, recording.end_ms / 1000)
        marks = sorted(time_s for time_s in (*sent, *upsets) if start < time_s < end)
        for earlier, later in pairwise([start, *marks, end]):
            bound_s = limits.longest
            if any(earlier - 5 <= reset <= later for reset in resets):
                bound_s = limits.longest_with_resets
            elif earlier == start and not any(start - limits.longest_with_resets < time_s <= start for time_s in sent):
                bound_s = limits.first
            # A switch that is open when a burst is due holds it back for under a second.
            bound_s += 0.9 if limits.least < 5 and earlier != start else 0
            assert later - earlier <= bound_s + 1e-6, f"silent from {earlier:.3f} s to {later:.3f} s, over {bound_s} s"
        for crash in history.crashes:
            due_s = crash + CRASH_S
            if start <= crash + SLACK_S and due_s <= end and not any(time_s <= due_s for time_s in upsets):
                assert sent and sent[0] <= due_s, f"no burst within {CRASH_S} s of the crash at {crash} s"
