"""What starts and stops a beacon, and what must not (T.001 4.5.6)."""

import random
from collections.abc import Iterator

from ..measure.checks import Check
from .rig import HOME, HOUR, MINUTE, SETTLE_S, Rig, delay, every, gaps, same_times, starts
from .unit import Unit
from .whole import whole_section


def left_alone(unit: Unit) -> Iterator[Check]:
    rig = Rig(unit)
    rig.sky(HOME)
    if unit.buttons:
        rig.press("on", unit.seconds("controls", "on_hold") / 3)
    rig.wait(HOUR)
    silent = not rig.bursts() and not rig.spans("homer_enable")
    yield Check.holds("Not activated", "4.5.6", silent, "no emission")


def while_active(unit: Unit) -> Iterator[Check]:
    worked, untouched = rigs = Rig(unit), Rig(unit)
    for rig in rigs:
        rig.sky(HOME)
        rig.switch_on()
    # Moving a switch away from ON is switching off.
    contacts = [contact for contact, free in (("test", unit.has("test")), ("on", unit.buttons)) if free]
    draw = random.Random(unit.seed)
    while contacts and worked.now < 30 * MINUTE:
        worked.do(draw.choice(contacts), draw.random() < 0.5)
        worked.wait(draw.choice((0.01, 0.1, 0.3, 1, 3, 8, 30)))
    for contact in contacts:
        worked.do(contact, False)
    worked.wait(1)
    for gnss in (False, True) if unit.has("test") else ():
        worked.self_test(gnss)
        worked.wait(2 * MINUTE)
    for contact in contacts:
        worked.do(contact, True)
    worked.wait(10 * MINUTE)
    untouched.wait(worked.now - untouched.now)
    bursts = worked.bursts()
    yield Check.holds("Intervals, controls worked", "4.5.6", same_times(bursts, untouched.bursts()), "unchanged")
    parameter = f"{'Spreading code' if unit.second else 'Frame sync'}, controls worked"
    yield Check.holds(parameter, "4.5.6", every(not burst.self_test for burst in bursts), "never self-test")


def off(unit: Unit) -> Iterator[Check]:
    if not unit.can_switch_off:
        yield from unit.needing("off", Check.holds("OFF stops it", "4.5.6", None))
        return
    rig = Rig(unit)
    rig.sky(HOME)
    rig.switch_on()
    rig.wait(3 * MINUTE)
    off_s = rig.switch_off() + SETTLE_S
    rig.wait(20 * MINUTE)
    powered = ["homer_enable", "strobe"] + ["gnss_power"] * (not unit.tracking)
    stopped = not rig.distress(off_s) and not any(rig.spans(pin, off_s) for pin in powered)
    yield Check.holds("OFF stops it", "4.5.6", bool(rig.distress()) and stopped)

    for on_s in (55, 1, 55, 20, 55, 55):
        rig.switch_on()
        rig.wait(on_s)
        rig.switch_off()
    intervals = gaps(starts(rig.bursts(off_s + 5 * MINUTE)))
    yield Check.within("Interval, off and on", "4.5.6", intervals, unit.least_period_s, None, "s")


def on_during_self_test(unit: Unit) -> Iterator[Check]:
    """Activation falls before, in and after the test's burst, and in a GNSS self-test's search."""

    def tested(gnss: bool, on_s: float | None) -> tuple[Rig, float]:
        rig = Rig(unit)
        if on_s:
            rig.switch_on(on_s)
        rig.wait(15)
        started_s = rig.self_test(gnss)
        rig.wait(3 * MINUTE)
        return rig, started_s

    rig, started_s = tested(False, None)
    burst_s = next((burst.start_s for burst in rig.bursts()), started_s + 1)
    moments = [(False, burst_s + offset_s) for offset_s in (-0.2, 0.2, 1)]
    if unit.has_gnss_test:
        moments.append((True, tested(True, None)[1] + 2))
    delays = []
    for gnss, on_s in moments:
        rig, _ = tested(gnss, on_s)
        delays.append(delay((burst.start_s for burst in rig.distress()), on_s, rig))
    yield Check.within("First burst, ON in a self-test", "4.5.6", delays, *unit.first_burst_s, "s")


def g_switch(unit: Unit) -> Iterator[Check]:
    rig = Rig(unit)
    rig.wait(MINUTE)
    crash_s = rig.trigger("g_switch")
    rig.wait(2 * MINUTE)
    first_s = delay(starts(rig.distress()), crash_s, rig)
    yield Check.within("First burst, G-switch", "4.5.6", [first_s], None, unit.crash_burst_s, "s")


def controls(unit: Unit) -> Iterator[Check]:
    return whole_section(unit, "controls")
