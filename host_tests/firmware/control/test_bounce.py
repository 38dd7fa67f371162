"""Distress survives its controls: a bounce changes nothing, and chatter does not starve it."""

import pytest

from beacon406_tools.testing import press, run, start
from host_tests.beacons import bits

SWITCHED = ["epirb", "elt", "elt-dt", "elt-dt-combined", "sgb-epirb"]


def chatter(name, closed_s, open_s, for_s):
    return "".join(press(name, 10 + i * (closed_s + open_s), closed_s) for i in range(int(for_s / (closed_s + open_s))))


@pytest.mark.parametrize("profile", SWITCHED)
def test_switch_that_bounces_changes_no_burst(profile):
    bounces = "".join(f"{1 + 1.3 * i:.2f}s switch ready\n{1.13 + 1.3 * i:.2f}s switch on\n" for i in range(90))
    assert run(profile, "0s switch on\n" + bounces, "2m").bursts == run(profile, "0s switch on", "2m").bursts != []


@pytest.mark.parametrize("profile", ["epirb", "elt", "sgb-epirb"])
@pytest.mark.parametrize(("open_s", "same"), [(0.99, True), (1.06, False)])
def test_switch_counts_as_off_after_a_second(profile, open_s, same):
    life = run(profile, f"0s switch on\n40s switch ready\n{40 + open_s}s switch on", "2m")
    assert (life.bursts == run(profile, "0s switch on", "2m").bursts) == same


@pytest.mark.parametrize("profile", ["elt", "elt-dt", "elt-dt-crash", "sgb-elt-dt"])
@pytest.mark.parametrize("closed_s", [0.06, 0.9])
@pytest.mark.parametrize("at_s", [10.5, 30])
def test_switch_that_is_knocked_does_not_reset_a_crash(profile, closed_s, at_s):
    crash = press("g_switch", 10, 0.1)
    assert run(profile, crash + press("on", at_s, closed_s), "2m").starts == run(profile, crash, "2m").starts != []


def test_knock_does_not_show_as_the_latest_trigger_once_it_is_over():
    life = run("elt-dt", press("g_switch", 10, 0.1) + press("on", 11, 0.06), "20s")
    assert {bits(burst.data, 107, 108) for burst in life.bursts} == {"01"}


def test_switching_on_and_back_resets_a_crash_unless_the_g_switch_is_still_closed():
    assert len(run("elt", press("g_switch", 10, 0.1) + press("on", 20, 2), "5m").bursts) == 1
    assert len(run("elt", "10s g_switch closed\n" + press("on", 20, 2), "5m").bursts) == 6


@pytest.mark.parametrize("switching_off", ["1s switch on\n10s switch ready\n", press("off", 10, 2)])
def test_crash_while_it_is_being_switched_off_is_kept(switching_off):
    assert len(run("elt", switching_off + press("g_switch", 10.5, 0.02), "2m").bursts) == 3


@pytest.mark.parametrize("name", ["avionics", "on"])
@pytest.mark.parametrize(("closed_s", "open_s"), [(1.9, 0.1), (0.1, 0.9), (0.3, 1.5), (1.5, 1.5), (1, 1.9), (3, 3)])
def test_elt_dt_whose_trigger_chatters_keeps_alerting(name, closed_s, open_s):
    life = run("elt-dt", chatter(name, closed_s, open_s, 100), "108s")
    alerts = [10] + [burst.start_s for burst in life.bursts if not burst.cancellation] + [108]
    assert alerts[1] <= 15 and min(life.intervals) >= 4.8
    assert max(later - earlier for earlier, later in zip(alerts, alerts[1:], strict=False)) <= 11  # noqa: RUF007


def test_lone_bounce_of_an_armed_elt_dt_sends_nothing_and_a_second_and_more_is_cancelled():
    assert not run("elt-dt", press("avionics", 10, 0.8), "2m").bursts
    assert [burst.cancellation for burst in run("elt-dt", press("avionics", 10, 1.5), "2m").bursts] == [True] * 10


@pytest.mark.parametrize("off_ms", range(20_000, 25_000, 350))
def test_cancellation_begins_within_five_seconds_of_the_opening(off_ms):
    life = run("elt-dt", f"5s avionics on\n{off_ms}ms avionics off", "32s")
    assert next(burst.start_s for burst in life.bursts if burst.cancellation) <= off_ms / 1000 + 5


def test_ground_input_does_not_make_the_avionics_the_latest_trigger_again():
    life = run("elt-dt", "5s avionics on\n10s switch on\n20s ground on\n25s ground off", "1m")
    assert {bits(burst.data, 107, 108) for burst in life.bursts if burst.start_s > 10.1} == {"00"}


@pytest.mark.parametrize("profile", ["epirb", "epirb-gnss"])
@pytest.mark.parametrize(("line", "stops_s"), [("water dry", 30), ("bracket in", 2)])
def test_tron_60_stops_when_it_is_dried_or_stowed(profile, line, stops_s):
    assert run(profile, f"1s water wet\n100s {line}", "4m").times("mode", "ready") == [pytest.approx(100 + stops_s)]


def test_waves_neither_stop_a_tron_60_nor_put_off_its_start():
    assert run("epirb", "1s water wet\n" + chatter("water", 0.2, 25, 600), "9m").modes == ["active"]
    assert run("epirb", chatter("water", 2, 0.8, 20), "30s").times("mode", "active")[0] < 16


def test_drying_stops_neither_the_switch_nor_a_crash():
    assert run("epirb", press("water", 1, 10) + "5s switch on", "3m").modes == ["active"]
    both = {"controls": {"g_switch": True}}
    assert run("epirb", press("water", 1, 10) + press("g_switch", 8, 0.1), "3m", **both).modes == ["active"]


def test_chatter_of_the_switch_is_no_steady_second():
    knocks = "".join(press("on", 100 + 0.16 * i, 0.06) for i in range(20))
    assert run("elt", press("g_switch", 10, 0.1) + knocks, "3m").modes == ["active"]


def test_bounce_of_the_ground_input_or_the_bracket_raises_no_alert():
    assert not run("elt-dt", "0s ground on\n5s avionics on\n100s ground off\n100.9s ground on", "2m").modes
    rattle = "".join(f"{10 + i * 0.5}s bracket out\n{10.2 + i * 0.5}s bracket in\n" for i in range(40))
    assert not run("epirb", "0s bracket in\n1s water wet\n" + rattle, "1m").modes


def test_bounce_neither_raises_a_cancellation_through_a_reset_nor_lengthens_one():
    assert not run("elt-dt", press("avionics", 100, 0.06) + "100.5s power cycle", "4m").bursts
    life = run("elt-dt", press("avionics", 5, 10) + chatter("on", 0.06, 29.94, 300), "6m")
    assert sum(burst.cancellation for burst in life.bursts) == 10


@pytest.mark.parametrize(
    ("profile", "begin", "name", "closed_s"),
    [("elt", press("g_switch", 10, 0.1), "on", 0.7), ("plb", press("on", 1, 3), "off", 0.4)],
)
def test_slow_flash_does_not_stretch_a_bounce_into_a_command(profile, begin, name, closed_s):
    for tenth in range(20):
        beacon = start(profile, begin + "12s power cycle\n" + press(name, 20 + tenth / 10, closed_s))
        board, write = beacon.simulation.board, beacon.simulation.board.write_store

        def slowly(copy, record, beacon=beacon, board=board, write=write):
            write(copy, record)
            end_ms = board.now_ms + 403
            while board.now_ms < min(end_ms, 30_000):
                board.sleep(end_ms - board.now_ms, False)
            beacon.play(f"{board.now_ms}ms battery 3")  # as on a board, an edge meanwhile ends the next sleep

        beacon.until("13s")
        board.write_store = slowly
        assert beacon.until("30s").status["mode"] == "active", tenth
