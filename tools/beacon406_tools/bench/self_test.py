"""The self-test (T.001 4.5.4)."""

import random
from collections import Counter
from collections.abc import Iterator

from ..measure.checks import FAIL, Check
from .fields import has_3ld, hex_id_of
from .rig import HOME, HOUR, TAP_S, Rig, every, gaps, starts
from .signs import SELF_TEST_S, pause_s, sign_of_passing, sign_with
from .unit import Unit
from .whole import whole_section

_DETECTORS = {
    "power_406": "no_406_power",
    "power_121": "no_121_power",
    "lock_406": "no_406_lock",
    "lock_121": "no_121_lock",
}


def fitted(unit: Unit) -> Iterator[Check]:
    if not unit.has("test"):
        yield Check.holds("Self-test fitted", "4.5.4", False, note="pins.test is none")
    elif unit.tracking and not unit.has_gnss_test:
        yield Check.holds("GNSS self-test fitted", "4.5.4", False, note="an ELT(DT) must have one")


def one_test(unit: Unit) -> Iterator[Check]:
    rig = Rig(unit, chips=True)
    rig.sky(HOME)
    rig.wait(10)
    started_s = rig.self_test()
    rig.wait(3 * pause_s(unit))
    yield from _burst(rig, started_s)
    yield from unit.needing("status_led", *_signs(rig))
    if unit.rls:
        for pin, name in (("rls_led", "RLS"), ("rlm_led", "RLM")):
            yield from unit.needing(pin, Check.holds(f"{name} indicator tried", "4.5.4", bool(rig.spans(pin))))


def _burst(rig: Rig, started_s: float) -> Iterator[Check]:
    unit, bursts = rig.unit, rig.bursts()
    layout, hex_id = unit.layout, unit.config.hex_id
    yield Check.within("Self-test bursts", "4.5.4", [len(bursts)], 1, 1, places=0)
    parameter, mark = ("Self-test spreading code", "its own") if unit.second else ("Self-test frame sync", "011010000")
    yield Check.holds(parameter, "4.5.4", every(burst.self_test for burst in bursts), mark)
    yield Check.holds("Self-test Hex ID", "4.5.4", every(hex_id_of(b, layout) == hex_id for b in bursts), hex_id)
    if layout:
        yield Check.holds("Self-test position", "4.5.4", every(layout.carries(b, None) for b in bursts), "default")
    if unit.tracking and unit.config.settings["message"].get("operator"):
        yield Check.holds("Self-test 3LD", "4.5.4", every(map(has_3ld, bursts)))
    faults = ", ".join(check.parameter for check in rig.judge() if check.verdict == FAIL)
    yield Check.holds("Self-test signal", "2.2", not faults, "within limits", note=faults)
    limit_s = 15 if unit.second else SELF_TEST_S
    yield Check.within("Self-test time", "4.5.4", [rig.quiet_from() - started_s], None, limit_s, "s")


def _signs(rig: Rig) -> Iterator[Check]:
    unit, passed, bursts = rig.unit, rig.sign(), rig.bursts()
    failed = sign_with(unit, "fault", "dead_transmitter")
    burst_s = bursts[0].start_s if bursts else 0
    failures = [failed, *(sign_with(unit, "fault", fault) for pin, fault in _DETECTORS.items() if unit.has(pin))]
    yield Check.holds("Start sign", "4.5.4", bool(rig.sign(0, burst_s)), "before the burst")
    yield Check.holds("RF sign", "4.5.4", bool(Counter(passed) - Counter(failed)), "only with RF")
    # A lone flash that never shows without RF is the RF sign, not a verdict.
    after = [pulse for pulse in rig.sign(burst_s + 0.5) if pulse[0] == "status_led"]
    shown = bool(after) and (len(after) > 1 or after[-1] in failed)
    distinct = all(Counter(failure) - Counter(passed) for failure in failures)
    yield Check.holds("Result sign", "4.5.4", shown and distinct, "pass unlike fail")


def dead_receiver(unit: Unit) -> Iterator[Check]:
    """One that works passes, even with no sky."""
    passed = sign_of_passing(unit)
    dead = all(Counter(sign_with(unit, "receiver", fault)) - Counter(passed) for fault in ("silent", "garbage"))
    told = dead and sign_with(unit, "receiver", "normal") == passed
    yield from unit.needing("status_led", Check.holds("Dead receiver", "4.5.4", told, "fails the test"))


def abuse(unit: Unit) -> Iterator[Check]:
    longest_s = SELF_TEST_S + unit.seconds("controls", "gnss_test_hold") + unit.seconds("self_test", "gnss_timeout")
    held, tapped, chattering, repeated = rigs = [Rig(unit) for _ in range(4)]
    for rig in rigs:
        rig.sky(HOME)

    held.do("test", True)
    held.wait(HOUR + 2 * pause_s(unit))
    yield Check.holds("Mode ends, TEST held", "4.5.4", held.quiet_from() < 1 + longest_s, "by itself")
    for _ in range(3):  # a jammed button outlasts a reset
        held.do("power", "cycle")
        held.wait(2 * pause_s(unit))
    held.do("test", False)

    tapped.press("test", TAP_S)

    # One press of a worn contact: it bounces, then drops out now and then, then bounces again.
    draw = random.Random(unit.seed)
    for longest_make_s, count in ((0.02, 200), (5, round(pause_s(unit))), (0.02, 200)):
        for _ in range(count):
            chattering.press("test", draw.uniform(0.001, longest_make_s))
            chattering.wait(draw.uniform(0.001, 0.02))

    for name, rig in (("held", held), ("tapped", tapped), ("chattering", chattering)):
        rig.wait(longest_s + 2 * pause_s(unit))
        yield Check.within(f"Bursts, TEST {name}", "4.5.4", [len(rig.bursts())], None, 1, places=0)

    while repeated.now < 5 * pause_s(unit):
        repeated.self_test()
        repeated.wait(draw.uniform(4, 8))
    spacing = gaps(starts(repeated.bursts()))
    yield Check.within("Spacing, TEST repeated", "4.5.4", spacing, 47.5, None, "s", missing="it sent under two bursts")


def self_test(unit: Unit) -> Iterator[Check]:
    return whole_section(unit, "self-test")
