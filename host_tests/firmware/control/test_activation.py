"""T.001 4.5.6: what starts a beacon, and that only switching off stops it."""

import pytest

from beacon406_tools.testing import press, run
from host_tests.beacons import HERE, ON


def chatter(name, from_s, to_s, period_s=0.04):
    count = int((to_s - from_s) / period_s)
    return "".join(press(name, from_s + i * period_s, period_s / 2) for i in range(count))


@pytest.mark.parametrize(("held_s", "active"), [(0.1, False), (1.9, False), (2.0, True), (600, True)])
def test_on_must_be_held_for_two_seconds(held_s, active):
    assert bool(run("plb", press("on", 1, held_s), "1m").bursts) == active


def test_bounce_does_not_interrupt_a_hold_and_chatter_is_no_hold():
    assert run("plb", "1s on down\n2s on up\n2.02s on down\n3.1s on up", "1m").bursts
    assert not run("plb", chatter("on", 1, 20, 0.3), "2m").bursts


def test_chattering_test_switch_does_not_mask_on():
    assert [burst.self_test for burst in run("plb", chatter("test", 0.5, 10) + press("on", 2, 3), "1m").bursts] == [
        False
    ]


@pytest.mark.parametrize("profile", ["plb", "plb-rls", "epirb-rtcm"])
def test_no_use_of_on_or_test_changes_an_active_beacons_bursts(profile):
    meddling = "".join(
        press("test", 10 + 17 * i, (0.2, 3, 8)[i % 3]) + press("on", 13 + 17 * i, 2.5) for i in range(50)
    )
    quiet, meddled = (run(profile, HERE + ON + extra, "20m") for extra in ("", meddling))
    assert meddled.bursts == quiet.bursts and len(quiet.bursts) >= 22


def test_off_must_be_held_and_then_stops_everything():
    life = run("plb", ON + press("off", 20, 0.3) + press("off", 120, 2), "10m")
    assert len(life.bursts) == 2
    assert all(off <= 121.1 for name in ("GNSS_POWER", "HOMER_ENABLE", "STROBE") for _, off in life.spans(name))


def test_stuck_off_button_does_not_prevent_distress():
    assert len(run("plb", "0s off down\n" + ON, "3m").bursts) == 3


def test_switching_off_and_on_does_not_hurry_a_burst():
    scenario = "".join(f"{53 * i}s switch on\n{53 * i + 52}s switch ready\n" for i in range(10))
    life = run("epirb", scenario, "10m")
    assert len(life.bursts) == 10 and min(life.intervals) >= 47.5


def test_switch_is_on_until_it_returns_to_ready():
    life = run("epirb", "10s switch on\n3m switch ready", "10m")
    assert len(life.bursts) == 3 and len(life.bursts[0].data) == 14


@pytest.mark.parametrize("profile", ["epirb", "epirb-gnss", "epirb-rtcm"])
def test_water_activates_only_out_of_the_bracket(profile):
    life = run(profile, "0s bracket in\n1s water wet\n10m bracket out", "12m")
    assert 600 + 5 + 47.5 <= life.starts[0] <= 600 + 5 + 52.5


def test_splash_does_not_activate_and_drying_does_not_stop_an_epirb1():
    assert not run("epirb", "1s water wet\n4s water dry", "2m").bursts
    assert not run("epirb", "1s water wet\n5.5s water dry", "2m").bursts
    assert len(run("epirb-rtcm", "1s water wet\n10s water dry\n20s bracket in", "5m").bursts) == 5


def test_beacon_in_the_water_does_not_stay_off():
    assert run("epirb", "1s water wet\n10s switch on\n20s switch ready", "2m").starts[0] > 20 + 47.5


@pytest.mark.parametrize("before", ["", press("test", 5, 3)])
def test_g_switch_sends_within_15_seconds_and_latches(before):
    life = run("elt", before + press("g_switch", 10, 0.02), "5m")
    distress = [burst.start_s for burst in life.bursts if not burst.self_test]
    assert distress[0] <= 25 and len(distress) == 6


def test_activation_that_sent_nothing_holds_back_no_crash():
    life = run("elt", press("test", 1, 3) + "9s switch on\n10s switch ready\n" + press("g_switch", 12, 1), "30s")
    assert [burst.self_test for burst in life.bursts] == [True, False] and life.starts[1] <= 12 + 15


def test_activation_that_sent_nothing_does_not_shorten_the_spacing_of_self_tests():
    scenario = press("test", 1, 3) + "9s switch on\n10s switch ready\n" + press("test", 20, 3)
    assert len(run("elt", scenario, "3m", self_test={"spacing": "10m"}).bursts) == 1


def test_manual_elt_waits_one_period():
    assert run("elt", "0s switch on", "1m").starts[0] >= 47.5


def test_fix_in_the_first_50_seconds_leaves_no_self_test_sync_in_the_first_burst():
    """The first fault that the Tron 60's approval found."""
    life = run("epirb-gnss", HERE + "1s switch test\n2s switch ready\n8s switch on", "2m")
    assert [burst.data[:3].hex() for burst in life.bursts] == ["fffed0", "fffe2f", "fffe2f"]
