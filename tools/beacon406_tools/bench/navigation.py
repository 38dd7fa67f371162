"""Which position the bursts carry, and when (T.001 4.5.5)."""

from collections.abc import Iterator

from ..measure.burst import Burst
from ..measure.checks import Check, Reading
from .accuracy import accuracy
from .fields import Layout, Place, bits
from .receiver import receiver
from .rig import HOME, MINUTE, Rig, delay, every, same_times
from .tracking import tracking
from .unit import Unit

AWAY = HOME.moved(437.3)  # 16 km
_COLD_START_MS = 40_000


def _dms(degrees: int, minutes: int, seconds: int) -> int:
    return degrees * 3600 + minutes * 60 + seconds


# Beside the equator, the poles, the date line and the ties of each rounding. The Tron 60 misrounded the last two.
EDGES = (
    Place(-59, -57),
    Place(53, 51),
    Place(_dms(0, 11, 10), _dms(179, 47, 7)),
    Place(_dms(0, 34, 55), _dms(179, 35, 59)),
    Place(-_dms(0, 11, 3), -_dms(179, 46, 0)),
    Place(-_dms(89, 15, 8), _dms(89, 0, 0)),
    Place(-_dms(89, 16, 10), -_dms(89, 0, 0)),
    Place(_dms(89, 59, 4), -_dms(179, 59, 54)),
    Place(_dms(89, 57, 59), _dms(179, 59, 24)),
    Place(-_dms(36, 30, 0), -_dms(138, 29, 59)),
)


def navigation(unit: Unit) -> Iterator[Check]:
    if layout := unit.layout:
        rig = Rig(unit)
        rig.switch_on()
        rig.wait(30 * MINUTE)
        yield Check.holds("No input", "4.5.5.2", every(layout.carries(b, None) for b in rig.bursts()), "default")
        for source in unit.sources:
            name = f", {source}" if len(unit.sources) > 1 else ""
            yield from _acquisition(unit, layout, source, name)
            yield from _hold(unit, layout, source, name)
            if not unit.tracking:  # which must keep its position
                yield from _cleared(unit, layout, source, name)
        if unit.sources:
            yield _edges(unit, layout)
        if unit.tracking:
            yield from tracking(unit, layout)
        elif "external" in unit.sources:
            yield _following(unit, layout)
    if unit.internal:
        yield from receiver(unit)
    if unit.sources:
        yield from _bad_input(unit)


def _full(bursts: list[Burst]) -> list[Burst]:
    """Those that have room for a whole position."""
    return [burst for burst in bursts if burst.coding and not burst.coding.operator_field]


def _acquisition(unit: Unit, layout: Layout, source: str, name: str) -> Iterator[Check]:
    """Under a sky, and again elsewhere."""
    rig, delays, sent = Rig(unit), [], []
    rig.do("ttff", _COLD_START_MS if unit.internal else 0)
    for place in (HOME, AWAY):
        rig.sky(place, source)
        rig.wait(MINUTE)
        on_s = rig.switch_on()
        rig.wait(12 * MINUTE)
        placed = [burst for burst in _full(rig.distress(on_s)) if layout.read(burst)]
        delays.append(delay((burst.start_s for burst in placed), on_s, rig))
        sent += [(burst, place) for burst in placed]
        if unit.can_switch_off:
            rig.switch_off()
            rig.wait(3 * MINUTE)
        else:
            rig = Rig(unit)
    clause, limit_s = ("4.5.5.6", 5) if unit.tracking else ("4.5.5.3", 600) if source == "internal" else ("4.5.5.5", 60)
    yield Check.within(f"Time to position{name}", clause, delays, None, limit_s, "s", places=1)
    yield accuracy(f"Position error{name}", unit, sent)
    if at := layout.source_at:
        due = f"{source == 'internal':b}"
        yield Check.holds(f"Source bit{name}", "A3.3", every(bits(burst, at, at) == due for burst, _ in sent), due)


def _hold(unit: Unit, layout: Layout, source: str, name: str) -> Iterator[Check]:
    rig = Rig(unit)
    rig.sky(HOME, source)
    rig.switch_on()
    # A receiver that sleeps gave its last input when it was last on. Where the pin does not show that, the sky
    # goes as the first attempt ends. An RLS receiver is awake for its first 30 minutes.
    sleeps = source == "internal" and not (unit.tracking or unit.rls)
    seen = sleeps and unit.has("gnss_power")
    rig.wait(12 if sleeps and not seen else 29 * MINUTE)
    rig.sky(None, source)
    input_s = max((end for _, end in rig.spans("gnss_power")), default=rig.now) if seen else rig.now
    rig.wait(260 * MINUTE)
    bursts = rig.distress(input_s)
    count = next((n for n, burst in enumerate(bursts) if not layout.carries(burst, HOME)), len(bursts))
    held_s = bursts[count - 1].start_s if count else input_s
    gone_s = bursts[count].start_s if count < len(bursts) else held_s
    minutes = Reading(((held_s + gone_s) / 2 - input_s) / MINUTE, (gone_s - held_s) / 2 / MINUTE)
    note = "" if count < len(bursts) else "it was still sent when the test ended"
    yield Check.within(f"Position held{name}", "4.5.5.2", [minutes], 235, 245, "min", note=note, places=1)
    cleared = every(layout.carries(burst, None) for burst in bursts[count:])
    yield Check.holds(f"After the hold{name}", "4.5.5.2", cleared, "default")


def _cleared(unit: Unit, layout: Layout, source: str, name: str) -> Iterator[Check]:
    parameter = f"After off and on{name}"
    if not unit.can_switch_off:
        yield from unit.needing("off", Check.holds(parameter, "4.5.5.2", None, "default"))
        return
    rig = Rig(unit)
    rig.sky(HOME, source)
    rig.switch_on()
    rig.wait(3 * MINUTE)
    had_fix = any(layout.carries(burst, HOME) for burst in rig.bursts())
    rig.sky(None, source)
    rig.switch_off()
    on_s = rig.switch_on()
    rig.wait(15 * MINUTE)
    cleared = every(layout.carries(burst, None) for burst in rig.bursts(on_s))
    yield Check.holds(parameter, "4.5.5.2", cleared if had_fix else None, "default")


def _edges(unit: Unit, layout: Layout) -> Check:
    wrong = []
    for place in EDGES:
        rig = Rig(unit)
        rig.sky(place)
        rig.switch_on()
        rig.wait(MINUTE)
        bursts = _full(rig.bursts())
        if not every(layout.carries(b, place) and b.coding and b.coding.bch1_ok and b.coding.bch2_ok for b in bursts):
            wrong.append(f"{place.north / 3600:.5f},{place.east / 3600:.5f}")
    note = f"wrong at {'; '.join(wrong)}" if wrong else ""
    return Check.holds("Edge positions", "A3.3.1", not wrong, "exact bits", note=note)


def _following(unit: Unit, layout: Layout) -> Check:
    """T.001 sets no rate for an external input, so the declared one is the limit."""
    rig, delays = Rig(unit), []
    limit_s = unit.seconds("gnss", "external_renewal") + MINUTE
    rig.switch_on()
    for step in range(5):
        place, moved_s = HOME.moved(300 * step), rig.now
        rig.sky(place, "external")
        rig.wait(limit_s + MINUTE)
        delays.append(delay((b.start_s for b in rig.bursts(moved_s) if layout.carries(b, place)), moved_s, rig))
    return Check.within("External input followed", "4.5.5.5", delays, None, limit_s, "s", places=1)


def _bad_input(unit: Unit) -> Iterator[Check]:
    def run(behaviour: str) -> list[Burst]:
        rig = Rig(unit)
        rig.do("receiver", behaviour)
        rig.switch_on()
        rig.wait(12 * MINUTE)
        return rig.bursts()

    normal = run("normal")
    for behaviour, name in (
        ("garbage", "garbage"),
        ("silent", "silence"),
        ("flood", "a flood"),
        ("endless", "no line end"),
    ):
        bursts = run(behaviour)
        same = same_times(bursts, normal) and [b.frame for b in bursts] == [b.frame for b in normal]
        yield Check.holds(f"Receiver sends {name}", "4.5.5.1", same, "bursts unaffected")
