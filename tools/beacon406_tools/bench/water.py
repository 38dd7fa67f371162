"""Sea-water contacts, and the bracket that holds them off (T.001 4.5.6)."""

from collections.abc import Iterator

from ..measure.checks import Check
from .rig import MINUTE, Rig, delay, starts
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
    first_s = delay(starts(rig.distress(afloat_s)), afloat_s + wet_s, rig)
    yield Check.within("First burst, in water", "4.5.6", [first_s], *unit.first_burst_s, "s")
