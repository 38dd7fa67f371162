"""What an activation is doing outlives any reset, and no reset makes an interval too short."""

from itertools import pairwise

import pytest

from beacon406_tools.testing import press, run, start
from host_tests.beacons import HERE, HERE_S, ON, bits, positions

RESETS = ["power cycle", "fault hang"]
SKY = "0s gnss 50,1,9000\n"


def loop(line, first_s, period_s, last_s):
    return "".join(f"{first_s + i * period_s:.3f}s {line}\n" for i in range(int((last_s - first_s) / period_s)))


def gaps(times):
    return [round(later - earlier, 3) for earlier, later in pairwise(times)]


@pytest.mark.parametrize("line", RESETS)
@pytest.mark.parametrize(("profile", "least_s"), [("plb", 47.5), ("elt", 47.5), ("elt-dt", 4.8), ("sgb-plb", 4.8)])
@pytest.mark.parametrize(
    "periods_s", [(10, 45), pytest.param([10.1 + 0.7 * i for i in range(80)], marks=pytest.mark.slow)], ids=["2", "80"]
)
def test_reset_loop_leaves_no_gap_over_150_seconds(line, profile, least_s, periods_s):
    for period_s in periods_s:
        life = run(profile, "0s on down\n" + loop(line, 44, period_s, 480), "8m", strobe={"per_minute": 0})
        assert max(gaps([2, *life.starts, 480])) <= 150 and min(life.intervals) >= least_s, period_s


@pytest.mark.parametrize("period_s", [48.101, 48.3, 48.6, 12.2])
def test_evenly_spaced_resets_cannot_cut_every_burst_short(period_s):
    life = run("plb", ON + loop("power cycle", 60, period_s, 700), "700s")
    whole = [burst.length_ms == 520 for burst in life.bursts]
    assert sum(whole) >= 8 and not any(not one and not other for one, other in pairwise(whole))


@pytest.mark.parametrize(("profile", "least_s"), [("plb", 47.5), ("elt", 47.5), ("elt-dt", 4.8)])
@pytest.mark.parametrize("period_s", [1, 3, 6, 29, 49, 60])
def test_reset_loop_makes_no_stream_of_bursts(profile, least_s, period_s):
    begin = ON if profile == "plb" else "0s g_switch closed\n"
    life = run(profile, begin + loop("power cycle", 4, period_s, 200), "5m")
    assert life.starts[-1] > 200 and min(life.intervals) >= least_s


def test_store_that_stops_taking_writes_in_a_reset_loop_gives_no_stream():
    life = run("plb", ON + loop("power cycle", 60, 20, 600) + "125s fault store", "12m")
    assert min(life.intervals) >= 47.5 and life.starts[-1] > 600


@pytest.mark.parametrize("line", RESETS)
@pytest.mark.parametrize("after_s", [0.001, 1, 4.9])
def test_crash_is_sent_within_15_seconds_despite_a_reset(line, after_s):
    assert run("elt", press("g_switch", 100, 0.02) + f"{100.01 + after_s:.3f}s {line}", "2m").starts[0] <= 115


@pytest.mark.parametrize("before", ["100s switch on", "80s switch on\n90s power cycle"])
def test_crash_hurries_the_first_burst_of_a_manual_activation(before):
    assert run("elt", f"{before}\n" + press("g_switch", 101, 0.1), "3m").starts[0] <= 116


@pytest.mark.parametrize("line", RESETS)
@pytest.mark.parametrize("reset_s", [11, 60, 200, 400])
def test_elt_dt_goes_on_in_its_phase(line, reset_s):
    intervals = run("elt-dt-crash", f"10s avionics on\n{reset_s}s {line}", "9m").intervals
    assert min(intervals[23:41]) >= 9.8 and min(intervals[41:]) >= 27
    for phase, longest_s in (intervals[:23], 5), (intervals[23:41], 10), (intervals[41:], 30):
        assert sum(interval > longest_s for interval in phase) <= 1


@pytest.mark.parametrize("profile", ["elt-dt", "sgb-elt-dt"])
@pytest.mark.parametrize(
    "resets", ["61s power cycle", "62.5s fault hang", "90s power cycle", loop("power cycle", 70, 11, 300)]
)
def test_cancellation_goes_on_after_a_reset(profile, resets):
    life = run(profile, f"10s avionics on\n60s avionics off\n{resets}", "6m")
    sent = [burst for burst in life.bursts if burst.start_s > 61]
    whole = [burst for burst in sent if burst.length_ms in (520, 1000)]
    assert 10 <= len(whole) <= 11 and len({burst.frame for burst in sent}) == 1 and sent[0].cancellation
    assert min(gaps([burst.start_s for burst in sent])) >= 9.5 and life.status["mode"] == "ready"


@pytest.mark.parametrize("line", RESETS)
def test_triggers_that_are_still_closed_keep_their_order(line):
    life = run("elt-dt", f"5s avionics on\n10s g_switch closed\n20s switch on\n30s {line}", "1m")
    assert {bits(burst.data, 107, 108) for burst in life.bursts if burst.start_s > 21} == {"00"}


@pytest.mark.parametrize("profile", ["plb", "plb-external"])
@pytest.mark.parametrize(("line", "kept"), [("fault hang", HERE_S), ("power cycle", None)])
def test_position_outlives_the_watchdog_but_not_a_loss_of_power(profile, line, kept):
    assert positions(run(profile, HERE + ON + f"30s gnss none\n100s {line}", "4m"))[-1] == kept


def test_position_that_outlives_the_watchdog_keeps_its_age():
    hangs = "5m fault hang\n15m fault hang"
    life = run("plb-external", HERE + ON + "30s gnss none\n" + hangs, "25m", gnss={"hold": "20m"})
    held = [burst.start_s for burst in life.bursts if burst.position]
    assert 30 + 1200 - 60 < held[-1] < 30 + 1200 + 5
    life = run("elt-dt-crash", "0s gnss -33.5,-70.5,9000\n5s switch on\n20s gnss none\n30s fault hang", "2m")
    for burst in life.bursts:
        assert (burst.latitude, burst.longitude, bits(burst.data, 109, 112)) == (-33.5, -70.5, "1101")
        if 30 < burst.start_s and abs(burst.start_s - 79) > 5:  # noqa: SIM300
            assert bits(burst.data, 113, 114) == ("10" if burst.start_s < 79 else "01")


def test_gnss_self_tests_position_does_not_outlive_the_watchdog():
    scenario = HERE + press("test", 1, 8) + "12s fault hang\n12s gnss none\n" + press("on", 30, 3)
    assert positions(run("plb", scenario, "90s"))[-1] is None


@pytest.mark.parametrize("period_s", [20, 200, 840])
def test_time_active_counts_across_resets(period_s):
    life = run("plb", ON + loop("power cycle", period_s, period_s, 1700) + press("off", 1701, 2), "1710s")
    assert 0.85 * 1700 <= life.status["active_s"] <= 1701


@pytest.mark.parametrize(("line", "resumes"), [("fault hang", True), ("power cycle", False)])
def test_setting_ends_the_distress_at_a_loss_of_power_only(line, resumes):
    life = run("plb", ON + f"60s {line}", "3m", controls={"resume_after_power_loss": False})
    assert (life.starts[-1] > 60) == resumes


def test_with_an_unwritable_store_the_watchdog_changes_neither_on_nor_off():
    assert len(run("plb", "0s fault store\n" + ON + "60s fault hang", "3m").bursts) == 3
    assert len(run("plb", ON + "55s fault store\n" + press("off", 60, 2) + "70s fault hang", "5m").bursts) == 1


def test_board_without_retained_words_still_resumes():
    beacon = start("plb", ON + "60s fault hang", controls={"resume_after_power_loss": False})
    del beacon.simulation.board.retain, beacon.simulation.board.retained
    assert beacon.until("3m").starts[-1] > 110


@pytest.mark.parametrize("period_s", [10, 60, 160])
def test_reset_loop_saves_at_most_45_times_a_minute(period_s):
    beacon = start("plb", ON + loop("power cycle", 60, period_s, 660))
    beacon.until("11m")
    assert beacon.simulation.board.writes / 2 <= 45 * 10


@pytest.mark.parametrize(("profile", "begin"), [("plb", ON), ("elt-dt-combined", press("g_switch", 1, 0.1))])
@pytest.mark.parametrize("period_s", [13, 40])
def test_watchdog_loop_with_an_unwritable_store_is_neither_silent_nor_too_quick(profile, begin, period_s):
    life = run(profile, "0s fault store\n" + begin + loop("fault hang", 15, period_s, 480), "8m")
    assert max(gaps([2, *life.starts, 480])) <= 150 and min(life.intervals) >= 47.5
