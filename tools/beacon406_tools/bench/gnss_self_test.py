"""The GNSS self-test and its limiter (T.001 4.5.4)."""

from collections.abc import Iterator

from ..measure.checks import Check
from .accuracy import accuracy
from .rig import HOME, Pulse, Rig, delay, every
from .signs import MAX_RUN_S, SELF_TEST_S, pause_s, sign_of_passing
from .unit import Unit, unmeasured


def gnss_self_test(unit: Unit, plain: list[Pulse] | None = None) -> Iterator[Check]:
    """`plain` is the sign of an ordinary self-test that passes, if that has been seen already."""
    plain, search_s = plain or sign_of_passing(unit), unit.seconds("self_test", "gnss_timeout")
    found, lost = Rig(unit), Rig(unit)
    found.sky(HOME)
    started_s = 0.0
    for rig in (found, lost):
        rig.wait(10)
        started_s = rig.self_test(gnss=True)
        rig.wait(search_s + 3 * pause_s(unit))

    bursts = found.bursts()
    yield Check.within("GNSS self-test bursts, sky", "4.5.4", [len(bursts)], 1, 1, places=0)
    yield Check.within("GNSS self-test bursts, no sky", "4.5.4", [len(lost.bursts())], None, 1, places=0)
    mark = "spreading code" if unit.second else "frame sync"
    yield Check.holds(f"GNSS self-test {mark}", "4.5.4", every(b.self_test for b in bursts + lost.bursts()))
    if unit.layout:
        yield accuracy("GNSS self-test error", unit, [(burst, HOME) for burst in bursts])
    times = [rig.quiet_from() - started_s for rig in (found, lost)]
    yield Check.within("GNSS self-test time", "4.5.4", times, None, search_s + SELF_TEST_S, "s")
    if not unit.tracking:  # whose receiver is always on
        searched_s = sum(end - start for start, end in lost.spans("gnss_power"))
        row = Check.within("GNSS self-test search", "4.5.4", [searched_s], search_s - 1, search_s + 1, "s")
        yield from unit.needing("gnss_power", row)

    searching = lost.sign(0, started_s + search_s / 2)
    passed, failed = ([pulse for pulse in rig.sign() if pulse not in searching] for rig in (found, lost))
    distinct = every((passed, failed, passed != failed, passed != plain))
    yield from unit.needing("status_led", Check.holds("GNSS result sign", "4.5.4", distinct, "pass unlike fail"))
    yield from _limiter(unit, [plain, passed, failed])


def _attempt(rig: Rig) -> tuple[float, float]:
    """When the gesture began, and when it was complete."""
    times = rig.now, rig.self_test(gnss=True)
    rig.wait(pause_s(rig.unit))
    return times


def _limiter(unit: Unit, other_signs: list[list[Pulse]]) -> Iterator[Check]:
    allowed = unit.config.settings["self_test"]["gnss_limit"]
    name = "GNSS self-tests allowed"
    if allowed * pause_s(unit) > MAX_RUN_S:
        yield unmeasured(
            Check.within(name, "4.5.4", [], allowed, allowed), "the declared count takes too long to reach"
        )
        return
    rig = Rig(unit)
    rig.sky(HOME)
    for _ in range(allowed):
        _attempt(rig)
    since_s, started_s = _attempt(rig)
    sign = rig.sign(since_s)
    yield Check.within(name, "4.5.4", [len(rig.bursts())], allowed, allowed, places=0)
    at_once = delay((time_s for time_s, _ in rig.pulses(since_s)), started_s, rig) <= 1
    own = Check.holds("Past the count: sign", "4.5.4", at_once and sign not in other_signs, "its own, at once")
    yield from unit.needing("status_led", own)
    yield Check.within("Past the count: bursts", "4.5.4", [len(rig.bursts(since_s))], 0, 0, places=0)
    if not unit.tracking:
        dark = Check.holds("Past the count: receiver", "4.5.4", not rig.spans("gnss_power", since_s), "unpowered")
        yield from unit.needing("gnss_power", dark)

    rig = Rig(unit)
    rig.sky(HOME)
    for count in range(allowed + 2):
        _attempt(rig)
        if count >= allowed - 1 or count % 7 == 0:
            rig.do("power", "cycle")
            rig.wait(pause_s(unit))
    yield Check.within("Count across power cycles", "4.5.4", [len(rig.bursts())], allowed, allowed, places=0)
