"""An ELT(DT)'s position: how fresh it is, its altitude, and its source (T.001 4.5.5.6 and A3.3.8)."""

from collections.abc import Iterator

from ..measure.checks import Check
from .fields import bits
from .rig import FLAT, HOME, MINUTE, Rig, every
from .unit import Unit
from .whole import whole_module

_ALTITUDE_CODES = {-20: 0, 400: 0, 401: 1, 1600: 3, 1601: 4, 4800: 8, 6601: 11, 10_000: 13, 10_001: 14}


def altitude(unit: Unit) -> Iterator[Check]:
    rig, coded = Rig(unit), []
    rig.switch_on()
    for metres, code in _ALTITUDE_CODES.items():
        rig.sky(HOME._replace(altitude_m=metres))
        since_s = rig.now + 2
        rig.wait(MINUTE)
        coded.append(every(bits(burst, 109, 112) == f"{code:04b}" for burst in rig.bursts(since_s)))
    yield Check.holds("Altitude bands", "A3.3.8", all(coded), "exact bits")


def two_dimensions(unit: Unit) -> Iterator[Check]:
    """A receiver goes on giving its last altitude when its fix has none."""
    rig = Rig(unit)
    rig.switch_on()
    since_s = rig.now + 3
    rig.two_dimensional_sky(30)
    bursts = rig.bursts(since_s)
    right = every(unit.carries(burst, FLAT) and bits(burst, 109, 112) == "1111" for burst in bursts)
    yield Check.holds("2-D fix", "4.5.5.6", right, "default altitude")


def choice_of_source(unit: Unit) -> Iterator[Check]:
    rig, other = Rig(unit), HOME.moved(3000)
    rig.sky(HOME, "internal")
    rig.sky(other, "external")
    rig.switch_on()
    rig.wait(MINUTE)
    internal = every(unit.carries(burst, HOME) for burst in rig.bursts()[1:])
    rig.sky(None, "internal")
    since_s = rig.now + 2
    rig.wait(MINUTE)
    external = every(unit.carries(burst, other) for burst in rig.bursts(since_s))
    yield Check.holds(
        "Choice of source", "4.5.5.1" if unit.second else "4.5.5.6", internal and external, "internal first"
    )


def follows(rig: Rig, seconds: float) -> bool:
    """Fly for that long. Whether every burst had a position under 2 s old, and said so."""
    rig.wait(-rig.now % 1)
    from_s = round(rig.now)
    for second in range(round(seconds)):
        rig.sky(HOME.moved(8 * second))
        rig.wait(1)
    return every(
        any(rig.unit.carries(burst, HOME.moved(8 * (int(burst.start_s) - from_s - age))) for age in range(3))
        and (rig.unit.second or bits(burst, 113, 114) in ("11", "00"))
        for burst in rig.bursts(from_s + 3)
    )


def in_flight(unit: Unit) -> Iterator[Check]:
    rig = Rig(unit)
    rig.switch_on(30)
    yield Check.holds("Position in flight", "4.5.5.6", follows(rig, 15 * MINUTE), "under 2 s old")


def ageing(unit: Unit) -> Iterator[Check]:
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
        right.append(unit.carries(burst, HOME) and bits(burst, 113, 114) in codes)
    yield Check.holds("Position from before", "4.5.5.6", every(right), "sent with its age")


def tracking(unit: Unit, layout: object = None) -> Iterator[Check]:
    """Every procedure here that applies. The layout is always the unit's own."""
    return whole_module(unit, __name__)
