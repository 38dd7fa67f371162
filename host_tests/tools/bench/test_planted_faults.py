"""Each fault is planted in the firmware, and must fail a check that the sound firmware passes."""

import pytest

from beacon406 import pins
from beacon406.control import cancellation, modes, signs
from beacon406.control import return_link as listening
from beacon406.control.assembly import Assembly
from beacon406.control.contact import Contact
from beacon406.control.distress import Distress
from beacon406.control.guard import Guard
from beacon406.control.intervals import Intervals, Random
from beacon406.control.messages import Messages
from beacon406.control.schedule import Schedule
from beacon406.control.triggers import Triggers
from beacon406.counters import Counters
from beacon406.gnss import commands
from beacon406.gnss.navigation import Navigation
from beacon406.gnss.rlm import RlmReader
from beacon406.gnss.source import Source
from beacon406.message import Encoder, rounding
from beacon406_tools.bench import (
    controls,
    endurance,
    gnss_self_test,
    locating,
    low_battery,
    navigation,
    receiver,
    return_link,
    self_test,
    signal,
    tracking,
    triggers,
    water,
)
from beacon406_tools.simulator import Recording
from beacon406_tools.simulator.board import SimulatedBoard
from host_tests.tools.bench.planting import caught_by, wrap

USER_LOCATION = 'profile = "epirb-gnss"\nidentity.hex_id = "993D40019800F9D"'


@caught_by("epirb-gnss", signal.signal, "Distress frame sync")
def test_tron_60_first_burst_keeps_the_self_test_sync_after_an_early_fix(patch):
    def encode(original, self, position=None, self_test=False, *rest):
        first, self.has_sent = not hasattr(self, "has_sent"), True
        return original(self, position, self_test or (first and position is not None), *rest)

    wrap(patch, Encoder, "encode", encode)


@caught_by("epirb", locating.homer, "Tone duty")
def test_tron_60_tone_duty_wanders(patch):
    """The board shapes each cycle of the tone, so the fault is planted there: 29 % to 45 % along the sweep."""

    def edges(original, self):
        rises = (time_us for time_us, level in original(self) if level)
        rise = next(rises)
        for following in rises:
            period = min(following - rise, 2600)
            yield from ((rise, 1), (rise + period * (0.45 - 0.16 * (period - 750) / 1850), 0))
            rise = following

    wrap(patch, Recording, "_tone_edges", edges)


@caught_by(USER_LOCATION, navigation.edges, "Edge positions")
def test_tron_60_rounds_twice(patch):
    wrap(patch, rounding, "round_to_step", lambda original, mas, step_s: original(original(mas, 4) * 4000, step_s))


@caught_by("plb", signal.signal, "Interval spread", "Interval deviation", "Interval minimum", "Interval maximum")
def test_fixed_interval(patch):
    patch.setattr(Intervals, "next_ms", lambda self: 50_000)


@caught_by("plb", self_test.one_test, "Self-test bursts", "Self-test time")
def test_repeating_self_test(patch):
    patch.setitem(modes.TRANSITIONS[modes.SELF_TEST], modes.DONE, modes.SELF_TEST)


@caught_by("plb", gnss_self_test.gnss_self_test, "Count across power cycles")
def test_gnss_count_lost_at_power_off(patch):
    patch.setattr(Counters, "load", lambda self, board: None)


@caught_by("plb", low_battery.by_count, "Low-battery sign, by count")
def test_count_lost_at_power_off(patch):
    patch.setattr(Counters, "load", lambda self, board: None)


@caught_by("plb", navigation.cleared, "After off and on")
def test_position_outlasts_switching_off(patch):
    patch.setattr(Source, "forget", lambda self: None)


@caught_by("plb", navigation.hold, "Position held")
def test_position_never_expires(patch):
    patch.setattr(Source, "forget", lambda self: None)


@caught_by("plb-rls", return_link.other_beacons, "RLM for another beacon")
def test_another_beacons_rlm_accepted(patch):
    wrap(patch, RlmReader, "_message", lambda original, self, hex_id, *rest: original(self, self._hex_id, *rest))


@caught_by("plb", endurance.stuck_transmitter, "Emission, modulator stuck", "Emission, processor hung too")
def test_no_guard_and_no_watchdog(patch):
    patch.setattr(Guard, "allowance_ms", lambda self, ticks_ms: 1000)
    patch.setattr(SimulatedBoard, "feed_watchdog", lambda self, timeout_ms: None)


@caught_by("plb", endurance.stuck_transmitter, "Emission, processor hung too")
def test_no_watchdog(patch):
    patch.setattr(SimulatedBoard, "feed_watchdog", lambda self, timeout_ms: None)


@caught_by("plb", signal.signal, "Drift between two units")
def test_every_unit_draws_the_same_intervals(patch):
    patch.setattr(Random, "stir", lambda self, value: None)


@caught_by("plb", signal.signal, "Coding, BCH-2")
def test_wrong_check_bit(patch):
    def encode(original, *args):
        frame = original(*args)
        frame[-1] ^= 1
        return frame

    wrap(patch, Encoder, "encode", encode)


@caught_by("plb", signal.signal, "First burst")
def test_first_burst_at_once(patch):
    patch.setattr(Schedule, "first_ms", lambda self, *state: 3000)


@caught_by("plb-external", self_test.one_test, "Self-test position")
def test_self_test_sends_the_position(patch):
    def frame(original, self, located):
        self.locate()
        return original(self, True)

    wrap(patch, Messages, "self_test", frame)


@caught_by("plb", self_test.one_test, "Result sign")
def test_a_dead_transmitter_passes(patch):
    patch.setattr(signs, "NO_406_POWER", signs.PASSED)


@caught_by("plb", gnss_self_test.gnss_self_test, "Past the count: sign")
def test_limit_shown_as_no_fix(patch):
    patch.setattr(signs, "GNSS_LIMIT", signs.GNSS_NO_FIX)


@caught_by("epirb", self_test.abuse, "Bursts, TEST chattering")
def test_no_debounce(patch):
    def sense(original, self, inputs):
        original(self, inputs)
        if self._level != self._closed:
            self._bounce.stop()
            self._settle()

    wrap(patch, Contact, "sense", sense)


@caught_by("plb", controls.while_active, "Intervals, controls worked")
def test_on_restarts_the_schedule(patch):
    patch.setattr(Distress, "review", lambda self, crash=False: self._begin(crash))


@caught_by("plb", controls.on_during_self_test, "First burst, ON in a self-test")
def test_self_test_ignores_on(patch):
    patch.delitem(modes.TRANSITIONS[modes.SELF_TEST], modes.ACTIVATE)


@caught_by("plb", controls.off, "OFF stops it")
def test_off_ignored(patch):
    patch.delitem(modes.TRANSITIONS[modes.ACTIVE], modes.SWITCH_OFF)


@caught_by("epirb", water.immersion, "Water, in the bracket")
def test_bracket_ignored(patch):
    wrap(patch, Contact, "sense", lambda original, self, inputs: original(self, inputs & ~pins.BRACKET))


@caught_by("elt-dt", triggers.every_order, "Active while a trigger stands")
def test_any_release_clears_every_trigger(patch):
    wrap(patch, Triggers, "release", lambda original, self, *causes: (self.causes.clear(), original(self, *causes)))


@caught_by("elt-dt", signal.signal, "Cancellations sent")
def test_nine_cancellations(patch):
    patch.setattr(cancellation, "MESSAGES", 9)


@caught_by("plb", receiver.cold_start, "Cold start")
def test_no_cold_start(patch):
    patch.setattr(commands, "cold_start", lambda command_set: [])


@caught_by("elt-dt", tracking.choice_of_source, "Choice of source")
def test_external_input_preferred(patch):
    wrap(
        patch, Navigation, "best_source", lambda original, self: self.external if self.external.fix else original(self)
    )


@caught_by("plb-rls", return_link.unanswered, "Window after Moffset")
def test_windows_a_minute_late(patch):
    wrap(patch, listening, "moffset", lambda original, hex_id: original(hex_id) + 1)


@pytest.mark.slow
@caught_by("plb-rls", return_link.unanswered, "Hourly windows")
def test_windows_a_minute_early(patch):
    wrap(patch, listening, "moffset", lambda original, hex_id: original(hex_id) - 1)


@caught_by("plb", locating.homer, "Bursts under the homer")
def test_homer_back_before_the_burst_ends(patch):
    patch.setattr(Assembly, "burst_ms", 440)


@caught_by('transmitter.rated_life = "2h"', endurance.rated_life, "Last burst")
def test_falls_silent_after_100_minutes(patch):
    wrap(patch, Guard, "permit", lambda original, self, now, frame: now < 6_000_000 and original(self, now, frame))
