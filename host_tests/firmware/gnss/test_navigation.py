"""T.001 4.5.5, on the simulated board's pins."""

from itertools import groupby, pairwise

import pytest

from host_tests.beacons import HERE, HERE_S, ON, finish, positions, prepare, press, run, starts
from host_tests.beacons import bits as frame_bits
from host_tests.firmware.gnss.stand import started

THERE = "31 46 0 S, 18 18 0 E"
THERE_S = (-(31 * 3600 + 46 * 60), 18 * 3600 + 18 * 60)
PROFILES = ["plb", "plb-external"]


@pytest.mark.parametrize("profile", PROFILES)
def test_no_input_gives_the_default_position_throughout(profile):
    assert set(positions(run(ON, "30m", profile))) == {None}


@pytest.mark.parametrize("profile", PROFILES)
def test_each_activation_sends_where_the_beacon_is_then(profile):
    scenario = HERE + ON + press("off", 60, 2) + f"70s gnss {THERE}\n" + press("on", 120, 3)
    assert positions(run(scenario, "3m", profile)) == [HERE_S, THERE_S]


@pytest.mark.parametrize("profile", PROFILES)
def test_switching_off_clears_the_position(profile):
    scenario = HERE + ON + "55s gnss none\n" + press("off", 60, 2) + press("on", 120, 3)
    assert positions(run(scenario, "3m", profile)) == [HERE_S, None]


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize("lost_s", [20, 200, 317, 335])
def test_position_is_held_for_four_hours(profile, lost_s):
    recording = run(HERE + ON + f"{lost_s}s gnss none\n20m receiver silent", "255m", profile)
    sent = positions(recording)
    first_default = sent.index(None)
    assert set(sent[:first_default]) == {HERE_S} and set(sent[first_default:]) == {None}
    assert (starts(recording)[first_default - 1] - lost_s) / 60 >= 235
    assert (starts(recording)[first_default] - lost_s) / 60 <= 245


def test_moving_beacon_keeps_each_position_for_6_to_20_bursts():
    track = "".join(f"{minute}m gnss {10 + minute / 50:.2f},20\n" for minute in range(240))
    lengths = [len(list(same)) for _, same in groupby(positions(run(ON + track, "4h")))]
    assert len(lengths) > 20 and min(lengths[1:-1]) >= 6 and max(lengths) <= 20


@pytest.mark.parametrize(("sky", "first_s", "later_s"), [("", 600, 90), (HERE + "0s ttff 35s\n", 45, 45)])
def test_attempts_follow_the_standards_schedule(sky, first_s, later_s):
    attempts = run(sky + ON, "3h").spans("GNSS_POWER")[:-1]
    assert attempts[0][0] == 2
    assert first_s <= attempts[0][1] - attempts[0][0] <= first_s + 3
    assert all(later_s <= off - on <= later_s + 3 for on, off in attempts[1:])
    gaps = [following[0] - attempt[1] for attempt, following in pairwise(attempts)]
    assert len(gaps) > 10 and min(gaps) >= 265 and max(gaps) <= 900


def test_fix_with_the_lowest_hdop_is_sent():
    scenario = ON + f"0s gnss 1,1\n0s hdop 5\n6s gnss {THERE}\n6s hdop 0.8\n8s gnss 2,2\n8s hdop 3"
    assert positions(run(scenario, "1m")) == [THERE_S]


def test_first_fix_goes_into_the_very_next_burst():
    first_s = starts(run(ON, "1m"))[0]
    assert positions(run(ON + f"{first_s - 2:.0f}s gnss {THERE}", "1m")) == [THERE_S]


@pytest.mark.parametrize(
    ("commands", "cold_start"),
    [("ublox", bytes.fromhex("B56206040400FFFF02000E61")), ("mtk", b"$PMTK103*30\r\n")],
)
def test_each_activation_and_no_later_attempt_forces_a_cold_start(commands, cold_start):
    simulation = prepare(HERE + ON + press("off", 1000, 2) + press("on", 1100, 3), gnss={"commands": commands})
    finish(simulation, "30m")
    assert [(ms // 1000, sent) for ms, sent in simulation.board.commands] == [(2, cold_start), (1102, cold_start)]


def test_what_the_receiver_says_before_its_cold_start_is_ignored():
    remembered = "$GPRMC,120000.00,A,4807,N,01131,E,0.0,0.0,010124,,,A*52"
    assert positions(run(ON + f"2.3s sentence {remembered}", "1m")) == [None]
    assert positions(run(ON + f"3.3s sentence {remembered}", "1m")) == [(173_220, 41_460)]


@pytest.mark.parametrize(("activated_s", "expected"), [(19 * 60, HERE_S), (21 * 60, None)])
def test_external_input_from_before_activation_is_dropped_when_stale(activated_s, expected):
    recording = run(HERE + "10s gnss none\n" + press("on", activated_s, 3), "23m", "plb-external")
    assert positions(recording)[0] == expected


@pytest.mark.parametrize(("profile", "bit"), [("plb", "1"), ("plb-external", "0")])
def test_source_bit_tells_internal_from_external(profile, bit):
    assert frame_bits(run(HERE + ON, "1m", profile).bursts[0].frame, 111, 111) == bit


def test_with_both_sources_the_receiver_wins_once_it_has_a_fix():
    recording = run(f"0s external {THERE}\n0s ttff 70s\n" + HERE + ON, "2m", gnss={"external": True})
    assert positions(recording) == [THERE_S, HERE_S]
    assert [frame_bits(burst.frame, 111, 111) for burst in recording.bursts] == ["0", "1"]


def test_the_plb_100s_own_figures_are_reachable():
    old = {"external_renewal": "20m", "external_max_age": "25h", "hold": "25h"}
    recording = run(HERE + ON + f"2m gnss {THERE}\n25m gnss none", "30m", "plb-external", gnss=old)
    renewed = positions(recording).index(THERE_S)
    assert 20 * 60 <= starts(recording)[renewed] <= 21 * 60 and positions(recording)[-1] == THERE_S
    stand = started(internal=False, external=True, external_renewal_ms=1_200_000, hold_ms=90_000_000)
    stand.stream(10)
    stand.wait(24 * 3600)
    assert stand.north == 10
