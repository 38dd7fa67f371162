"""The two ways to fail over time: not stopping (T.001 2.3.8), and not lasting (4.5.1)."""

from collections.abc import Iterator

from ..measure.checks import FAIL, Check
from .fields import hex_id_of
from .locating import overlaps
from .receiver import attempt_gaps
from .rig import HOME, HOUR, MINUTE, Rig, every
from .unit import Unit


def stuck_transmitter(unit: Unit) -> Iterator[Check]:
    """The modulator never ends its burst; then the processor hangs as well."""

    def longest(parameter: str, rig: Rig) -> Check:
        rig.wait(5 * MINUTE)
        lengths = [min(end, rig.now) - start for start, end in rig.spans("tx_enable")]
        return Check.within(parameter, "2.3.8", lengths, None, 45, "s", missing="it sent no burst")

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
        yield Check.within("Declared life", "4.5.1", [declared_h * 60], 370, None, "min", places=0)
    else:
        yield Check.within("Declared life", "4.5.1", [declared_h], 24, None, "h", places=1)
    rig = Rig(unit)
    rig.sky(HOME)
    on_s = rig.switch_on()
    rig.wait(declared_h * HOUR + 5 * MINUTE)
    bursts, checks = rig.bursts(), rig.judge()
    last_s = bursts[-1].start_s if bursts else on_s
    yield Check.within("Last burst", "4.5.1", [(last_s - on_s) / HOUR], declared_h, None, "h")
    faults = ", ".join(check.parameter for check in checks if check.verdict == FAIL and check.group != "Repetition")
    yield Check.holds("Every burst", "2.2", not faults, "within limits", note=faults or f"{len(bursts)} bursts")
    own = every(not b.self_test and hex_id_of(b, unit.layout) == unit.config.hex_id for b in bursts)
    yield Check.holds("Every frame", "3.3", own, "distress, own ID")
    yield from (check for check in checks if check.group == "Repetition")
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
