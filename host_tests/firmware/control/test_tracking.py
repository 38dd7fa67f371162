"""The ELT(DT): T.001 2.2.1, 3.4, 4.5.5.6 and 4.5.6.1."""

from itertools import pairwise, permutations

import pytest

from beacon406_tools.testing import press, run, start
from host_tests.beacons import bits

SKY = "0s gnss 43.6,1.4,9500\n"
NO_OPERATOR = {"protocol": "elt-dt-test", "country": 201}
CANCELLATION = "00111100011110000011110000"
TRIGGERS = {  # bits 107-108, how it comes, how it goes
    "manual": ("00", "{0}s switch on\n", "{0}s switch ready\n"),
    "crash": ("01", "{0}s g_switch closed\n{0}.1s g_switch open\n", "{0}s off down\n{0}s1100ms off up\n"),
    "avionics": ("10", "{0}s avionics on\n", "{0}s avionics off\n"),
}


def dt(scenario, duration, **tables):
    return run("elt-dt", scenario, duration, **tables)


def is_cancellation(burst):
    return bits(burst.data, 107, 132) == CANCELLATION


def test_armed_beacon_tracks_in_silence_and_cold_starts_once():
    beacon = start("elt-dt", SKY + "1h switch on")
    life = beacon.until("61m")
    assert 3600 < life.starts[0] <= 3605 and bits(life.bursts[0].data, 113, 114) == "11"
    assert len(life.spans("GNSS_POWER")) == 1 and [ms < 1000 for ms, _ in beacon.simulation.board.commands] == [True]


@pytest.mark.parametrize("tables", [{}, {"identity": NO_OPERATOR}])
def test_schedule_has_three_phases(tables):
    bursts = dt("0s switch on", "1h", **tables).bursts
    regular = [b.start_s for n, b in enumerate(bursts, 1) if n <= 24 or bits(b.data, 113, 114) != "00"]
    gaps = [later - earlier for earlier, later in pairwise(regular)]
    assert regular[0] <= 5
    assert all(4.8 <= gap <= 5 for gap in gaps[:23]) and all(9.8 <= gap <= 10 for gap in gaps[23:41])
    assert all(27 <= gap <= 30 for gap in gaps[41:]) and len(gaps) > 140


def test_operator_is_in_the_bursts_of_figure_2_1():
    life = dt("0s switch on", "1h")
    carrying = [n for n, burst in enumerate(life.bursts, 1) if bits(burst.data, 113, 114) == "00"]
    assert carrying == [2, 6, 10, 14, 18, 22, 26, 33, 40, 62, 93, 124, 155]
    assert {bits(life.bursts[n - 1].data, 115, 132) for n in carrying} == {"000100010101111000"}
    assert [life.intervals[n - 2] for n in carrying[6:]] == pytest.approx([5] * 3 + [15] * 4, abs=0.5)


def test_fix_age_and_altitude_follow_the_sky():
    life = dt(SKY + "5s switch on\n30s gnss none", "5h", identity=NO_OPERATOR)
    for burst in life.bursts:
        age_s = burst.start_s - 29
        if not 235 * 60 < age_s < 245 * 60:
            assert bits(burst.data, 113, 114) == ("11" if age_s <= 2 else "10" if age_s <= 60 else "01")
            assert int(bits(burst.data, 109, 112), 2) == (13 if age_s < 240 * 60 else 15)


def test_external_position_is_sent_only_while_the_receiver_has_no_current_one():
    life = dt(SKY + "0s external 10,1.4\n5s switch on\n30s gnss none\n60s gnss 43.6,1.4", "90s")
    for burst in life.bursts:
        assert int(bits(burst.data, 68, 75), 2) == (20 if 31 < burst.start_s < 60 else 87)


@pytest.mark.parametrize("coming", list(permutations(TRIGGERS)))
@pytest.mark.parametrize("going", list(permutations(("crash", "avionics"))))
def test_latest_remaining_trigger_is_sent_and_the_last_to_go_cancels(coming, going):
    going = ("manual", *going)
    scenario = "".join(TRIGGERS[name][1].format(20 * i + 10) for i, name in enumerate(coming))
    scenario += "".join(TRIGGERS[name][2].format(20 * i + 70) for i, name in enumerate(going))
    bursts = dt(scenario, "5m").bursts
    remaining = [coming[:1], coming[:2], coming] + [[name for name in coming if name not in going[:n]] for n in (1, 2)]
    for stage, names in enumerate(remaining):
        sent = {bits(burst.data, 107, 108) for burst in bursts if 12 < burst.start_s - 20 * stage < 30}
        assert sent == {TRIGGERS[names[-1]][0]}
    cancelling = [burst for burst in bursts if burst.start_s > 111.1]
    assert len(cancelling) == 10 and all(map(is_cancellation, cancelling)) and cancelling[0].start_s <= 116


def test_cancellation_is_ten_identical_messages_then_armed():
    life = dt(SKY + "5s avionics on\n10m avionics off\n20m avionics on", "1206s")
    cancelling = [burst for burst in life.bursts if 600 < burst.start_s < 1200]
    assert len(cancelling) == 10 and len({burst.data for burst in cancelling}) == 1 and cancelling[0].start_s <= 605
    assert [b.start_s - a.start_s for a, b in pairwise(cancelling)] == pytest.approx([10] * 9, abs=0.5)
    assert bits(cancelling[0].data, 67, 85) == "1111110101111111010" and life.starts[-1] > 1200


def test_new_trigger_aborts_cancellation_and_restarts_the_schedule():
    life = dt("5s avionics on\n10m avionics off\n622.1s switch on", "12m")
    after = [burst for burst in life.bursts if burst.start_s > 622.1]
    assert after[0].start_s <= 627.1 and not any(map(is_cancellation, after))
    assert all(4.8 <= b.start_s - a.start_s <= 5 for a, b in pairwise(after))


def test_only_the_avionics_take_back_their_trigger():
    life = dt("5s avionics on\n" + press("off", 20, 2) + press("on", 30, 2) + "40s ground on", "2m")
    assert len(life.bursts) == 24 and not any(map(is_cancellation, life.bursts))


def test_avionics_trigger_is_disabled_on_the_ground():
    assert 60 < dt("0s ground on\n5s avionics on\n1m ground off", "2m").starts[0] <= 65


def test_self_test_carries_the_operator_and_gnss_self_test_the_position():
    plain, gnss = dt(SKY + press("test", 10, 3) + press("test", 100, 8), "3m").bursts
    assert plain.self_test and bits(plain.data, 113, 114) == "00" and bits(plain.data, 68, 75) == "1" * 8
    assert gnss.self_test and bits(gnss.data, 113, 114) == "11" and int(bits(gnss.data, 68, 75), 2) == 87


def test_homer_is_silent_while_the_avionics_are_the_only_trigger():
    life = dt("1s avionics on\n1m switch on\n2m switch ready", "3m", homer={"enabled": True})
    spans = life.spans("HOMER_ENABLE")
    assert spans and 60 < spans[0][0] < 66 and spans[-1][1] < 130  # each change waits for a burst
