"""An ELT(DT)'s position: how fresh it is, its altitude, and its source (T.001 4.5.5.6 and A3.3.8)."""

from collections.abc import Iterator

from ..measure.checks import Check
from .fields import Layout, bits
from .rig import HOME, MINUTE, Rig, every
from .unit import Unit

_ALTITUDE_CODES = {-20: 0, 400: 0, 401: 1, 1600: 3, 1601: 4, 4800: 8, 6601: 11, 10_000: 13, 10_001: 14}


def tracking(unit: Unit, layout: Layout) -> Iterator[Check]:
    yield _in_flight(unit, layout)
    yield _ageing(unit, layout)
    rig, coded = Rig(unit), []
    rig.switch_on()
    for metres, code in _ALTITUDE_CODES.items():
        rig.sky(HOME._replace(altitude_m=metres))
        since_s = rig.now + 2
        rig.wait(MINUTE)
        coded.append(every(bits(burst, 109, 112) == f"{code:04b}" for burst in rig.bursts(since_s)))
    yield Check.holds("Altitude bands", "A3.3.8", all(coded), "exact bits")
    if "external" in unit.sources:
        rig, other = Rig(unit), HOME.moved(3000)
        rig.sky(HOME, "internal")
        rig.sky(other, "external")
        rig.switch_on()
        rig.wait(MINUTE)
        internal = every(layout.carries(burst, HOME) for burst in rig.bursts()[1:])
        rig.sky(None, "internal")
        since_s = rig.now + 2
        rig.wait(MINUTE)
        external = every(layout.carries(burst, other) for burst in rig.bursts(since_s))
        yield Check.holds("Choice of source", "4.5.5.6", internal and external, "internal first")


def _in_flight(unit: Unit, layout: Layout) -> Check:
    rig = Rig(unit)
    rig.wait(10)
    rig.switch_on(30)
    while rig.now < 15 * MINUTE:
        rig.sky(HOME.moved(8 * rig.now))
        rig.wait(1)
    current = every(
        any(layout.carries(burst, HOME.moved(8 * (int(burst.start_s) - age))) for age in range(3))
        and bits(burst, 113, 114) in ("11", "00")
        for burst in rig.bursts()
    )
    return Check.holds("Position in flight", "4.5.5.6", current, "under 2 s old")


def _ageing(unit: Unit, layout: Layout) -> Check:
    """The sky goes before the activation. The age may be wrong by 5 s."""
    rig = Rig(unit)
    rig.sky(HOME)
    rig.wait(MINUTE)
    rig.sky(None)
    lost_s = rig.now
    rig.wait(10)
    rig.switch_on()
    rig.wait(3 * MINUTE)
    right = []
    for burst in rig.bursts():
        age_s = burst.start_s - lost_s
        codes = ["00"] + ["10"] * (age_s < 65) + ["01"] * (age_s > 55)
        right.append(layout.carries(burst, HOME) and bits(burst, 113, 114) in codes)
    return Check.holds("Position from before", "4.5.5.6", every(right), "sent with its age")
