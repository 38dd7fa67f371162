"""When the receiver runs, and how fresh the position is (T.018 4.5.5)."""

from collections.abc import Iterator
from itertools import pairwise

from ...measure.checks import Check
from ..rig import HOME, HOUR, MINUTE, Rig, every
from ..unit import Unit
from .fields import GENERAL, number, with_field

_NOON_S = 12 * HOUR
_NO_TIME = 2**17 - 1
_NO_AGE = 2047


def latest_fix(unit: Unit) -> Iterator[Check]:
    """On the move for the first 30 minutes, with an HDOP that gets worse."""
    rig = Rig(unit)
    rig.do("utc", (_NOON_S + 1) * 1000)
    rig.switch_on(8)
    while rig.now < 30 * MINUTE:
        rig.sky(HOME.moved(rig.now))
        rig.do("hdop", 1 + rig.now / 100)
        rig.wait(1)
    bursts = rig.bursts(15)
    # A place that is set at one second is in the epoch of the next, which takes a moment to read.
    latest = every(any(unit.carries(b, HOME.moved(int(b.start_s) - age)) for age in (1, 2)) for b in bursts)
    yield Check.holds("Position, first 30 min", unit.clause("4.5.5.3"), latest, "the latest")
    if unit.tracking:
        errors = [b.start_s + _NOON_S - number(b, 159, 175) for b in bursts]
        yield Check.within("Time of the position, before the burst", "4.5.5.3", errors, 0, 2, "s")
    else:
        fresh = every(number(burst, 165, 175) == 0 for burst in with_field(bursts, GENERAL))
        yield Check.holds("Age of a fresh position", "4.5.5.2", fresh, "0 min")


def poor_fix(unit: Unit) -> Iterator[Check]:
    rig = Rig(unit)
    rig.do("hdop", 60)
    rig.sky(HOME)
    rig.switch_on()
    rig.wait(MINUTE)
    sent = every(unit.carries(burst, HOME) for burst in rig.bursts(10))
    yield Check.holds("Fix with an HDOP of 60", unit.clause("4.5.5.3"), sent, "sent")


def attempts(unit: Unit) -> Iterator[Check]:
    """With no sky. The return link only adds to the time for which the receiver is on."""
    rig = Rig(unit)
    on_s = rig.switch_on()
    rig.wait(3 * HOUR)
    spans = rig.spans("gnss_power") or [(rig.now, rig.now)]
    clause, later = unit.clause("4.5.5.3"), [end - start for start, end in spans[1:] if end < rig.now]
    rows = [
        Check.within("Receiver starts", clause, [spans[0][0] - on_s], None, 1, "s"),
        Check.within("First search", clause, [(spans[0][1] - on_s) / MINUTE], 30, None, "min"),
    ]
    if unit.tracking:  # every attempt fails, so each lasts 25 s
        before = every(any(a <= b.start_s - 25 and b.start_s <= z for a, z in spans) for b in rig.bursts(5 * MINUTE))
        hourly = all(
            any(min(end, from_s + HOUR) - max(start, from_s) >= 180 for start, end in spans)
            for from_s in (on_s + HOUR, on_s + 2 * HOUR)
        )
        rows.append(Check.holds("Receiver before each burst", clause, before, "25 s with no fix"))
        rows.append(Check.holds("Receiver each hour", clause, hourly, "180 s"))
    else:
        pauses = [start - end for (_, end), (start, _) in pairwise([*spans, (rig.now, rig.now)])]
        rows.append(Check.within("Later attempts", clause, later or [spans[0][1] - on_s], 90, None, "s", places=1))
        rows.append(Check.within("Gap between attempts", clause, pauses, None, 15 * MINUTE, "s", places=1))
    yield from unit.needing("gnss_power", *rows)


def later_fixes(unit: Unit) -> Iterator[Check]:
    """After the first 30 minutes, a move is sent by the burst after the next attempt; an ELT(DT)'s by the next."""
    rig, followed = Rig(unit), []
    limit_s = 3 if unit.tracking or not unit.internal else 15 * MINUTE + 5
    rig.switch_on()
    rig.wait(31 * MINUTE)
    for step in range(3):
        place, since_s = HOME.moved(100 * step), rig.now + limit_s
        rig.sky(place)
        rig.wait(limit_s + 2 * unit.longest_period_s)
        followed.append(every(unit.carries(burst, place) for burst in rig.bursts(since_s)))
    yield Check.holds("Position, later", unit.clause("4.5.5.3"), all(followed), f"within {limit_s} s")


def _after_losing_the_sky(unit: Unit) -> tuple[Rig, float]:
    """A watchdog resets it 10 minutes later. Returns the time of the last input too."""
    rig = Rig(unit)
    rig.do("utc", (_NOON_S + 1) * 1000)
    rig.sky(HOME)
    rig.switch_on()
    rig.wait(MINUTE)
    rig.do("receiver", "silent")
    input_s = int(rig.now)
    rig.wait(10 * MINUTE)
    rig.restart("watchdog")
    return rig, input_s


def age(unit: Unit) -> Iterator[Check]:
    never = Rig(unit)
    never.switch_on()
    never.wait(MINUTE)
    blank = every(number(burst, 165, 175) == _NO_AGE for burst in with_field(never.bursts(), GENERAL))
    yield Check.holds("Age, no position", "3.3", blank, str(_NO_AGE))
    rig, input_s = _after_losing_the_sky(unit)
    rig.wait(5 * HOUR)
    bursts = rig.distress(input_s)
    yield Check.holds("Last position", "4.5.5.2", every(unit.carries(burst, HOME) for burst in bursts), "kept")
    right = every(
        number(burst, 165, 175) in {max(0, burst.start_s - input_s + error_s) // MINUTE for error_s in (-10, 10)}
        for burst in with_field(bursts, GENERAL)
    )
    yield Check.holds("Its age", "4.5.5.2", right, "within 10 s")


def expiry(unit: Unit) -> Iterator[Check]:
    rig, input_s = _after_losing_the_sky(unit)
    rig.wait(24 * HOUR)
    bursts = rig.distress(input_s + 2)
    held = [burst for burst in bursts if burst.start_s < input_s + 24 * HOUR - MINUTE]
    gone = [burst for burst in bursts if burst.start_s > input_s + 24 * HOUR + MINUTE]
    kept = every(unit.carries(b, HOME) and abs(number(b, 159, 175) - _NOON_S - input_s) <= 1 for b in held)
    yield Check.holds("Last position, for 24 h", "4.5.5.3", kept, "with its time")
    blank = every(unit.carries(burst, None) and number(burst, 159, 175) == _NO_TIME for burst in gone)
    yield Check.holds("After 24 h", "4.5.5.3", blank, "default")
