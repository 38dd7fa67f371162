"""The self-test's sign that the battery may not last (T.001 4.5.4)."""

from collections import Counter
from collections.abc import Iterator

from ..measure.checks import Check
from .rig import MINUTE, Pulse, Rig
from .signs import MAX_RUN_S, pause_s, sign_of_passing, sign_of_test, sign_with
from .unit import Unit, unmeasured


def _row(unit: Unit, cause: str, sign: list[Pulse]) -> list[Check]:
    passed, failed = sign_of_passing(unit), sign_with(unit, "fault", "dead_transmitter")
    distinct = bool(Counter(sign) - Counter(passed)) and sign != failed
    return unit.needing("status_led", Check.holds(f"Low-battery sign, {cause}", "4.5.4", distinct, "its own"))


def by_count(unit: Unit) -> Iterator[Check]:
    recommended = unit.config.settings["self_test"]["recommended"]
    if recommended * pause_s(unit) > MAX_RUN_S:
        yield unmeasured(_row(unit, "by count", [])[0], "the declared count takes too long to reach")
        return
    rig = Rig(unit)
    for count in range(recommended):
        rig.self_test()
        rig.wait(pause_s(unit))
        if count == recommended // 2:
            rig.restart("power")
            rig.wait(pause_s(unit))
    yield from _row(unit, "by count", sign_of_test(rig))


def after_use(unit: Unit) -> Iterator[Check]:
    """Active for the declared time at a stretch, and for twice that between resets, which may each lose a little."""
    active_s = unit.seconds("self_test", "active_time")
    for cause, count, stretch_s in (("after use", 1, active_s + 1), ("after use and resets", 16, active_s / 8)):
        if not unit.can_switch_off:
            yield from unit.needing("off", *_row(unit, cause, []))
            continue
        rig = Rig(unit)
        rig.switch_on()
        for number in range(count):
            if number:
                rig.restart(unit.restarts[-1])
            rig.wait(stretch_s + 5 * bool(number))
        rig.switch_off()
        rig.wait(3 * MINUTE)
        yield from _row(unit, cause, sign_of_test(rig))


def by_voltage(unit: Unit) -> Iterator[Check]:
    if low_mv := unit.config.settings["self_test"]["battery_low_mv"]:
        yield from _row(unit, "by voltage", sign_with(unit, "battery", (low_mv - 1) / 1000))
