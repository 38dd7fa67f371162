"""What must outlast a reset of the processor. Only Off stops a beacon (T.001 4.5.6), and a reset is not Off."""

from collections.abc import Iterator
from itertools import permutations, product

from ..measure.checks import Check
from .fields import bits, has_3ld, is_cancellation
from .navigation import time_held
from .rig import HOME, MINUTE, SETTLE_S, Rig, delay, every, gaps, starts
from .triggers import names_trigger, usable_triggers
from .unit import Unit

LONGEST_GAP_S = 150  # three periods: T.001 has no figure
_LOOPS_S = (10, 24, 45)
_RESTART_S = 10  # by when a watchdog has acted and the beacon is up again
# A moment in each phase of a schedule, and a time after it that is still in that phase
_ELT_DT_PHASES_S = ((1, 90), (31, 70), (150, 120), (480, 180))
_T018_PHASES_S = ((1, 24), (120, 300), (2400, 600))


def loops(unit: Unit) -> Iterator[Check]:
    """Resets that never stop, from before the first burst."""
    silences, intervals = [], []
    for cause, period_s in product(unit.restarts, _LOOPS_S):
        rig = Rig(unit)
        on_s = rig.switch_on()
        rig.wait(1)
        while rig.now < 8 * MINUTE:
            rig.restart(cause)
            rig.wait(period_s)
        silences.append(max(gaps([on_s, *starts(rig.distress()), rig.now])))
        intervals += gaps(start_s for start_s, _ in rig.spans("tx_enable"))
    yield Check.within("Longest gap, resets in a loop", "4.5.6", silences, None, LONGEST_GAP_S, "s")
    missing = "it sent under two bursts"
    yield Check.within(
        "Interval, resets in a loop", "4.5.6", intervals, unit.least_period_s, None, "s", missing=missing
    )


def crash(unit: Unit) -> Iterator[Check]:
    """The impact upsets the supply; or the crew has switched on just before it."""
    after_reset, after_on = [], []
    for cause, later_s in product(unit.restarts, (0.3, 1, 4)):
        rig = Rig(unit)
        crash_s = rig.trigger("g_switch")
        rig.wait(later_s)
        rig.restart(cause)
        rig.wait(2 * MINUTE)
        after_reset.append(delay(starts(rig.distress()), crash_s, rig))
    for earlier_s in (1, 20):
        rig = Rig(unit)
        rig.switch_on()
        rig.wait(earlier_s)
        crash_s = rig.trigger("g_switch")
        rig.wait(2 * MINUTE)
        after_on.append(delay(starts(rig.distress(crash_s)), crash_s, rig))
    yield Check.within("First burst, crash then reset", "4.5.6", after_reset, None, 15, "s")
    yield Check.within("First burst, ON then crash", "4.5.6", after_on, None, unit.crash_burst_s, "s")


def phase(unit: Unit) -> Iterator[Check]:
    """Against a twin with no reset. The reset itself may cost a burst or two."""
    untouched, surplus = Rig(unit), []
    phases = _ELT_DT_PHASES_S if unit.tracking else _T018_PHASES_S
    untouched.switch_on()
    untouched.wait(sum(phases[-1]) + 2)
    for cause, (at_s, window_s) in product(unit.restarts, phases):
        rig = Rig(unit)
        from_s = rig.switch_on() + at_s
        rig.wait(from_s - rig.now)
        rig.restart(cause)
        rig.wait(window_s + 1)
        ours, theirs = (sum(s < from_s + window_s for s in starts(each.distress(from_s))) for each in (rig, untouched))
        surplus.append(ours - theirs)
    yield Check.within("Bursts gained or lost by a reset", "2.2.1", surplus, -2, 2, places=0)


def cancellation(unit: Unit) -> Iterator[Check]:
    counts, ended, trigger = [], [], usable_triggers(unit)[-1]
    for cause, later_s in product(unit.restarts, (1, 3, 35)):
        rig = Rig(unit)
        rig.trigger(trigger)
        rig.wait(30)
        off_s, _ = rig.clear(trigger)
        rig.wait(later_s)
        rig.restart(cause)
        rig.wait(5 * MINUTE)
        counts.append(sum(map(is_cancellation, rig.bursts())))
        ended.append(not rig.distress(off_s + later_s + _RESTART_S) and not rig.bursts(rig.now - MINUTE))
    yield Check.within("Cancellations, with a reset", unit.clause("3.4"), counts, 10, None, places=0)
    yield Check.holds("After those", unit.clause("3.4"), all(ended), "silence")


def order_of_triggers(unit: Unit) -> Iterator[Check]:
    """Every contact stays closed over the reset, so all are seen again at once."""
    named = []
    for cause, order in product(unit.restarts, permutations(usable_triggers(unit))):
        rig = Rig(unit)
        for trigger in order:
            if trigger == "g_switch":
                rig.do(trigger, True)
            else:
                rig.trigger(trigger)
            rig.wait(5)
        since_s = rig.now
        rig.restart(cause)
        rig.wait(_RESTART_S + 2 * unit.longest_period_s)
        named.append(names_trigger(rig.distress(since_s), order[-1]))
    yield Check.holds("Trigger named, after a reset", "4.5.6.1", every(named), "latest")


def _after_losing_the_sky(unit: Unit, cause: str, later_s: float) -> tuple[Rig, float]:
    """The rig at its reset, and the time of the last input."""
    rig = Rig(unit)
    rig.sky(HOME)
    rig.switch_on()
    rig.wait(8)
    rig.do("receiver", "silent")
    input_s = rig.now
    rig.wait(later_s)
    rig.restart(cause)
    return rig, input_s


def position(unit: Unit) -> Iterator[Check]:
    rig, input_s = _after_losing_the_sky(unit, "watchdog", 30 * MINUTE)
    since_s = rig.now
    rig.wait(220 * MINUTE)
    minutes, note, _ = time_held(rig, input_s + MINUTE)
    held = minutes._replace(value=minutes.value + 1)
    yield Check.within("Position held, watchdog reset", "4.5.5.2", [held], 235, 245, "min", note=note, places=1)
    if unit.tracking:
        old = every(bits(burst, 113, 114) == "01" for burst in rig.distress(since_s) if not has_3ld(burst))
        yield Check.holds("Its age", "A3.3.8", old, "over 60 s")


def position_of_unknown_age(unit: Unit) -> Iterator[Check]:
    rig, _ = _after_losing_the_sky(unit, "power", 2 * MINUTE)
    since_s = rig.now
    rig.wait(3 * MINUTE)
    dropped = every(unit.carries(burst, None) for burst in rig.distress(since_s))
    yield Check.holds("Position, power lost", "4.5.5.2", dropped, "default")


def no_resuming(unit: Unit) -> Iterator[Check]:
    """As declared, a loss of power ends an activation that no contact holds."""
    rig = Rig(unit)
    rig.trigger("on" if unit.buttons else "g_switch")
    rig.wait(2 * MINUTE)
    since_s = rig.now
    rig.restart("power")
    rig.wait(5 * MINUTE)
    yield Check.holds("Power lost", "4.5.6", bool(rig.distress()) and not rig.distress(since_s), "stays off")


def bad_store(unit: Unit) -> Iterator[Check]:
    """With a store that takes no more writes, a watchdog reset neither ends a distress nor brings one back."""
    going, stopped = Rig(unit), Rig(unit)
    going.do("fault", "store")
    for rig in (going, stopped):
        rig.switch_on()
        rig.wait(100)
    stopped.do("fault", "store")
    if unit.can_switch_off:
        stopped.switch_off()
        stopped.wait(3 * MINUTE + SETTLE_S)
    for rig in (going, stopped):
        rig.restart("watchdog")
        rig.wait(4 * MINUTE)
    yield Check.holds("Bad store and a reset, active", "4.5.6", bool(going.distress(going.now - 3 * MINUTE)), "goes on")
    row = Check.holds("Bad store and a reset, off", "4.5.6", not stopped.bursts(stopped.now - 4 * MINUTE), "stays off")
    yield from [row] if unit.can_switch_off else unit.needing("off", row)
