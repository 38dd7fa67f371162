"""Which position the bursts carry, and when (T.001 4.5.5)."""

from collections.abc import Iterator

from ..measure.burst import Burst
from ..measure.checks import Check, Reading
from .accuracy import accuracy
from .fields import Place, bits, has_3ld, is_error_free
from .rig import HOME, MINUTE, Rig, delay, every, same_times
from .unit import Unit
from .whole import whole_section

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


def _sources(unit: Unit) -> list[tuple[str, str]]:
    """Each source, and what tells its rows from the other's."""
    return [(source, f", {source}" if len(unit.sources) > 1 else "") for source in unit.sources]


def no_input(unit: Unit) -> Iterator[Check]:
    rig = Rig(unit)
    rig.switch_on()
    rig.wait(30 * MINUTE)
    yield Check.holds("No input", "4.5.5.2", every(unit.carries(burst, None) for burst in rig.bursts()), "default")


def acquisition(unit: Unit) -> Iterator[Check]:
    for source, name in _sources(unit):
        yield from _acquisition(unit, source, name)


def _acquisition(unit: Unit, source: str, name: str) -> Iterator[Check]:
    """Under a sky, and again elsewhere."""
    assert unit.layout
    rig, layout, delays, sent = Rig(unit), unit.layout, [], []
    rig.do("ttff", _COLD_START_MS if unit.internal else 0)
    for place in (HOME, AWAY):
        rig.sky(place, source)
        rig.wait(MINUTE)
        on_s = rig.switch_on()
        rig.wait(12 * MINUTE)
        placed = [burst for burst in rig.distress(on_s) if not has_3ld(burst) and layout.read(burst)]
        delays.append(delay((burst.start_s for burst in placed), on_s, rig))
        sent += [(burst, place) for burst in placed]
        if unit.can_switch_off:
            rig.switch_off()
            rig.wait(3 * MINUTE)
        else:
            rig = Rig(unit)
    if unit.tracking or source == "internal":  # T.018 allows until the first burst after 2 min
        clause, limit_s = unit.clause("4.5.5.3"), 5 if unit.tracking else 2 * MINUTE + 35 if unit.second else 600
    else:
        clause, limit_s = unit.clause("4.5.5.5"), 5 if unit.second else 60
    yield Check.within(f"Time to position{name}", clause, delays, None, limit_s, "s", places=1)
    yield accuracy(f"Position error{name}", unit, sent)
    if at := layout.source_at:
        due = f"{source == 'internal':b}"
        yield Check.holds(f"Source bit{name}", "A3.3", every(bits(burst, at, at) == due for burst, _ in sent), due)


def hold(unit: Unit) -> Iterator[Check]:
    for source, name in _sources(unit):
        yield from _hold(unit, source, name)


def _hold(unit: Unit, source: str, name: str) -> Iterator[Check]:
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
    rig.wait(250 * MINUTE)
    minutes, note, gone = time_held(rig, input_s)
    yield Check.within(f"Position held{name}", "4.5.5.2", [minutes], 235, 245, "min", note=note, places=1)
    yield Check.holds(f"After the hold{name}", "4.5.5.2", gone, "default")


def time_held(rig: Rig, input_s: float) -> tuple[Reading, str, bool]:
    """The minutes for which HOME was sent after its last input, a note, and whether the default followed."""
    unit, bursts = rig.unit, rig.distress(input_s)
    count = next((n for n, burst in enumerate(bursts) if not unit.carries(burst, HOME)), len(bursts))
    held_s = bursts[count - 1].start_s if count else input_s
    gone_s = bursts[count].start_s if count < len(bursts) else held_s
    minutes = Reading(((held_s + gone_s) / 2 - input_s) / MINUTE, (gone_s - held_s) / 2 / MINUTE)
    note = "" if count < len(bursts) else "it was still sent when the test ended"
    return minutes, note, every(unit.carries(burst, None) for burst in bursts[count:])


def cleared(unit: Unit) -> Iterator[Check]:
    for source, name in _sources(unit):
        yield from _cleared(unit, source, name)


def _cleared(unit: Unit, source: str, name: str) -> Iterator[Check]:
    parameter = f"After off and on{name}"
    if not unit.can_switch_off:
        yield from unit.needing("off", Check.holds(parameter, "4.5.5.2", None, "default"))
        return
    rig = Rig(unit)
    rig.sky(HOME, source)
    rig.switch_on()
    rig.wait(3 * MINUTE)
    had_fix = any(unit.carries(burst, HOME) for burst in rig.bursts())
    rig.sky(None, source)
    rig.switch_off()
    on_s = rig.switch_on()
    rig.wait(15 * MINUTE)
    gone = every(unit.carries(burst, None) for burst in rig.bursts(on_s))
    yield Check.holds(parameter, "4.5.5.2", gone if had_fix else None, "default")


def edges(unit: Unit) -> Iterator[Check]:
    wrong = []
    for place in EDGES:
        rig = Rig(unit)
        rig.sky(place)
        rig.switch_on()
        rig.wait(MINUTE)
        bursts = [burst for burst in rig.bursts(8 * unit.second) if not has_3ld(burst)]
        if not every(unit.carries(b, place) and is_error_free(b) for b in bursts):
            wrong.append(f"{place.north / 3600:.5f},{place.east / 3600:.5f}")
    note = f"wrong at {'; '.join(wrong)}" if wrong else ""
    yield Check.holds("Edge positions", unit.clause("A3.3.1"), not wrong, "exact bits", note=note)


def following(unit: Unit) -> Iterator[Check]:
    """T.001 sets no rate for an external input, so the declared one is the limit."""
    rig, delays = Rig(unit), []
    limit_s = unit.seconds("gnss", "external_renewal") + MINUTE
    rig.switch_on()
    for step in range(5):
        place, moved_s = HOME.moved(300 * step), rig.now
        rig.sky(place, "external")
        rig.wait(limit_s + MINUTE)
        delays.append(delay((b.start_s for b in rig.bursts(moved_s) if unit.carries(b, place)), moved_s, rig))
    yield Check.within("External input followed", "4.5.5.5", delays, None, limit_s, "s", places=1)


def bad_input(unit: Unit) -> Iterator[Check]:
    """It misbehaves over the first bursts, and again as the first attempt ends."""

    def run(behaviour: str) -> list[Burst]:
        rig = Rig(unit)
        for at_s, now_doing in ((rig.now, behaviour), (2 * MINUTE, "normal"), (10 * MINUTE - 20, behaviour)):
            rig.do("receiver", now_doing, at_s)
        rig.switch_on()
        rig.wait(11 * MINUTE)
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


def navigation(unit: Unit) -> Iterator[Check]:
    return whole_section(unit, "navigation")
