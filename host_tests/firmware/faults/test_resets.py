"""Resets, tick wraps and long standby."""

import pytest

from beacon406_tools.config import PROFILES
from host_tests.beacons import HERE, ON, bits, finish, prepare, press, run, starts
from host_tests.firmware.faults.invariants import check

LIFE = HERE + press("test", 1, 3) + press("test", 70, 8) + "140s on down\n400s on up\n" + press("off", 400, 2)


@pytest.mark.parametrize("cause", ["power cycle", "fault hang"])
@pytest.mark.parametrize("from_burst_s", [-30, -0.001, 0.001, 0.3, 0.6, 20])
def test_beacon_started_by_a_button_resumes_after_a_reset(cause, from_burst_s):
    reset_s = round(starts(run(ON))[1] + from_burst_s, 3)
    check(run(ON + f"{reset_s}s {cause}", "10m"), [(2, 1e9)], resets=[reset_s])


def test_beacon_that_was_switched_off_stays_off_after_a_reset():
    assert len(run(ON + press("off", 60, 2) + "62s power cycle", "10m").bursts) == 1


def test_switch_moved_to_ready_while_the_power_was_off_is_obeyed():
    assert len(run("0s switch on\n1m power off\n2m switch ready\n3m power on", "10m", "epirb").bursts) == 1


def test_failed_write_of_switching_off_is_tried_again():
    scenario = ON + "55s fault store\n" + press("off", 60, 2) + "110s fault none\n4m power cycle"
    assert len(run(scenario, "10m").bursts) == 1


def test_elt_dt_keeps_the_order_of_its_triggers_across_a_reset():
    scenario = "5s avionics on\n20s g_switch closed\n21s g_switch open\n1m power cycle\n" + press("off", 120, 2)
    bursts = run(scenario, "4m", "elt-dt").bursts
    assert {(burst.start_s > 121, bits(burst.frame, 107, 108)) for burst in bursts if burst.start_s > 60} == {
        (False, "01"),
        (True, "10"),
    }


@pytest.mark.parametrize("profile", ["plb-rls", "epirb-gnss", "elt-dt"])
@pytest.mark.parametrize("period", [2**29, 2**30])
def test_tick_wrap_in_any_mode_changes_nothing(profile, period):
    expected = run(LIFE, "9m", profile)
    for wrap_s in (0.5, 2, 4.9, 65, 78.5, 80, 141, 150, starts(expected)[3] + 0.2, 400.5, 420):
        simulation = prepare(LIFE, profile)
        simulation.board.tick_period, simulation.board.ticks_at_boot = period, period - round(wrap_s * 1000)
        assert finish(simulation, "9m").events == expected.events


@pytest.mark.slow
@pytest.mark.parametrize(("profile", "period"), [("plb", 2**30), ("epirb", 2**29)])
def test_month_of_standby_then_distress(profile, period):
    simulation = prepare(press("test", 1, 3) + "31d on down", profile)
    simulation.board.tick_period = period
    finish(simulation, "31d1m")
    assert simulation.board.writes < 16
    check(finish(simulation, "31d20m"), [(31 * 86_400 + 2 * (profile == "plb"), 1e9)])


@pytest.mark.parametrize(
    "profile",
    [
        pytest.param(each, marks=[pytest.mark.slow] * (each not in ("plb", "elt-dt")))
        for each in PROFILES
        if each != "epirb"
    ],
)
@pytest.mark.parametrize("behaviour", ["silent", "garbage", "flood", "endless"])
def test_faulty_receiver_moves_no_burst(profile, behaviour):
    healthy, faulty = (run(f"0s on down\n0s receiver {each}", "110s", profile) for each in ("normal", behaviour))
    assert faulty.bursts == healthy.bursts != []
