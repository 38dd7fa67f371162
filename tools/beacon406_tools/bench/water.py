"""Sea-water contacts, and the bracket that holds them off (T.001 4.5.6)."""

from collections.abc import Iterator

from ..measure.checks import Check
from .rig import MINUTE, Rig, delay, same_times, starts
from .unit import Unit


def immersion(unit: Unit) -> Iterator[Check]:
    rig, wet_s = Rig(unit), unit.seconds("controls", "water_delay")
    rig.press("water", wet_s / 3)
    rig.wait(3 * MINUTE)
    yield Check.holds("Splash", "4.5.6", not rig.bursts(), "no activation")
    rig = Rig(unit)
    if unit.has("bracket"):
        rig.do("bracket", True)
        rig.do("water", True)
        rig.wait(30 * MINUTE)
    yield from unit.needing("bracket", Check.holds("Water, in the bracket", "4.5.6", not rig.bursts(), "no activation"))
    afloat_s = rig.now
    rig.do("water", True)
    if unit.has("bracket"):
        rig.do("bracket", False)
    rig.wait(10 * MINUTE)
    first_s = delay(starts(rig.distress(afloat_s)), afloat_s + (0 if unit.second else wet_s), rig)
    yield Check.within("First burst, in water", "4.5.6", [first_s], *unit.first_burst_s, "s")


def _afloat(unit: Unit, by_hand_too: bool = False) -> Rig:
    rig = Rig(unit)
    rig.trigger("water")
    if by_hand_too:
        rig.switch_on()
    rig.wait(2 * MINUTE)
    return rig


def drying(unit: Unit) -> Iterator[Check]:
    """A beacon that declares a `dry_delay` stops then, as the Tron 60 does; any other goes on."""
    dry_s = unit.seconds("controls", "dry_delay")
    washed, untouched = _afloat(unit), _afloat(unit)
    for _ in range(12):
        washed.do("water", False)
        washed.wait(dry_s * 0.8 or MINUTE)
        washed.press("water", 1.5)
    untouched.wait(washed.now - untouched.now)
    yield Check.holds("Waves", "4.5.6", same_times(washed.bursts(), untouched.bursts()), "change nothing")
    if not dry_s:
        return

    def last_sign_s(rig: Rig, contact: str, closed: bool) -> float:
        since_s = rig.now
        rig.do(contact, closed)
        rig.wait(dry_s + 5 * MINUTE)
        return max(0, rig.quiet_from() - since_s)

    limit_s = dry_s + 2 + 105 * unit.tracking  # which cancels
    yield Check.within("Stops when dry", "4.5.6", [last_sign_s(_afloat(unit), "water", False)], None, limit_s, "s")
    if unit.has("bracket"):
        stopped_s = last_sign_s(_afloat(unit), "bracket", True)
        yield Check.within("Stops in its bracket", "4.5.6", [stopped_s], None, limit_s, "s")
    rig = _afloat(unit, by_hand_too=True)
    last_sign_s(rig, "water", False)
    yield Check.holds("Dry, but switched on", "4.5.6", bool(rig.distress(rig.now - 3 * MINUTE)), "goes on")
