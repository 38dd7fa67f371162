"""An ELT(DT)'s triggers, set and cleared in every order, and its cancellation (T.001 3.4 and 4.5.6.1)."""

from collections.abc import Iterator
from itertools import permutations, product

from ..measure.checks import Check
from .fields import bits
from .rig import HOME, MINUTE, Rig, every
from .unit import Unit

_CODES = {"on": "00", "g_switch": "01", "avionics": "10"}  # bits 107-108
_STEP_S = 40  # over the longest period


def triggers(unit: Unit) -> Iterator[Check]:
    automatic = [name for name in ("g_switch", "avionics") if unit.controls[name]]
    yield Check.holds("Automatic activation fitted", "4.5.6.1", bool(automatic) or unit.controls["water"])
    clearable = {"on": unit.can_switch_off, "g_switch": unit.has("off"), "avionics": True}
    usable = [name for name in ("on", *automatic) if clearable[name]]
    if len(usable) <= len(automatic):
        yield from unit.needing("off", Check.holds("Triggers that OFF clears", "4.5.6.1", None))
    if usable:
        yield from _every_order(unit, usable)
        yield _during_cancellation(unit, usable[-1])
    if unit.controls["avionics"]:
        rig = Rig(unit)
        if unit.has("ground"):
            rig.do("ground", True)
        rig.do("avionics", True)
        rig.wait(5 * MINUTE)
        yield from unit.needing(
            "ground", Check.holds("Avionics on the ground", "4.5.6.1", not rig.bursts(), "disabled")
        )


def _set(rig: Rig, trigger: str) -> float:
    if trigger == "on":
        rig.switch_on()
        return rig.activations.pop()
    at_s = rig.now
    rig.do(trigger, True)
    if trigger == "g_switch":
        rig.do(trigger, False, at_s + 0.05)
    return at_s


def _clear(rig: Rig, trigger: str) -> tuple[float, set[str]]:
    """When, and which triggers that clears: OFF is the manual reset, of the crash sensor and of ON alike."""
    if trigger == "g_switch" or (trigger == "on" and rig.unit.buttons):
        return rig.reset(), {"on", "g_switch"}
    rig.do(trigger, False)
    return rig.now, {trigger}


def _every_order(unit: Unit, usable: list[str]) -> Iterator[Check]:
    rig = Rig(unit)
    rig.sky(HOME)
    active, coded, silent = [], [], []

    def observe(standing: list[str]) -> None:
        since_s = rig.now + 1
        rig.wait(_STEP_S)
        bursts = rig.bursts(since_s)
        active.append(every(burst.coding and not burst.coding.cancellation for burst in bursts))
        coded.append(every(bits(burst, 107, 108) == _CODES[standing[-1]] for burst in bursts))

    for setting, clearing in product(permutations(usable), repeat=2):
        standing: list[str] = []
        for trigger in setting:
            at_s = _set(rig, trigger)
            if not standing:
                rig.activations.append(at_s)
            standing.append(trigger)
            observe(standing)
        for trigger in clearing:
            at_s, cleared = _clear(rig, trigger)
            if standing and set(standing) <= cleared:
                rig.deactivations.append(at_s)
            if standing := [each for each in standing if each not in cleared]:
                observe(standing)
        rig.wait(3 * MINUTE)
        after = rig.bursts(rig.deactivations[-1] + 0.1)
        silent.append(every(burst.coding and burst.coding.cancellation for burst in after))

    yield Check.holds("Active while a trigger stands", "4.5.6.1", every(active), note=f"{len(silent)} orders")
    yield Check.holds("Bits 107-108", "4.5.6.1", every(coded), "latest trigger")
    yield Check.holds("Cancelled when none stands", "4.5.6.1", every(silent))
    yield from (check for check in rig.judge() if check.clause in ("3.4", "4.5.6"))


def _during_cancellation(unit: Unit, trigger: str) -> Check:
    rig = Rig(unit)
    _set(rig, trigger)
    rig.wait(10 * MINUTE)
    _clear(rig, trigger)
    rig.wait(25)
    again_s = _set(rig, trigger)
    rig.wait(2 * MINUTE)
    bursts = rig.distress(again_s)
    starts = [again_s] + [burst.start_s for burst in bursts]
    afresh = len(starts) > 20 and all(starts[n + 1] - starts[n] <= 5 for n in range(20))
    held = afresh and len(bursts) == len(rig.bursts(again_s + 0.1))
    return Check.holds("Trigger during cancellation", "3.4", held, "starts afresh")
