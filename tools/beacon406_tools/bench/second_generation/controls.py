"""The signs of activation, the self-test's order and time, and the cancellation control (T.018 4.5.3 to 4.5.7)."""

from collections import Counter
from collections.abc import Iterator

from ...measure.checks import Check
from ..fields import is_cancellation
from ..rig import MINUTE, TAP_S, Rig, delay, every, gaps, same_times, starts
from ..signs import pause_s, sign_of_passing, sign_with
from ..unit import Unit
from .fields import number

_BY_USER, _EXTERNAL = 2, 1


def activation_sign(unit: Unit) -> Iterator[Check]:
    rig = Rig(unit)
    pressed_s = rig.now
    rig.switch_on()
    rig.wait(10)
    seen = (time_s for time_s, (pin, _) in rig.pulses(pressed_s) if pin != "buzzer")
    row = Check.within("Sign of activation", "4.5.6", [delay(seen, pressed_s, rig)], None, 1, "s")
    yield from unit.needing("status_led", row)


def homer_start(unit: Unit) -> Iterator[Check]:
    rig = Rig(unit)
    pressed_s, on_s = rig.now, rig.switch_on()
    rig.wait(6 * MINUTE)
    start_s = next((start for start, _ in rig.spans("homer_enable")), rig.now)
    yield Check.within("Homer starts", "4.5.3", [start_s - on_s, start_s - pressed_s], 30, 300, "s")


def self_test(unit: Unit) -> Iterator[Check]:
    rig = Rig(unit)
    started_s = rig.self_test()
    rig.wait(pause_s(unit))
    shown_s = delay((time_s for time_s, _ in rig.pulses()), started_s, rig)
    yield from unit.needing("status_led", Check.within("Start sign, delay", "4.5.4.1", [shown_s], None, 2, "s"))
    if unit.has("homer_enable"):
        ends = [end for _, end in rig.spans("homer_enable")]
        first = len(ends) == 1 and every(ends[0] <= burst.start_s for burst in rig.bursts())
        yield Check.holds("Self-test order", "4.5.4.1", first, "homer, then 406")
    if unit.has("battery") and (low_mv := unit.config.settings["self_test"]["battery_low_mv"]):
        passed, low = Counter(sign_of_passing(unit)), Counter(sign_with(unit, "battery", (low_mv - 1) / 1000))
        row = Check.holds("Low-battery sign", "4.5.10", passed < low, "beside the result")
        yield from unit.needing("status_led", row)


def _cancel(rig: Rig) -> float:
    """The declared two actions: a hold, then a press. Returns the time at which they are complete."""
    rig.press("cancel", 2.4)
    rig.wait(1)
    rig.press("cancel", TAP_S)
    return rig.now - TAP_S


def _active(unit: Unit) -> Rig:
    rig = Rig(unit)
    rig.switch_on()
    rig.wait(MINUTE)
    return rig


def cancellation_fitted(unit: Unit) -> Iterator[Check]:
    yield Check.holds("Cancellation control fitted", "4.5.7", unit.has("cancel"))


def cancellation(unit: Unit) -> Iterator[Check]:
    """While it is active, and just within 180 s of switching it off."""
    delays, counts, periods, same, shown = [], [], [], [], []
    for off_s in (None, 170) if unit.can_switch_off else (None,):
        rig = _active(unit)
        if off_s:
            rig.switch_off()
            rig.wait(off_s)
        cancelled_s = _cancel(rig)
        rig.wait(5 * MINUTE)
        bursts = rig.bursts(cancelled_s + TAP_S)
        delays.append(delay(starts(bursts), cancelled_s, rig))
        counts.append(len(bursts))
        periods += gaps(starts(bursts))
        same.append(
            every(is_cancellation(b) and b.frame == bursts[0].frame and number(b, 201, 202) == _BY_USER for b in bursts)
        )
        shown.append(bool(rig.pulses(cancelled_s + 15, cancelled_s + 90)))
    yield Check.within("First cancellation", "4.5.7", delays, None, 5, "s")
    yield Check.within("Cancellations sent", "4.5.7", counts, 10, 10, places=0)
    yield Check.within("Cancellation period", "4.5.7", periods, 9.5, 10.5, "s", missing="it sent under two")
    yield Check.holds("Cancellations identical", "4.5.7", all(same), "by the user")
    yield from unit.needing("status_led", Check.holds("Cancellation sign", "4.5.7", all(shown)))


def no_cancellation(unit: Unit) -> Iterator[Check]:
    """By one action alone, by Off, too late, or with nothing to cancel."""
    worked, untouched = _active(unit), _active(unit)
    for seconds in (TAP_S, 3, MINUTE):
        worked.press("cancel", seconds)
        worked.wait(20)
    untouched.wait(worked.now - untouched.now)
    yield Check.holds("One action", "4.5.7", same_times(worked.distress(), untouched.bursts()), "does not cancel")
    never, late = Rig(unit), _active(unit)
    if unit.can_switch_off:
        late.switch_off()
        late.wait(181)
        _cancel(late)
    _cancel(never)
    for rig in (never, late):
        rig.wait(MINUTE)
    quiet = not never.bursts() and not any(map(is_cancellation, late.bursts()))
    yield Check.holds("Cancelling when off for 180 s", "4.5.7.3", quiet, "sends nothing")


def interrupted_cancellation(unit: Unit) -> Iterator[Check]:
    rig = _active(unit)
    _cancel(rig)
    rig.wait(10)
    if not unit.buttons:
        rig.switch_off()
    rig.wait(15)
    again_s = rig.switch_on()
    rig.wait(2 * MINUTE)
    bursts = rig.distress(again_s)
    afresh = len(bursts) >= 6 and max(gaps([again_s, *starts(bursts[:6])])) <= 5
    held = afresh and len(bursts) == len(rig.bursts(again_s + 0.1))
    yield Check.holds("ON during cancellation", "4.5.7", held, "starts afresh")

    counts = []
    for cause in unit.restarts:
        rig = _active(unit)
        _cancel(rig)
        rig.do("on", False)  # a switch that is found ON after a reset is an activation
        rig.wait(25)
        rig.restart(cause)
        rig.wait(4 * MINUTE)
        counts.append(0 if rig.bursts(rig.now - MINUTE) else sum(map(is_cancellation, rig.bursts())))
    yield Check.within("Cancellations, with a reset", "4.5.7", counts, 10, None, places=0)


def means_of_deactivation(unit: Unit) -> Iterator[Check]:
    named = []
    for trigger, due in [("on", _BY_USER)] * unit.can_switch_off + [("avionics", _EXTERNAL)] * unit.has("avionics"):
        rig = Rig(unit)
        rig.trigger(trigger)
        rig.wait(20)
        rig.clear(trigger)
        rig.wait(MINUTE)
        named.append(every(number(burst, 201, 202) == due for burst in rig.bursts() if is_cancellation(burst)))
    yield Check.holds("Means of deactivation", "3.3", every(named), "bits 201-202")
