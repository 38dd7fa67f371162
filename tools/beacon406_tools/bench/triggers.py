"""An ELT(DT)'s triggers, set and cleared in every order, and its cancellation (T.001 3.4 and 4.5.6.1)."""

from collections.abc import Iterator
from itertools import permutations, product

from ..measure.burst import Burst
from ..measure.checks import Check
from .fields import bits, is_cancellation, is_distress
from .rig import MINUTE, SETTLE_S, Rig, every, gaps, starts
from .unit import Unit
from .whole import whole_module

_CODES = {"on": "00", "g_switch": "01", "avionics": "10"}  # bits 107-108
_T018_CODES = {"on": "0001", "g_switch": "0100", "avionics": "1000"}  # bits 186-189


def usable_triggers(unit: Unit) -> list[str]:
    """Those that can be both set and cleared."""
    clearable = {"on": unit.can_switch_off, "g_switch": unit.has("off"), "avionics": True}
    return [means for means in unit.means if clearable.get(means)]


def names_trigger(bursts: list[Burst], trigger: str) -> bool:
    return every(
        bits(burst, 107, 108) == _CODES[trigger] if burst.coding else bits(burst, 186, 189) == _T018_CODES[trigger]
        for burst in bursts
    )


def fitted(unit: Unit) -> Iterator[Check]:
    yield Check.holds("Automatic activation fitted", "4.5.6.1", len(unit.means) > 1)
    if len(usable_triggers(unit)) < len(unit.means) - unit.controls["water"]:
        yield from unit.needing("off", Check.holds("Triggers that OFF clears", "4.5.6.1", None))


def on_the_ground(unit: Unit) -> Iterator[Check]:
    rig = Rig(unit)
    if unit.has("ground"):
        rig.do("ground", True)
    rig.do("avionics", True)
    rig.wait(5 * MINUTE)
    yield from unit.needing("ground", Check.holds("Avionics on the ground", "4.5.6.1", not rig.bursts(), "disabled"))


def ground_keeps_the_order(unit: Unit) -> Iterator[Check]:
    """A touch of the ground is no new trigger."""
    rig = Rig(unit)
    for trigger in ("avionics", "on"):
        rig.trigger(trigger)
        rig.wait(20)
    since_s = rig.now
    rig.press("ground", 10)
    rig.wait(MINUTE)
    yield Check.holds("Trigger named, after a landing", "4.5.6.1", names_trigger(rig.distress(since_s), "on"), "latest")


def every_order(unit: Unit) -> Iterator[Check]:
    rig, usable = Rig(unit), usable_triggers(unit)
    active, coded, silent = [], [], []

    def observe(standing: list[str]) -> None:
        since_s = rig.now + SETTLE_S
        rig.wait(unit.longest_period_s + 10)
        bursts = rig.bursts(since_s)
        active.append(every(map(is_distress, bursts)))
        coded.append(names_trigger(bursts, standing[-1]))

    for setting, clearing in product(permutations(usable), repeat=2):
        standing: list[str] = []
        for trigger in setting:
            at_s = rig.trigger(trigger)
            if not standing and (trigger != "g_switch" or unit.after_crash != "elt"):  # an ELT has 15 s
                rig.activations.append(at_s)
            standing.append(trigger)
            observe(standing)
        for trigger in clearing:
            at_s, cleared = rig.clear(trigger)
            if standing and set(standing) <= cleared:
                rig.deactivations.append(at_s)
            if standing := [each for each in standing if each not in cleared]:
                observe(standing)
        rig.wait(3 * MINUTE)
        after = rig.bursts(rig.deactivations[-1] + SETTLE_S)
        silent.append(every(map(is_cancellation, after)))

    yield Check.holds("Active while a trigger stands", "4.5.6.1", every(active), note=f"{len(silent)} orders")
    yield Check.holds("Bits 186-189" if unit.second else "Bits 107-108", "4.5.6.1", every(coded), "latest trigger")
    yield Check.holds("Cancelled when none stands", "4.5.6.1", every(silent))
    yield from (
        check
        for check in rig.judge()
        if check.clause == unit.cited(unit.clause("3.4")) or check.parameter == "First burst"
    )


def during_cancellation(unit: Unit) -> Iterator[Check]:
    rig, trigger = Rig(unit), "avionics" if "avionics" in unit.means else usable_triggers(unit)[0]
    rig.trigger(trigger)
    rig.wait(10 * MINUTE)
    rig.clear(trigger)
    rig.wait(25)
    again_s = rig.trigger(trigger)
    rig.wait(2 * MINUTE)
    bursts = rig.distress(again_s)
    afresh = len(bursts) >= 20 and max(gaps([again_s, *starts(bursts[:20])])) <= 5
    held = afresh and len(bursts) == len(rig.bursts(again_s + 0.1))
    yield Check.holds("Trigger during cancellation", unit.clause("3.4"), held, "starts afresh")


def triggers(unit: Unit) -> Iterator[Check]:
    """Every procedure here that applies."""
    return whole_module(unit, __name__)
