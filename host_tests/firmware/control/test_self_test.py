"""T.001 4.5.4: the self-tests, their signs and their limits."""

import pytest

from beacon406_tools.testing import press, run, start
from host_tests.beacons import HERE, HERE_S, ON, positions

SELF_TEST = press("test", 1, 3)
GNSS_TEST = press("test", 1, 8)
DETECTORS = {"power_406": 5, "power_121": 27, "lock_406": 28, "lock_121": 24}


def result_flashes(life):
    return sum(off - on == pytest.approx(0.15) for on, off in life.spans("STATUS_LED"))


def test_self_test_sends_the_epirb1s_frame_once_with_its_own_sync_and_ends():
    life = run("epirb-rtcm", HERE + SELF_TEST, "10m")
    assert [burst.data.hex().upper() for burst in life.bursts] == ["FFFED08C9EF9C0637FDFF83D15B783E0F66C"]
    assert life.signs == ["test_started", "rf_seen", "passed"] and result_flashes(life) == 1
    assert life.times("mode", "ready")[0] - 4 <= 6


def test_self_test_sends_the_default_position_even_with_one_at_hand():
    assert positions(run("plb-external", HERE + press("test", 10, 3), "1m")) == [None]


@pytest.mark.parametrize(
    ("profile", "held_s", "bursts"),
    [("plb", 0.2, 0), ("plb", 1.9, 0), ("plb", 2, 1), ("plb", 3000, 1), ("plb", 9000, 0), ("plb-external", 30, 1)]
    + [(profile, 9000, 1) for profile in ("epirb", "epirb-gnss")],
)
def test_one_press_gives_one_burst_at_most_however_long(profile, held_s, bursts):
    assert len(run(profile, HERE + press("test", 1, held_s), "1h").bursts) == bursts


@pytest.mark.parametrize("profile", ["plb", "epirb", "epirb-gnss", "elt-dt"])
@pytest.mark.parametrize("period_s", [0.3, 5, 16])
def test_chattering_test_switch_makes_no_stream(profile, period_s):
    scenario = "".join(press("test", 1 + i * period_s, period_s / 2) for i in range(int(300 / period_s)))
    assert min(run(profile, HERE + scenario, "5m").intervals, default=48) >= 48


def test_reset_with_test_held_starts_no_test():
    resets = "".join(f"{10 + 7 * i}s power cycle\n" for i in range(50))
    assert len(run("epirb", "1s switch test\n" + resets, "7m").bursts) == 1


def test_spacing_outlives_a_reset_loop():
    scenario = "".join(press("test", 1 + 8 * i, 3) + f"{8 + 8 * i}s power cycle\n" for i in range(50))
    life = run("plb", scenario + press("test", 460, 3), "8m")
    assert [round(start_s) for start_s in life.starts] == [5, 464] and "too_soon" in life.signs


def test_self_test_just_after_distress_waits_its_turn():
    life = run("plb", ON + press("off", 55, 2) + press("test", 60, 3), "3m")
    assert [burst.self_test for burst in life.bursts] == [False, True] and life.intervals[0] >= 47.5


@pytest.mark.parametrize(
    "test", [SELF_TEST + press("on", 2.3, 3), SELF_TEST + press("on", 3, 3), GNSS_TEST + "12s on down"]
)
def test_on_during_a_test_starts_distress(test):
    life = run("plb", test, "3m")
    assert [burst.self_test for burst in life.bursts][-3:] == [False] * 3 and min(life.intervals) >= 47.5


@pytest.mark.parametrize(
    ("cause", "flashes"),
    [
        *[("fault dead_transmitter", 2), ("fault stuck_transmitter", 2), ("fault no_406_power", 2), ("battery 2.3", 3)],
        *[("fault no_121_power", 4), ("fault no_406_lock", 5), ("fault no_121_lock", 6), ("fault store", 8)],
        ("battery 2.5", 1),
    ],
)
def test_result_is_the_tron_60s_count_of_flashes(cause, flashes):
    assert result_flashes(run("plb", f"0s {cause}\n" + SELF_TEST, "1m", pins=DETECTORS)) == flashes


def test_frame_that_does_not_check_fails_the_self_test(monkeypatch):
    beacon = start("plb", SELF_TEST)
    beacon.simulation.run_until(500)
    encoder = beacon.simulation.loop.beacon.encoder
    damaged = bytearray(encoder.encode(None, True))
    damaged[7] ^= 4
    monkeypatch.setattr(encoder, "encode", lambda *_: damaged)
    assert result_flashes(beacon.until("1m")) == 7


def test_low_battery_sign_comes_from_the_count_of_tests_across_power_cycles():
    scenario = "".join(press("test", 1 + 60 * i, 3) + f"{58 + 60 * i}s power cycle\n" for i in range(152))
    results = [sign for sign in run("plb", scenario, "152m").signs if sign in ("passed", "low_battery")]
    assert results == ["passed"] * 150 + ["low_battery"] * 2


@pytest.mark.parametrize(("active_min", "result"), [(59, "passed"), (61, "low_battery")])
def test_low_battery_sign_comes_from_the_time_active(active_min, result):
    scenario = ON + press("off", active_min * 60, 2) + "70m power cycle\n" + press("test", 4300, 3)
    assert run("plb", scenario, "75m").signs[-1] == result


def test_gnss_self_test_stops_at_the_fix_and_sends_it_once():
    life = run("plb", HERE + "0s ttff 30s\n" + GNSS_TEST, "10m")
    assert positions(life) == [HERE_S] and life.bursts[0].self_test
    ((on, off),) = life.spans("GNSS_POWER")
    assert 30 <= off - on <= 32 and len(life.spans("BUZZER", off)) == 2


def test_gnss_self_test_without_a_sky_fails_in_its_declared_time():
    life = run("plb", GNSS_TEST, "10m")
    ((on, off),) = life.spans("GNSS_POWER")
    assert not life.bursts and len(life.spans("BUZZER", off)) == 5
    assert len(life.spans("BUZZER", on, off)) == pytest.approx((off - on) / 3, abs=1)
    assert life.times("mode", "ready")[0] - 9 <= 150


def test_gnss_self_test_leaves_no_position_behind():
    assert positions(run("plb", HERE + GNSS_TEST + "20s gnss none\n" + press("on", 30, 3), "90s")) == [HERE_S, None]


@pytest.mark.parametrize(("profile", "limit"), [("plb", 60), ("epirb-rtcm", 12)])
def test_gnss_self_tests_are_limited_across_power_cycles_but_distress_is_not(profile, limit):
    scenario = "".join(press("test", 1 + 90 * i, 8) + f"{80 + 90 * i}s power cycle\n" for i in range(limit + 1))
    past_s, on_s = 90 * limit, 90 * limit + 100
    life = run(profile, HERE + scenario + press("on", on_s, 3), f"{on_s + 60}s")
    assert [burst.self_test for burst in life.bursts] == [True] * limit + [False]
    assert not life.spans("GNSS_POWER", past_s, on_s)
    beeps = life.spans("BUZZER", past_s, on_s)
    assert len(beeps) == 10 and beeps[0][0] - (past_s + 9) < 0.2


def test_gnss_self_test_is_counted_before_the_receiver_is_powered():
    beacon = start("plb", GNSS_TEST + "30s power cycle\n" + press("test", 40, 8), self_test={"gnss_limit": 1})
    write, outputs_at_writes = beacon.simulation.board.write_store, []
    beacon.simulation.board.write_store = lambda *args: (
        outputs_at_writes.append(beacon.simulation.board.outputs),
        write(*args),
    )
    assert beacon.until("1m").signs[-1] == "gnss_limit" and outputs_at_writes == [0, 0]


@pytest.mark.parametrize(("second_tap_s", "position"), [(3.5, HERE_S), (4.5, None)])
def test_two_taps_within_three_seconds_are_a_gnss_self_test(second_tap_s, position):
    scenario = HERE + press("test", 1, 0.3) + press("test", second_tap_s, 0.3)
    assert positions(run("epirb-gnss", scenario, "2m")) == [position]


@pytest.mark.parametrize(
    ("profile", "receiver", "verdict"),
    [("plb-rls", each, "no_receiver") for each in ("silent", "garbage")]
    + [("plb-rls", "normal", "passed"), ("plb", "silent", "passed")],
)
def test_tron_sa20_fails_its_self_test_on_a_dead_receiver(profile, receiver, verdict):
    life = run(profile, f"0s receiver {receiver}\n" + SELF_TEST, "1m")
    assert life.signs[-1] == verdict and life.times("mode", "ready")[0] - 4 <= 15
    assert all(off < 20 for _, off in life.spans("GNSS_POWER"))
