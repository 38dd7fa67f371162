"""Faults that let a bounce, a reset or a crash silence a beacon, or mislead those who hear it."""

import pytest

from beacon406 import pins
from beacon406.control import contact, crash, switch, time_active
from beacon406.control import return_link as listening
from beacon406.control import water as sea
from beacon406.control.bursts import Bursts
from beacon406.control.controls import Controls
from beacon406.control.distress import Distress
from beacon406.control.schedule import Schedule
from beacon406.control.triggers import Triggers
from beacon406.counters import Counters
from beacon406.gnss.navigation import Navigation
from beacon406.gnss.receiver import Receiver
from beacon406.gnss.source import Source
from beacon406_tools.bench import (
    bounce,
    low_battery,
    receiver,
    resets,
    return_link,
    self_test,
    tracking,
    triggers,
    water,
)
from beacon406_tools.bench import crash as aftermath
from beacon406_tools.simulator.board import SimulatedBoard
from host_tests.tools.bench.planting import caught_by, wrap


def after_each_boot(patch, change):
    """`change` gets the counters once they have been read back, from the store or from retained memory."""
    for name in ("load", "recover"):
        wrap(patch, Counters, name, lambda original, self, *state: (original(self, *state), change(self))[0])


@caught_by("elt", bounce.bounces, "Bounces under 1 s")
def test_a_bounce_of_the_switch_is_off(patch):
    patch.setattr(switch, "BOUNCE_MS", 200)


@caught_by("elt-dt", bounce.chatter, "First burst, trigger chattering", "Longest gap, trigger chattering")
def test_each_closure_starts_the_wait_again(patch):
    def closed(original, self):
        original(self)
        self._triggers.release(self._cause)
        self._triggers.add(self._cause)

    wrap(patch, switch.Switch, "_closed", closed)
    wrap(patch, Bursts, "send_after", lambda original, self, ms, *rest: original(self, max(ms, 2500), *rest))


@caught_by("elt", bounce.closed_g_switch, "G-switch still closed")
def test_a_closed_g_switch_triggers_only_once(patch):
    patch.setattr(Controls, "switch_off", lambda self: self._triggers.release(0, 1))


@caught_by("epirb", water.drying, "Stops when dry", "Stops in its bracket")
def test_it_never_dries(patch):
    patch.setattr(sea.Water, "_recovered", lambda self: None)


@caught_by("epirb", water.drying, "Waves")
def test_a_trough_is_dry_land(patch):
    wrap(patch, sea.Water, "__init__", lambda original, self, *arguments: original(self, *arguments[:-1], 2000))


@caught_by("epirb", water.drying, "Dry, but switched on")
def test_drying_clears_the_switch_too(patch):
    wrap(patch, Triggers, "release", lambda original, self, *causes: original(self, *self.causes))


@caught_by("elt-dt", triggers.ground_keeps_the_order, "Trigger named, after a landing")
def test_taking_off_is_a_new_trigger(patch):
    patch.setattr(switch.Switch, "_trigger", lambda self: self._triggers.add(self._cause))


@caught_by("plb", resets.loops, "Longest gap, resets in a loop")
def test_each_boot_waits_a_whole_period(patch):
    wrap(patch, Bursts, "resume_after", lambda original, self, ms, build: original(self, 47_600, build))


@caught_by("plb", resets.loops, "Interval, resets in a loop")
def test_each_boot_sends_at_once(patch):
    patch.setattr(Bursts, "hold_off_ms", lambda self, distress: 0)
    wrap(patch, Bursts, "resume_after", lambda original, self, ms, build: original(self, 0, build))


@caught_by("elt", resets.crash, "First burst, crash then reset")
def test_a_reset_forgets_the_crash(patch):
    after_each_boot(patch, lambda counters: setattr(counters, "crashed", False))


@caught_by("elt", resets.crash, "First burst, ON then crash")
def test_a_crash_does_not_hurry_a_waiting_beacon(patch):
    patch.setattr(Distress, "review", lambda self, crash=False: None)


@caught_by("elt-dt", resets.phase, "Bursts gained or lost by a reset")
def test_a_reset_ends_the_fast_phase(patch):
    after_each_boot(patch, lambda counters: setattr(counters, "bursts", 45))


@caught_by("elt-dt", resets.cancellation, "Cancellations, with a reset")
def test_a_reset_ends_the_cancellation(patch):
    after_each_boot(patch, lambda counters: setattr(counters, "cancellations", 0))


@caught_by("elt-dt", resets.order_of_triggers, "Trigger named, after a reset")
def test_the_order_of_triggers_is_not_stored(patch):
    wrap(patch, Counters, "causes", lambda original, self: sorted(original(self)))


@caught_by("plb", resets.position, "Position held, watchdog reset")
def test_a_reset_loses_the_position(patch):
    patch.setattr(Navigation, "restore", lambda self, *kept: None)


@caught_by("plb", resets.position, "Position held, watchdog reset")
def test_a_reset_makes_the_position_new(patch):
    wrap(patch, Source, "restore", lambda original, self, fix, age_ms: original(self, fix, 0))


@caught_by("plb", resets.position_of_unknown_age, "Position, power lost")
def test_the_position_outlasts_the_power(patch):
    patch.setattr(SimulatedBoard, "lose_power", lambda self: None)


@caught_by("plb", resets.bad_store, "Bad store and a reset, active", "Bad store and a reset, off")
def test_only_the_store_is_believed(patch):
    patch.setattr(Counters, "recover", lambda self, *state: None)


@caught_by("controls.resume_after_power_loss = false", resets.no_resuming, "Power lost")
def test_every_boot_is_taken_for_a_warm_one(patch):
    patch.setattr(SimulatedBoard, "lose_power", lambda self: None)


@caught_by("plb", low_battery.after_use, "Low-battery sign, after use and resets")
def test_time_active_is_counted_by_the_quarter_hour(patch):
    for name in ("STEP_MS", "_SHORTEST_MS", "_LONGEST_MS"):
        patch.setattr(time_active, name, 900_000)


@caught_by("plb-rls", self_test.dead_receiver, "Dead receiver")
def test_a_dead_receiver_passes(patch):
    def search(original, self, wanted):
        original(self, wanted)
        self.receiver.heard = True

    wrap(patch, Navigation, "search", search)


@caught_by("elt-dt", tracking.two_dimensions, "2-D fix")
def test_a_2d_fix_keeps_its_altitude(patch):
    def keep(original, self, fix):
        fix.altitude_cm = 900_000
        original(self, fix)

    wrap(patch, Source, "_keep", keep)


@caught_by("plb-rls", return_link.corrected_clock, "Windows, clock corrected")
def test_a_large_correction_is_never_taken(patch):
    patch.setattr(listening, "_REPEATS", 1 << 20)


@caught_by("plb-rls", receiver.next_burst, "New fix")
def test_a_fix_between_attempts_is_not_sent(patch):
    wrap(patch, Receiver, "_offer", lambda original, self, fix: (self._reasons & 1 and original(self, fix)) or None)


@caught_by("plb", receiver.memory, "Position from its last use")
def test_the_cold_start_is_never_heard(patch):
    patch.setattr(SimulatedBoard, "write", lambda self, command: None)


@caught_by("elt-dt-crash", aftermath.survivor, "Schedule after a crash", "First burst after a crash")
def test_a_crash_does_not_restart_the_schedule(patch):
    patch.setattr(Distress, "review", lambda self, crash=False: None)


@caught_by("elt-dt-crash", aftermath.survivor, "Bursts on that schedule")
def test_it_slows_after_94_bursts(patch):
    patch.setattr(crash, "_LAST_TRACKING_BURST", 94)


@caught_by("elt-dt-crash", aftermath.survivor, "Its minimum", "Its maximum", "Its deviation")
def test_its_last_schedule_is_not_random(patch):
    wrap(patch, crash.SurvivorSchedule, "next_ms", lambda original, self, n: 120_000 if n >= 95 else original(self, n))


@caught_by("elt-dt-crash", aftermath.navigation, "Position, first 30 min")
def test_its_receiver_rests_too_soon(patch):
    patch.setattr(crash, "_AFTER_CRASH_S", 20 * 60)


@caught_by("elt-dt-crash", aftermath.resets, "Period after a crash and a reset")
def test_a_reset_starts_the_95_bursts_again(patch):
    after_each_boot(patch, lambda counters: setattr(counters, "bursts", 0))


@caught_by("elt-dt-combined", aftermath.combined, "First 5 min as an ELT")
def test_as_an_elt_it_sends_no_3ld(patch):
    patch.setattr(crash.AutomaticSchedule, "rotating", Schedule.rotating)


@caught_by("elt-dt-combined", aftermath.combined, "Period after a crash")
def test_it_never_becomes_an_elt(patch):
    patch.setattr(crash.Aftermath, "stage", lambda self: 0)


@pytest.mark.slow
@caught_by(
    "elt-dt-combined", aftermath.combined_on_the_ground, "Period, ON on the ground", "Period, ON after a landing"
)
def test_it_never_lands(patch):
    wrap(patch, contact.Contact, "sense", lambda original, self, inputs: original(self, inputs & ~pins.GROUND))


@caught_by("elt-dt-combined", aftermath.navigation, "Gap between them")
def test_its_receiver_never_rests(patch):
    patch.setattr(Navigation, "track", lambda self, wanted: None)


@caught_by("elt-dt-crash", aftermath.external_power, "External power switched")
def test_the_aircrafts_power_is_taken_for_its_trigger(patch):
    def inputs(original, self):
        return original(self) | pins.AVIONICS * bool(self.contacts & pins.EXTERNAL_POWER)

    wrap(patch, SimulatedBoard, "inputs", inputs)
