"""Contacts that bounce and chatter must neither stop a beacon nor starve it (T.001 4.5.6)."""

from collections.abc import Iterator
from itertools import cycle

from ..measure.checks import Check
from .rig import MINUTE, SETTLE_S, Rig, gaps, same_times, starts
from .unit import Unit

_BOUNCES_S = (0.06, 0.3, 0.9)
_CHATTER_S = ((1.9, 0.1), (0.3, 0.7))  # closed, then open
_SLOW_CHATTER_S = (1.5, 1.5)  # each release is a true one, and each closing a new activation


def _bounces(unit: Unit) -> list[tuple[str, float]]:
    """Each contact that an active beacon could mistake, and for how long it moves. A G-switch that moves is a crash."""
    contacts = [name for name in ("on", "off", "water", "bracket", "avionics", "ground") if unit.has(name)]
    off_s = unit.seconds("controls", "off_hold") - 0.1
    return [(name, s) for s in _BOUNCES_S for name in contacts if name != "off" or s <= off_s]


def bounces(unit: Unit) -> Iterator[Check]:
    """By each means of activation, against a twin that is left alone."""
    disturbed = []
    for means in unit.means:
        worked, untouched = rigs = Rig(unit), Rig(unit)
        for rig in rigs:
            rig.trigger(means)
            rig.wait(1)
        closed = means if means != "on" or not unit.buttons else None
        for contact, seconds in 2 * _bounces(unit):
            worked.do(contact, contact != closed)
            worked.wait(seconds)
            worked.do(contact, contact == closed)
            worked.wait(7)
        worked.wait(2 * MINUTE)
        untouched.wait(worked.now - untouched.now)
        if not same_times(worked.distress(), untouched.bursts()):
            disturbed.append(means)
    note = f"disturbed when activated by {', '.join(disturbed)}" if disturbed else ""
    yield Check.holds("Bounces under 1 s", "4.5.6", not disturbed, "change nothing", note=note)


def chatter(unit: Unit) -> Iterator[Check]:
    """A switch or the avionics, from before the first burst."""
    firsts, longest = [], []
    patterns = [*_CHATTER_S, *[_SLOW_CHATTER_S] * unit.tracking]
    for contact in ["on"] * (not unit.buttons) + ["avionics"] * unit.controls["avionics"]:
        for pattern in patterns:
            rig = Rig(unit)
            on_s = rig.now
            for closed, seconds in cycle(zip((True, False), pattern, strict=True)):
                rig.do(contact, closed)
                rig.wait(seconds)
                if rig.now > 5 * MINUTE:
                    break
            first_s, *rest = gaps([on_s, *starts(rig.distress()), rig.now - 1])
            firsts.append(first_s)
            longest.append(max(rest, default=first_s))
    limit_s = 11 if unit.tracking else unit.longest_period_s
    yield Check.within("First burst, trigger chattering", "4.5.6", firsts, *unit.first_burst_s, "s")
    yield Check.within("Longest gap, trigger chattering", "4.5.6", longest, None, limit_s, "s")


def closed_g_switch(unit: Unit) -> Iterator[Check]:
    """Switched off while its crash sensor is still closed, it starts again."""
    rig = Rig(unit)
    rig.do("g_switch", True)
    rig.wait(MINUTE)
    if not unit.buttons:
        rig.press("on", 2 * SETTLE_S)
        rig.wait(2 * SETTLE_S)
    if unit.has("off"):
        rig.reset()
    since_s = rig.now + MINUTE
    rig.wait(4 * MINUTE)
    yield Check.holds("G-switch still closed", "4.5.6", bool(rig.distress(since_s)), "triggers again")
