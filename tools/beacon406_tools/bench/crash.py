"""An ELT(DT) that withstands a crash (T.001 4.5.10) or becomes an ELT (4.5.11), and its external power (4.5.12)."""

import random
from collections.abc import Iterator
from itertools import pairwise
from statistics import stdev

from ..measure.burst import Burst
from ..measure.checks import Check, passed
from ..measure.schedule import Events
from .fields import has_3ld, hex_id_of
from .rig import HOME, HOUR, MINUTE, Rig, delay, every, gaps, same_times, starts
from .tracking import follows
from .triggers import names_trigger
from .unit import Unit

_FLIGHTS_S = (0, 31, 522)  # active before the crash: not at all, in the fast phase, in the slow one


def _crashed(unit: Unit, flight_s: float = 0) -> tuple[Rig, float]:
    rig = Rig(unit)
    if flight_s:
        rig.trigger(unit.means[-1] if "avionics" in unit.means else "on")
    rig.wait(flight_s or 10)
    return rig, rig.trigger("g_switch")


def _after_each_flight(unit: Unit, seconds: float) -> list[tuple[Rig, float, list[Burst]]]:
    runs = []
    for flight_s in _FLIGHTS_S:
        rig, crash_s = _crashed(unit, flight_s)
        rig.do("receiver", "silent")
        rig.wait(seconds)
        runs.append((rig, crash_s, rig.bursts(crash_s + 0.05)))
    return runs


def schedule_clause(unit: Unit) -> str:
    return unit.clause("4.5.10.3" if unit.after_crash == "survive" else "4.5.11.3")


def last_period_s(unit: Unit) -> tuple[float, float]:
    """The limits of the schedule that it ends on."""
    return (115, 125) if unit.second or unit.after_crash == "survive" else (47.5, 52.5)


def _common(unit: Unit, runs: list[tuple[Rig, float, list[Burst]]]) -> Iterator[Check]:
    section = schedule_clause(unit).removesuffix(".3")
    delays = [delay(starts(bursts), crash_s, rig) for rig, crash_s, bursts in runs]
    yield Check.within("First burst after a crash", f"{section}.3", delays, None, unit.crash_burst_s, "s")
    own = every(hex_id_of(burst, unit.layout) == unit.config.hex_id for rig, _, _ in runs for burst in rig.bursts())
    yield Check.holds("Hex ID after a crash", f"{section}.2", own, "unchanged")
    yield Check.holds("Crash named", "4.5.6.1", all(names_trigger(bursts, "g_switch") for _, _, bursts in runs))
    if unit.has("homer_enable"):
        homing = all(rig.spans("homer_enable", rig.now - MINUTE) for rig, _, _ in runs)
        yield Check.holds("Homer after a crash", f"{section}.1", homing, "running")


def _statistics(unit: Unit, series: list[list[float]]) -> Iterator[Check]:
    """Every interval of the last schedule, and the first 18 of each series together (T.018: 20)."""
    clause, (low, high), count = schedule_clause(unit), last_period_s(unit), 20 if unit.second else 18
    edge, deviations = (0.2, (2.5, None)) if low == 115 else (0.5, (0.5, 2.0))
    firsts = [intervals[:count] if len(intervals) >= count else [0, 0] for intervals in series]
    yield Check.within("Period after a crash", clause, [gap for each in series for gap in each] or [0], low, high, "s")
    yield Check.within("Its minimum", clause, map(min, firsts), low, low + edge, "s")
    yield Check.within("Its maximum", clause, map(max, firsts), high - edge, high, "s")
    yield Check.within("Its deviation", clause, map(stdev, firsts), *deviations, "s")


def survivor(unit: Unit) -> Iterator[Check]:
    runs = _after_each_flight(unit, 75 * MINUTE)
    yield from _common(unit, runs)
    restarted, counted, series = [], [], []
    for rig, crash_s, bursts in runs:
        count = next((n for n, gap in enumerate(gaps(starts(bursts)), 1) if gap > 90), len(bursts))
        rows = rig.judge_these(bursts[:count], Events([crash_s]))
        restarted.append(passed(row for row in rows if row.group == "Repetition"))
        # T.001 does not say whether the extra 3LD bursts, which come after the 24th, are counted.
        counted.append(95 in (count, count - sum(map(has_3ld, bursts[24:count]))))
        series.append(gaps(starts(bursts[count - 1 :])))
    yield Check.holds("Schedule after a crash", schedule_clause(unit), all(restarted), "as if just activated")
    yield Check.holds("Bursts on that schedule", schedule_clause(unit), all(counted), "95")
    yield from _statistics(unit, series)


def combined(unit: Unit) -> Iterator[Check]:
    runs = _after_each_flight(unit, (75 if unit.second else 18) * MINUTE)
    yield from _common(unit, runs)
    series = [gaps(starts(bursts)) for _, _, bursts in runs]
    if unit.second:
        for parameter, first, last, limits in (("2-6", 0, 5, (4.8, 5)), ("7-65", 5, 64, (25, 35))):
            periods = [gap for intervals in series for gap in intervals[first:last] or [0]]
            yield Check.within(f"Period as an ELT, bursts {parameter}", "4.5.16.3", periods, *limits, "s")
        yield Check.within(
            "Period after a crash", "4.5.16.3", [gap for each in series for gap in each[64:] or [0]], 115, 125, "s"
        )
        return
    yield from _statistics(unit, series)
    if unit.config.settings["message"].get("operator"):
        alternate = every(
            has_3ld(burst) == (number % 2 == 1)
            for _, crash_s, bursts in runs
            for number, burst in enumerate(bursts)
            if burst.start_s < crash_s + 5 * MINUTE
        )
        yield Check.holds("First 5 min as an ELT", "4.5.11.3", alternate, "position, 3LD, ...")


def combined_on_the_ground(unit: Unit) -> Iterator[Check]:
    """Switched on there, or in flight before a landing."""
    parked, landed = Rig(unit), Rig(unit)
    parked.do("ground", True)
    parked.wait(5)
    for rig in (parked, landed):
        rig.switch_on()
        rig.wait(MINUTE)
    landed.do("ground", True)
    since_s = landed.now + 5 + 30 * unit.second  # T.018 begins with six quick bursts
    for rig in (parked, landed):
        rig.wait(6 * MINUTE)
    clause, limits = unit.clause("4.5.11.1"), (25, 35) if unit.second else (47.5, 52.5)
    for parameter, bursts in (("on the ground", parked.bursts(40)), ("after a landing", landed.bursts(since_s))):
        yield Check.within(f"Period, ON {parameter}", clause, gaps(starts(bursts)) or [0], *limits, "s")
    parked.do("receiver", "silent")
    parked.wait(360 * MINUTE - parked.now)
    parked.do("receiver", "normal")
    current = follows(parked, 10 * MINUTE)
    yield Check.holds("Position, ON for 370 min", unit.clause("4.5.11.6"), current, "under 2 s old")


def navigation(unit: Unit) -> Iterator[Check]:
    """In the end the receiver works in attempts, and still comes before the external input."""
    clause = unit.clause("4.5.10.4" if unit.after_crash == "survive" else "4.5.11.6")
    rig, crash_s = _crashed(unit)
    if unit.after_crash == "survive":
        rig.wait(27 * MINUTE)
        yield Check.holds("Position, first 30 min", clause, follows(rig, 3 * MINUTE - 5), "under 2 s old")
    rig.sky(None)
    rig.wait(crash_s + 90 * MINUTE - rig.now)
    spans = rig.spans("gnss_power", crash_s + 30 * MINUTE)
    pauses = [start - end for (_, end), (start, _) in pairwise(spans)] or [0]
    lengths = [end - start for start, end in spans if end < rig.now] or [0]
    yield from unit.needing(
        "gnss_power",
        Check.within("Attempts after a crash", clause, lengths, 90, None, "s", places=1),
        Check.within("Gap between them", clause, pauses, None if unit.second else 265, 15 * MINUTE, "s", places=1),
    )
    rig.sky(HOME)
    if unit.external and not unit.second:  # T.018 4.5.5.4 takes the input while the receiver sleeps
        rig.sky(HOME.moved(3000), "external")
    since_s = rig.now + 16 * MINUTE
    rig.wait(HOUR / 2)
    internal = every(unit.carries(burst, HOME) for burst in rig.bursts(since_s))
    yield Check.holds("Position after a crash", clause, internal, "the receiver's")


def resets(unit: Unit) -> Iterator[Check]:
    """The last schedule goes on."""
    low, _ = last_period_s(unit)
    intervals = []
    for cause in unit.restarts:
        rig, _ = _crashed(unit)
        rig.do("receiver", "silent")
        rig.wait(32 * MINUTE)
        since_s = rig.now
        rig.wait(3 * MINUTE)
        rig.restart(cause)
        rig.wait(8 * MINUTE)
        intervals += gaps(starts(rig.distress(since_s))) or [0]
    yield Check.within("Period after a crash and a reset", schedule_clause(unit), intervals, low, None, "s")


def external_power(unit: Unit) -> Iterator[Check]:
    """It comes and goes while the beacon is armed, active and cancelling. A twin runs on its battery."""
    switched, untouched = rigs = Rig(unit), Rig(unit)
    for rig in rigs:
        rig.sky(HOME)
        rig.switch_on(MINUTE)
        rig.do(*(("off", True) if unit.buttons and unit.has("off") else ("on", False)), 7 * MINUTE)
    draw, present = random.Random(unit.seed), False
    while switched.now < 10 * MINUTE:
        switched.do("external_power", present := not present)
        switched.wait(draw.choice((0.01, 0.3, 2, 9, 25)))
    untouched.wait(switched.now - untouched.now)
    ours, theirs = switched.bursts(), untouched.bursts()
    same = same_times(ours, theirs) and [burst.frame for burst in ours] == [burst.frame for burst in theirs]
    yield Check.holds("External power switched", unit.clause("4.5.12"), same, "bursts unaffected")
