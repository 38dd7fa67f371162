"""An exception from the receiver, the store, a sensor or an indicator neither stops nor delays distress."""

from itertools import count

import pytest

from beacon406.gnss.navigation import Navigation
from beacon406.gnss.nmea import NmeaParser
from beacon406.gnss.receiver import Receiver
from host_tests.beacons import HERE, finish, prepare, press, signs, starts
from host_tests.firmware.faults.invariants import check

CALLS = [
    "inputs",
    "set_outputs",
    "read",
    "write",
    "battery_mv",
    "read_store",
    "write_store",
    "entropy",
    "report",
    "service",
    "retain",
    "retained",
]
TEST_THEN_ON = HERE + press("test", 1, 3) + "10s on down\n"
ACTIVE_S = {"plb-rls": 12, "elt-dt": 10}


def fail(owner, name, error, when):
    """Make calls raise where `when(number of the call)`. Returns the counter of calls."""
    original, calls = getattr(owner, name), count()

    def failing(*args):
        if when(next(calls)):
            raise error
        return original(*args)

    setattr(owner, name, failing)
    return calls


def live(profile, name, error, when, duration="130s"):
    simulation = prepare(TEST_THEN_ON, profile, homer={"enabled": False})
    calls = fail(simulation.board, name, error, when)
    return finish(simulation, duration), next(calls)


@pytest.mark.parametrize("profile", ACTIVE_S)
@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("tries", [5, pytest.param(10_000, marks=pytest.mark.slow)])
def test_exception_at_each_single_call_leaves_distress_whole(profile, name, tries):
    duration = "30s" if profile == "elt-dt" else "115s"
    _, calls = live(profile, name, None, lambda _: False, duration)
    assert calls
    for failing in range(0, calls, -(-calls // tries)):
        error = (MemoryError, OSError)[failing % 2]
        recording, _ = live(profile, name, error, lambda call, failing=failing: call == failing, duration)
        activated_s = recording.times("mode", "active") or [ACTIVE_S[profile]]
        assert activated_s[0] - ACTIVE_S[profile] <= 2.1  # an unread input is read again at the next wake
        check(recording, [(activated_s[0] - 0.2, 1e9)], tracking=profile == "elt-dt")


@pytest.mark.parametrize(
    "error", [MemoryError, OSError, *(pytest.param(e, marks=pytest.mark.slow) for e in (ValueError, RuntimeError))]
)
@pytest.mark.parametrize(
    "name", ["set_outputs", "read", "write", "battery_mv", "write_store", "report", "service", "retain"]
)
def test_call_that_always_fails_moves_no_burst(name, error):
    healthy, failing = (live("plb-rls", name, error, lambda _, fails=fails: fails, "20m")[0] for fails in (False, True))
    assert starts(failing) == starts(healthy) and len(healthy.bursts) > 20


@pytest.mark.parametrize("profile", ["plb", "epirb"])
def test_inputs_that_cannot_be_read_do_not_switch_off(profile):
    simulation = prepare("0s on down\n2m power cycle", profile)
    fail(simulation.board, "inputs", OSError, lambda _: simulation.board.now_ms > 5000)
    check(finish(simulation, "10m"), [(2 * (profile == "plb"), 1e9)], resets=[120])


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (NmeaParser, "feed"),
        (NmeaParser, "flush"),
        (Receiver, "power"),
        (Navigation, "best_source"),
        (Navigation, "start"),
    ],
)
def test_navigation_code_that_runs_out_of_memory_leaves_distress_whole(owner, name, monkeypatch):
    monkeypatch.setattr(owner, name, getattr(owner, name))
    fail(owner, name, MemoryError, lambda _: True)
    recording = finish(prepare(HERE + "0s on down"), "30m")
    check(recording, [(2, 1e9)])
    assert 1 <= len(recording.times("fault")) <= 12


def test_battery_sensor_that_fails_does_not_pass_the_self_test():
    assert "low_battery" in signs(live("plb-rls", "battery_mv", OSError, lambda _: True)[0])
