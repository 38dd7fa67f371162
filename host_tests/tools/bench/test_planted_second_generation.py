"""Faults in a second-generation beacon. The figures that each breaks are T.018's."""

import inspect

import pytest

from beacon406.control import cancellation
from beacon406.control.assembly.second_generation import SecondGenerationAssembly
from beacon406.control.guard import Guard
from beacon406.control.intervals import Intervals
from beacon406.control.second_generation import cancel_control, schedule
from beacon406.control.second_generation.messages import SecondGenerationMessages
from beacon406.gnss import second_generation as receiving
from beacon406.gnss.source import Source
from beacon406.sgb import Encoder
from beacon406_tools.bench import endurance, navigation, return_link, self_test, signal, triggers
from beacon406_tools.bench.second_generation import controls, message
from beacon406_tools.bench.second_generation import navigation as positions
from beacon406_tools.simulator.board import SimulatedBoard
from host_tests.tools.bench.planting import caught_by, wrap

RLS = 'profile = "sgb-plb"\nidentity.rls = true'


def encoding(patch, **changes):
    """Each change is a function of the argument of that name."""

    def encode(original, *given, **named):
        call = inspect.signature(original).bind(*given, **named)
        call.apply_defaults()
        return original(**call.arguments | {name: change(call.arguments[name]) for name, change in changes.items()})

    wrap(patch, Encoder, "encode", encode)


@pytest.mark.slow
@caught_by("sgb-plb", signal.signal, "Bursts in each stage", "Rotating fields", "Drift between two units")
def test_five_quick_bursts_then_fixed_intervals_and_the_wrong_field(patch):
    patch.setattr(schedule, "_LAST_FAST", 5)
    patch.setattr(Intervals, "next_ms", lambda self: 0)
    encoding(patch, field=lambda field: 1)


@pytest.mark.slow
@caught_by("sgb-plb", signal.signal, "First burst", "Minimum, bursts 7-65", "Deviation, from burst 66")
def test_a_late_start_and_narrow_intervals(patch):
    patch.setattr(schedule, "SOON_MS", 3500)  # after the hold, so 5.5 s after the press
    wrap(patch, Intervals, "next_ms", lambda original, self: original(self) * 7 // 10)


@caught_by("sgb-plb", self_test.one_test, "Self-test spreading code")
def test_a_self_test_on_the_normal_code(patch):
    encoding(patch, self_test=lambda self_test: False)


@caught_by("sgb-plb", controls.self_test, "Low-battery sign")
def test_a_low_battery_shows_nothing(patch):
    patch.setattr(SimulatedBoard, "battery_mv", lambda self: None)


@caught_by(RLS, message.self_test_field, "Self-test rotating field")
def test_an_rls_self_test_sends_field_0(patch):
    encoding(patch, field=lambda field: 0)


@caught_by("sgb-plb", controls.activation_sign, "Sign of activation")
def test_no_sign_until_the_hold_is_over(patch):
    patch.setattr(SecondGenerationAssembly, "_show_activating", lambda self: None)


@caught_by("sgb-plb", controls.homer_start, "Homer starts")
def test_the_homer_follows_the_first_burst(patch):
    patch.setattr(SecondGenerationAssembly, "homer_s", 0)


@caught_by('profile = "sgb-plb"\npins.power_121 = 5', message.main_field, "Homer bit, homer dead")
def test_a_dead_homer_is_said_to_work(patch):
    patch.setattr(SecondGenerationMessages, "watch_homer", lambda self: None)


@caught_by("sgb-epirb", message.activation, "Means of activation", "Hours since activation")
def test_always_manual_and_hours_rounded(patch):
    encoding(patch, trigger=lambda trigger: 0, active_s=lambda seconds: seconds + 1800)


@caught_by("sgb-plb", message.fix_details, "Altitude", "HDOP", "2-D fix")
def test_a_fix_is_altered(patch):
    def keep(original, self, fix):
        fix.altitude_cm, fix.hdop = (fix.altitude_cm or 0) - 800, 100
        original(self, fix)

    wrap(patch, Source, "_keep", keep)


@caught_by("sgb-plb", navigation.edges, "Edge positions")
def test_a_position_is_truncated(patch):
    def keep(original, self, fix):
        fix.latitude_mas -= 54 if fix.latitude_mas > 0 else -54  # half a step
        original(self, fix)

    wrap(patch, Source, "_keep", keep)


@caught_by("sgb-plb", positions.attempts, "First search")
def test_the_receiver_rests_after_10_minutes(patch):
    patch.setattr(receiving, "_CONTINUOUS_MS", 600_000)


@caught_by("sgb-plb", positions.latest_fix, "Position, first 30 min")
def test_an_old_fix_is_sent_within_30_minutes(patch):
    patch.setattr(receiving, "_CONTINUOUS_MS", 1_500_000)


@caught_by("sgb-elt-dt", positions.attempts, "Receiver before each burst")
def test_failures_do_not_lengthen_the_attempt(patch):
    patch.setattr(receiving, "_AFTER_TWO_FAILURES_MS", 16_000)


@caught_by("sgb-plb", positions.poor_fix, "Fix with an HDOP of 60")
def test_a_poor_fix_is_dropped(patch):
    patch.setattr(receiving, "_ANY_HDOP", 20)


@caught_by("sgb-plb", positions.age, "Its age")
def test_the_age_is_always_0(patch):
    encoding(patch, fix_age_s=lambda seconds: 0)


@caught_by("sgb-plb", controls.cancellation, "Cancellations sent", "Cancellation period")
def test_nine_slow_cancellations(patch):
    patch.setattr(cancellation, "MESSAGES", 9)
    patch.setattr("beacon406.control.assembly.second_generation.MESSAGES", 9)
    patch.setattr(cancellation, "_INTERVAL_MS", 10_600)


@caught_by("sgb-plb", controls.no_cancellation, "One action")
def test_a_hold_alone_cancels(patch):
    patch.setattr(cancel_control.CancelControl, "_hold", lambda self: self._on_cancel())


@caught_by("sgb-plb", controls.no_cancellation, "Cancelling when off for 180 s")
def test_it_cancels_long_after_off(patch):
    patch.setattr(cancel_control, "_AFTER_OFF_MS", 200_000)


@caught_by("sgb-elt-dt", controls.means_of_deactivation, "Means of deactivation")
def test_the_avionics_cancel_as_the_user(patch):
    wrap(patch, Encoder, "cancellation", lambda original, self, external: original(self, False))


@caught_by("sgb-elt-dt", triggers.ground_keeps_the_order, "Trigger named, after a landing")
def test_the_avionics_are_always_named(patch):
    encoding(patch, trigger=lambda trigger: 2)


@caught_by(RLS, return_link.answered, "Bits 172-191")
def test_the_rlm_is_not_copied(patch):
    encoding(patch, rlm=lambda rlm: rlm and 0x18001)


@caught_by("sgb-plb", endurance.stuck_transmitter, "Emission, modulator stuck")
def test_no_guard_and_no_watchdog(patch):
    patch.setattr(Guard, "allowance_ms", lambda self, ticks_ms: 1000)
    patch.setattr(SimulatedBoard, "feed_watchdog", lambda self, timeout_ms: None)
