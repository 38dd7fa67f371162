"""The two ways to fail over time: not stopping (T.001 2.3.8), and not lasting (4.5.1)."""

from collections.abc import Iterator

from ..measure.checks import FAIL, Check
from .crash import last_period_s, schedule_clause
from .fields import hex_id_of
from .locating import overlaps
from .receiver import attempt_gaps
from .rig import HOME, HOUR, MINUTE, Rig, every, gaps, starts
from .unit import Unit

_TRACKING_LIVES = {"none": ("4.5.1", 370), "survive": ("4.5.10.5", 24 * 60), "elt": ("4.5.11.7", 30 * 60 + 10)}


def stuck_transmitter(unit: Unit) -> Iterator[Check]:
    """The modulator never ends its burst; then the processor hangs as well."""

    def longest(parameter: str, rig: Rig) -> Check:
        rig.wait(5 * MINUTE)
        lengths = [min(end, rig.now) - start for start, end in rig.spans("tx_enable")]
        return Check.within(parameter, unit.clause("2.3.8"), lengths, None, 45, "s", missing="it sent no burst")

    stuck, hung, tested = rigs = [Rig(unit) for _ in range(3)]
    for rig in rigs:
        rig.do("fault", "stuck_transmitter")
    stuck.switch_on()
    yield longest("Emission, modulator stuck", stuck)
    hung.switch_on()
    for start_s, _ in stuck.spans("tx_enable")[:1]:
        hung.do("fault", "hang", start_s + 0.1)
    yield longest("Emission, processor hung too", hung)
    if unit.has("test"):
        tested.self_test()
        yield longest("Emission, stuck in a self-test", tested)
    going = [rig.distress(rig.now - 2 * unit.longest_period_s) for rig in (stuck, hung)]
    yield Check.holds("Distress goes on", "4.5.6", all(going))


def rated_life(unit: Unit) -> Iterator[Check]:
    declared_h = unit.seconds("transmitter", "rated_life") / HOUR
    if unit.tracking:
        clause, least_minutes = _TRACKING_LIVES[unit.after_crash]
        yield Check.within(
            "Declared life", unit.clause(clause), [declared_h * 60], least_minutes, None, "min", places=0
        )
    else:
        yield Check.within("Declared life", "4.5.1", [declared_h], 24, None, "h", places=1)
    rig = Rig(unit)
    rig.sky(HOME)
    on_s = rig.switch_on()
    crash_s = on_s + 370 * MINUTE if unit.after_crash != "none" else float("inf")
    if crash_s < declared_h * HOUR:
        rig.do("g_switch", True, crash_s)
    rig.wait(declared_h * HOUR + 5 * MINUTE)
    bursts, checks = rig.bursts(), rig.judge(until_s=crash_s)
    last_s = bursts[-1].start_s if bursts else on_s
    yield Check.within("Last burst", "4.5.1", [(last_s - on_s) / HOUR], declared_h, None, "h")
    faults = ", ".join(check.parameter for check in checks if check.verdict == FAIL and check.group != "Repetition")
    yield Check.holds("Every burst", "2.2", not faults, "within limits", note=faults or f"{len(bursts)} bursts")
    own = every(not b.self_test and hex_id_of(b, unit.layout) == unit.config.hex_id for b in bursts)
    yield Check.holds("Every frame", unit.clause("3.3"), own, "distress, own ID")
    yield from (check for check in checks if check.group == "Repetition")
    if crash_s < declared_h * HOUR:
        periods = gaps(starts(rig.bursts(crash_s + HOUR)))
        yield Check.within("Period after a crash", schedule_clause(unit), periods, *last_period_s(unit), "s")
    if unit.layout and unit.sources:
        placed = every(unit.carries(burst, HOME) for burst in bursts if burst.start_s > on_s + 10 * MINUTE)
        yield Check.holds("Position throughout", "4.5.5.2", placed)
    if unit.internal and not unit.tracking:
        yield from unit.needing("gnss_power", attempt_gaps(rig))
    if unit.has("homer_enable"):
        yield overlaps(rig)
    for pin, name in (("homer_enable", "Homer"), ("strobe", "Strobe")):
        if unit.has(pin):
            yield Check.holds(f"{name} at the end", "4.5.1", bool(rig.spans(pin, rig.now - MINUTE)), "running")
