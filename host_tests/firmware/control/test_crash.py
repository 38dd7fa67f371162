"""ELT(DT)s that go on after a crash: T.001 4.5.10 to 4.5.12."""

from itertools import pairwise
from statistics import stdev

import pytest

from beacon406_tools.testing import press, run
from host_tests.beacons import bits

FLIGHT = "0s gnss 50,1,9000\n10s avionics on\n"
QUIET = "10s avionics on\n0s receiver silent\n"


def after(life, time_s):
    bursts = [burst for burst in life.bursts if burst.start_s > time_s]
    return bursts, [round(later.start_s - earlier.start_s, 3) for earlier, later in pairwise(bursts)]


@pytest.mark.parametrize("crash_s", [20, 421.5])
def test_survivor_starts_again_at_a_crash_and_slows_after_95_bursts(crash_s):
    life = run("elt-dt-crash", FLIGHT + press("g_switch", crash_s, 0.02), crash_s + 4200)
    bursts, gaps = after(life, crash_s)
    assert bursts[0].start_s <= crash_s + 5 and min(life.intervals) >= 4.8
    assert max(gaps[:23]) <= 5 and all(9.8 <= gap <= 10 for gap in gaps[23:41])
    assert all(27 <= gap <= 30 for gap in gaps[41:94])
    sparing = gaps[94:112]
    assert 115 <= min(sparing) <= 115.2 and 124.8 <= max(sparing) <= 125 and stdev(sparing) > 2.5
    assert len({burst.hex_id for burst in life.bursts}) == 1 and life.spans("HOMER_ENABLE")[0][0] > crash_s
    assert crash_s + 1800 <= life.spans("GNSS_POWER")[0][1] <= crash_s + 2000


def test_standalone_elt_dt_keeps_its_schedule_at_a_crash():
    assert run("elt-dt", QUIET + press("g_switch", 400, 0.02), "9m").starts == run("elt-dt", QUIET, "9m").starts


def test_survivor_that_is_reset_in_its_last_phase_stays_in_it():
    _, gaps = after(run("elt-dt-crash", press("g_switch", 1, 0.02) + "35m power cycle", "45m"), 1850)
    assert len(gaps) >= 5 and min(gaps) >= 115


@pytest.mark.parametrize("reset", ["", "200s power cycle"])
def test_combined_becomes_an_elt_at_a_crash_with_position_and_operator_in_turn(reset):
    bursts, gaps = after(run("elt-dt-combined", FLIGHT + press("g_switch", 60, 0.02) + reset, "12m"), 60)
    assert bursts[0].start_s <= 75 and min(gaps) >= 47.5 and sum(gap > 52.5 for gap in gaps) <= bool(reset)
    assert [bits(burst.data, 113, 114) == "00" for burst in bursts[:10]] == [False, True] * 3 + [False] * 4
    assert {bits(burst.data, 107, 108) for burst in bursts} == {"01"}


def test_combined_that_is_switched_on_follows_the_aircrafts_state():
    life = run("elt-dt-combined", "0s ground on\n10s switch on\n3m ground off\n4m ground on\n8m switch ready", "10m")
    assert life.starts[0] >= 10 + 47.5
    for from_s, to_s, least_s, longest_s in (0, 180, 47.5, 52.5), (186, 240, 4.8, 5), (241, 480, 47.5, 52.5):
        gaps = [b - a for a, b in pairwise(time_s for time_s in life.starts if from_s < time_s < to_s)]
        assert gaps and all(least_s <= gap <= longest_s for gap in gaps)
    assert [burst.cancellation for burst in life.bursts if burst.start_s > 481] == [True] * 10


def test_external_power_moves_no_burst_and_spares_the_battery():
    switching = "".join(press("external_power", 7 * i, 3) for i in range(40))
    assert run("elt-dt-crash", QUIET + switching, "5m").bursts == run("elt-dt-crash", QUIET, "5m").bursts
    spent = [run("elt-dt-crash", QUIET + power, "5m").status["active_s"] for power in ("", "0s external-power on")]
    assert spent == [240, 0]


def test_homer_pauses_for_a_burst_that_take_off_brings_forward():
    life = run("elt-dt-combined", "0s ground on\n1s switch on\n70s ground off", "80s")
    assert life.starts[1] == 71 and life.spans("HOMER_ENABLE")[0][1] <= 71
