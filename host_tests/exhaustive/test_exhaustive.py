"""No short history breaks an invariant, and the search finds the faults that it is meant to."""

import re

import pytest

from beacon406.control import bursts, controls, distress, limiter, switch
from beacon406.counters import Counters
from beacon406_tools.config import PROFILES
from host_tests.exhaustive.explore import Explorer, Violation


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize("depth", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_every_short_history_holds(profile, depth):
    assert Explorer(profile).explore(depth).histories > 6**depth


def test_every_two_moves_of_a_plbs_buttons_and_power_hold_and_equal_states_are_merged():
    result = Explorer("plb", ("on", "off", "test", "power cycle")).explore(2)
    assert result.histories > 100 and result.merged > 5


def quick_switch(patch):
    patch.setattr(switch, "_DOUBT_MS", 50)
    patch.setattr(switch, "BOUNCE_MS", 1)
    patch.setattr(switch, "_CHATTER_MS", 0)


def any_return_to_ready_resets(patch):
    patch.setattr(switch.Switch, "_opened", lambda self: (self._held_steady(), self._fade()))


def progress_not_kept(patch):
    patch.setattr(bursts.Bursts, "_keep_progress", lambda self: None)
    patch.setattr(Counters, "count_active", lambda *_: None)


def chatter_starts_afresh(patch):
    quick_switch(patch)
    patch.setattr(bursts.Bursts, "free_ms", lambda self: 1 << 28)


def crash_does_not_hurry(patch):
    patch.setattr(distress.Distress, "review", lambda self, crash=False: None)


def crash_forgotten_at_a_reset(patch):
    load = Counters.load
    patch.setattr(Counters, "load", lambda self, board: (load(self, board), setattr(self, "crashed", False)))


def burst_not_promised_to_the_store(patch):
    patch.setattr(Counters, "would_mislead", lambda self, kind: False)


def off_does_nothing(patch):
    patch.setattr(controls.Controls, "switch_off", lambda self: None)


def no_limit(patch):
    patch.setattr(limiter.Limiter, "refuse_gnss_test", lambda self: None)


@pytest.mark.parametrize(
    ("take_out", "profile", "moves", "said"),
    [
        (any_return_to_ready_resets, "elt", ("crash", "on bounce"), "silent from"),
        (quick_switch, "epirb", ("on down", "on chatter!"), "silent from"),
        (progress_not_kept, "plb", ("on", "reset loop!"), "silent from"),
        (chatter_starts_afresh, "elt-dt", ("avionics chatter!",), "silent from"),
        (crash_does_not_hurry, "elt", ("on down", "crash"), "within 15 s of the crash"),
        (crash_forgotten_at_a_reset, "elt", ("crash", "power cycle"), "within 15 s of the crash"),
        (burst_not_promised_to_the_store, "elt", ("crash", "power cycle"), "too soon"),
        (off_does_nothing, "plb", ("on", "off"), "without a cause"),
        (no_limit, "plb", ("gnss test",), "past the limit"),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_fault_is_found_and_its_scenario_can_be_simulated(take_out, profile, moves, said, monkeypatch, cli, tmp_path):
    take_out(monkeypatch)
    with pytest.raises(Violation, match=said) as found:
        Explorer(profile, moves).explore(2)
    scenario = str(found.value)
    (tmp_path / "found.txt").write_text(scenario)
    (tmp_path / "beacon.toml").write_text("\n".join(re.findall(r"^#   (.*)", scenario, re.MULTILINE)))
    monkeypatch.chdir(tmp_path)
    command = re.search(r"# beacon406 (.*)", scenario)[1].replace("FILE", "found.txt")
    assert cli(*command.split()).status == 0
