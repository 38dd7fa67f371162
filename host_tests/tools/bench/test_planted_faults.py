"""Each fault is planted in the firmware, and must fail a check that the sound firmware passes."""

from functools import cache

import pytest

from beacon406 import pins
from beacon406.control import bursts, modes, return_link, signs
from beacon406.control.beacon import Beacon
from beacon406.control.contact import Contact
from beacon406.control.guard import Guard
from beacon406.control.intervals import Intervals, Random
from beacon406.control.schedule import Schedule
from beacon406.control.self_test import SelfTest
from beacon406.control.tracking import Cancellation
from beacon406.counters import Counters
from beacon406.gnss import commands
from beacon406.gnss.navigation import Navigation
from beacon406.gnss.rlm import RlmReader
from beacon406.gnss.source import Source
from beacon406.message import Encoder, rounding
from beacon406_tools.simulator import Recording
from beacon406_tools.simulator.board import SimulatedBoard
from host_tests.tools.bench.campaigns import campaign, named

USER_LOCATION = 'profile = "epirb-gnss"\nidentity.hex_id = "993D40019800F9D"'
FAULTS = []


def caught_by(configuration, section, *parameters):
    def register(plant):
        FAULTS.append(pytest.param(plant, configuration, section, set(parameters), id=plant.__name__))
        return plant

    return register


def wrap(patch, owner, name, wrapper):
    """`wrapper` gets the original, then the arguments."""
    original = getattr(owner, name)
    patch.setattr(owner, name, lambda *args, **options: wrapper(original, *args, **options))


@caught_by("epirb-gnss", "signal", "Distress frame sync")
def tron_60_first_burst_keeps_the_self_test_sync_after_an_early_fix(patch):
    def encode(original, self, position=None, self_test=False, rotating=False):
        first, self.has_sent = not hasattr(self, "has_sent"), True
        return original(self, position, self_test or (first and position is not None), rotating)

    wrap(patch, Encoder, "encode", encode)


@caught_by("epirb", "homer", "Tone duty")
def tron_60_tone_duty_wanders(patch):
    """The board shapes each cycle of the tone, so the fault is planted there: 29 % to 45 % along the sweep."""

    def edges(original, self):
        rises = (time_us for time_us, level in original(self) if level)
        rise = next(rises)
        for following in rises:
            period = min(following - rise, 2600)
            yield from ((rise, 1), (rise + period * (0.45 - 0.16 * (period - 750) / 1850), 0))
            rise = following

    wrap(patch, Recording, "_tone_edges", edges)


@caught_by(USER_LOCATION, "navigation", "Edge positions")
def tron_60_rounds_twice(patch):
    wrap(patch, rounding, "round_to_step", lambda original, mas, step_s: original(original(mas, 4) * 4000, step_s))


@caught_by("plb", "signal", "Interval spread", "Interval deviation", "Interval minimum", "Interval maximum")
def fixed_interval(patch):
    patch.setattr(Intervals, "next_ms", lambda self: 50_000)


@caught_by("plb", "self-test", "Self-test bursts", "Self-test time")
def repeating_self_test(patch):
    patch.setitem(modes.TRANSITIONS[modes.SELF_TEST], modes.DONE, modes.SELF_TEST)


@caught_by("plb", "self-test", "Count across power cycles", "Low-battery sign, by count")
def count_lost_at_power_off(patch):
    patch.setattr(Counters, "load", lambda self, board: None)


@caught_by("plb", "navigation", "After off and on", "Position held")
def position_never_cleared(patch):
    patch.setattr(Source, "forget", lambda self: None)


@caught_by("plb-rls", "return-link", "RLM for another beacon")
def another_beacons_rlm_accepted(patch):
    wrap(patch, RlmReader, "_message", lambda original, self, hex_id, *rest: original(self, self._hex_id, *rest))


@caught_by("plb", "stuck-transmitter", "Emission, modulator stuck", "Emission, processor hung too")
def no_guard_and_no_watchdog(patch):
    patch.setattr(Guard, "allowance_ms", lambda self, ticks_ms: 1000)
    patch.setattr(SimulatedBoard, "feed_watchdog", lambda self, timeout_ms: None)


@caught_by("plb", "stuck-transmitter", "Emission, processor hung too")
def no_watchdog(patch):
    patch.setattr(SimulatedBoard, "feed_watchdog", lambda self, timeout_ms: None)


@caught_by("plb", "signal", "Drift between two units")
def every_unit_draws_the_same_intervals(patch):
    patch.setattr(Random, "stir", lambda self, value: None)


@caught_by("plb", "signal", "Coding, BCH-2")
def wrong_check_bit(patch):
    def encode(original, *args):
        frame = original(*args)
        frame[-1] ^= 1
        return frame

    wrap(patch, Encoder, "encode", encode)


@caught_by("plb", "signal", "First burst")
def first_burst_at_once(patch):
    patch.setattr(Schedule, "first_ms", lambda self, resumed, crashed: 3000)


@caught_by("plb-external", "self-test", "Self-test position")
def self_test_sends_the_position(patch):
    def frame(original, self):
        self.position = self.beacon.position()
        return original(self)

    wrap(patch, SelfTest, "_frame", frame)


@caught_by("plb", "self-test", "Result sign")
def a_dead_transmitter_passes(patch):
    patch.setattr(signs, "NO_406_POWER", signs.PASSED)


@caught_by("plb", "self-test", "Past the count: sign")
def limit_shown_as_no_fix(patch):
    patch.setattr(signs, "GNSS_LIMIT", signs.GNSS_NO_FIX)


@caught_by("epirb", "self-test", "Bursts, TEST chattering")
def no_debounce(patch):
    def sense(original, self, inputs):
        original(self, inputs)
        if self._level != self._closed:
            self._bounce.stop()
            self._settle()

    wrap(patch, Contact, "sense", sense)


@caught_by("plb", "controls", "Intervals, controls worked")
def on_restarts_the_schedule(patch):
    patch.setitem(modes.TRANSITIONS[modes.ACTIVE], modes.ACTIVATE, modes.ACTIVE)


@caught_by("plb", "controls", "First burst, ON in a self-test")
def self_test_ignores_on(patch):
    patch.delitem(modes.TRANSITIONS[modes.SELF_TEST], modes.ACTIVATE)


@caught_by("plb", "controls", "OFF stops it")
def off_ignored(patch):
    patch.delitem(modes.TRANSITIONS[modes.ACTIVE], modes.SWITCH_OFF)


@caught_by("epirb", "controls", "Water, in the bracket")
def bracket_ignored(patch):
    wrap(patch, Contact, "sense", lambda original, self, inputs: original(self, inputs & ~pins.BRACKET))


@caught_by("elt-dt", "controls", "Active while a trigger stands")
def any_release_clears_every_trigger(patch):
    wrap(patch, Beacon, "release", lambda original, self, *causes: original(self, *self.triggers))


@caught_by("elt-dt", "signal", "Cancellations sent")
def nine_cancellations(patch):
    def start(original, self):
        original(self)
        self._left -= 1

    wrap(patch, Cancellation, "start", start)


@caught_by("plb", "navigation", "Cold start")
def no_cold_start(patch):
    patch.setattr(commands, "cold_start", lambda command_set: [])


@caught_by("elt-dt", "navigation", "Choice of source")
def external_input_preferred(patch):
    wrap(
        patch, Navigation, "best_source", lambda original, self: self.external if self.external.fix else original(self)
    )


@caught_by("plb-rls", "return-link", "Window after Moffset")
def windows_a_minute_late(patch):
    wrap(patch, return_link, "moffset", lambda original, hex_id: original(hex_id) + 1)


@caught_by("plb-rls", "return-link", "Hourly windows")
def windows_a_minute_early(patch):
    wrap(patch, return_link, "moffset", lambda original, hex_id: original(hex_id) - 1)


@caught_by("plb", "homer", "Bursts under the homer")
def homer_back_before_the_burst_ends(patch):
    patch.setattr(bursts, "BURST_MS", 440)


@caught_by("plb", "rated-life", "Last burst")
def falls_silent_after_twenty_hours(patch):
    wrap(patch, Guard, "permit", lambda original, self, now, frame: now < 72_000_000 and original(self, now, frame))


@cache
def sound(configuration, section):
    return campaign(configuration, section)


@pytest.mark.parametrize(("plant", "configuration", "section", "parameters"), FAULTS)
def test_fault_is_caught(monkeypatch, plant, configuration, section, parameters):
    assert parameters <= named(sound(configuration, section), "pass")
    plant(monkeypatch)
    assert parameters <= named(campaign(configuration, section), "fail")
