"""The logic of a T.018 beacon. Bits are read by Table 3.1's numbers, not by the decoder."""

from statistics import stdev

import pytest

from beacon406_tools.testing import press, run
from host_tests.beacons import ON, is_valid

RLS = {"identity": {"rls": True}}
CANCEL = press("cancel", 60, 2.5) + press("cancel", 64, 0.3)


def field(burst, first, last):
    return int(f"{int(burst.frame, 16):0252b}"[first + 1 : last + 2], 2)


def reaches(gaps, least_s, longest_s, deviation_s):
    ends = least_s <= min(gaps) <= least_s + 0.2 and longest_s - 0.2 <= max(gaps) <= longest_s
    return ends and stdev(gaps) > deviation_s


@pytest.mark.parametrize("seeds", [[0], pytest.param(range(1, 40), marks=pytest.mark.slow)], ids=["1", "39"])
def test_schedules_meet_table_2_1_on_every_seed(seeds):
    for seed in seeds:
        life = run("sgb-plb", "1s on down", "135m", seed=seed, strobe={"per_minute": 0}, gnss={"internal": False})
        gaps = life.intervals
        assert life.starts[0] <= 1 + 5 and all(4.8 <= gap <= 5 for gap in gaps[:5])
        assert reaches(gaps[5:64], 25, 35, 2.5) and reaches(gaps[64:114], 115, 125, 2.5) and len(gaps) >= 114
        gaps = run("sgb-elt-dt", "1s switch on", "41m", seed=seed).intervals
        assert all(4.8 <= gap <= 5 for gap in gaps[:23]) and all(9.8 <= gap <= 10 for gap in gaps[23:41])
        assert reaches(gaps[41:114], 27, 30, 0.8) and len(gaps) >= 114


def test_epirb_sends_within_eight_seconds_of_the_water_and_shows_it_within_one():
    life = run("sgb-epirb", "10s water wet", "20s")
    assert life.starts[0] <= 18 and life.spans("STATUS_LED")[0][0] <= 11 and field(life.bursts[0], 194, 195) == 1


@pytest.mark.parametrize(
    ("profile", "tables", "order"), [("sgb-plb", {}, [0, 0]), ("sgb-plb", RLS, [2, 0]), ("sgb-elt-dt", {}, [1, 1])]
)
def test_rotating_fields_come_in_their_order_even_across_a_reset(profile, tables, order):
    bursts = run(profile, "0s on down\n16s power cycle", "90s", **tables).bursts
    assert [field(burst, 155, 158) for burst in bursts[:6]] == order * 3 and all(is_valid(b.data) for b in bursts)


def test_hours_active_and_age_of_the_fix_outlive_resets():
    last = run("sgb-plb", "0s gnss 50,1\n" + ON + "5m gnss none\n50m fault hang", "65m").bursts[-1]
    assert field(last, 159, 164) == 1 and field(last, 165, 175) == pytest.approx((last.start_s - 300) // 60, abs=1)


def test_elt_dts_time_of_fix_outlives_the_watchdog():
    bursts = run("sgb-elt-dt", "0s gnss 50,1\n1s switch on\n20.5s receiver silent\n40s fault hang", "1m").bursts
    assert field(bursts[-1], 159, 175) == 12 * 3600 + 20


def test_homer_waits_30_seconds_and_its_failure_shows_in_the_message():
    life = run("sgb-plb", ON + "2m fault no_121_power", "4m", pins={"power_121": 5})
    assert 2 + 30 <= life.spans("HOMER_ENABLE")[0][0] <= 300
    assert all(field(burst, 41, 41) == (burst.start_s < 120) for burst in life.bursts)


def test_return_link_message_is_repeated_in_field_2():
    life = run("sgb-plb", ON + "1m rlm own\n70s power cycle", "4m", **RLS)
    receipts = [
        (b.start_s > 60, field(b, 170, 170), field(b, 172, 191)) for b in life.bursts if field(b, 155, 158) == 2
    ]
    assert set(receipts) == {(False, 0, 0), (True, 1, 0x18000)} and life.spans("RLM_LED")[0][0] <= 65


@pytest.mark.parametrize(("profile", "held_s"), [("sgb-plb", 3), ("sgb-epirb", 0.3), ("sgb-elt-dt", 3)])
def test_self_test_is_one_flagged_burst_after_the_homer_and_is_limited(profile, held_s):
    life = run(profile, press("test", 10, held_s) + press("test", 30, held_s), "1m", homer={"enabled": True})
    (burst,) = life.bursts
    assert (
        burst.self_test and field(burst, -1, -1) == 1 and life.signs.count("passed") == 1 and "too_soon" in life.signs
    )
    assert life.spans("HOMER_ENABLE")[0][1] < burst.start_s and life.spans("STATUS_LED")[0][0] <= 10 + held_s + 2


def test_weak_battery_has_a_sign_beside_the_verdict():
    assert run("sgb-plb", "0s battery 2\n" + press("test", 10, 3), "30s").signs[-2:] == ["passed", "low_battery"]


@pytest.mark.parametrize(
    ("scenario", "count"),
    [
        (ON + CANCEL, 10),
        (ON + CANCEL + "80s power cycle", 10),
        (ON + press("off", 20, 2) + CANCEL, 10),
        (ON + press("off", 20, 2), 0),
        (CANCEL, 0),
        (ON + press("cancel", 60, 30), 0),
        (ON + press("cancel", 60, 0.3) + press("cancel", 62, 0.3), 0),
        (ON + press("off", 20, 2) + press("cancel", 200, 2.5) + press("cancel", 204, 0.3), 0),
    ],
)
def test_plb_cancels_only_by_two_actions_on_its_own_control_within_180_seconds(scenario, count):
    life = run("sgb-plb", scenario, "5m")
    sent = [burst for burst in life.bursts if field(burst, 155, 158) == 15]
    assert len(sent) == count and ("cancelling" in life.signs) == bool(count)
    if sent:
        assert sent == life.bursts[-10:] and sent[0].start_s <= 64.3 + 5 and field(sent[0], 201, 202) == 0b10


@pytest.mark.parametrize(("name", "means"), [("avionics", 0b01), ("on", 0b10)])
def test_elt_dt_says_by_what_means_it_was_cancelled(name, means):
    assert field(run("sgb-elt-dt", press(name, 5, 10), "30s").bursts[-1], 201, 202) == means


@pytest.mark.parametrize("hang", ["", "4.5s fault hang"])
def test_stuck_transmitter_is_stopped_within_two_seconds_and_a_good_one_is_not(hang):
    life = run("sgb-plb", f"0s fault stuck_transmitter\n{ON}{hang}", "30s")
    assert len(life.bursts) > 3 and all(1000 < burst.length_ms < 2000 for burst in life.bursts[:-1])
    assert not run("sgb-plb", ON, "30s").times("guard")


def test_fixed_elt_cancels_when_it_is_switched_off():
    identity = {"generation": 2, "test": True, "country": 201, "tac": 9999, "serial": 99}
    life = run("elt", press("on", 1, 59), "3m", identity=identity)
    assert [field(burst, 155, 158) for burst in life.bursts if burst.start_s > 60.2] == [15] * 10
