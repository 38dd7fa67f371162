import pytest

from beacon406_tools.measure.burst import Burst
from beacon406_tools.measure.judge import judge
from host_tests.tools.measure.made_signals import (
    CYCLE,
    ELT_DT,
    LONG,
    SELF_TEST,
    SHORT,
    failures,
    rewritten,
    starts,
    verdicts,
)
from host_tests.tools.sweeps import sweep

OPERATOR = rewritten(ELT_DT, {113: "00000100010101111000"})
POSITION = rewritten(ELT_DT, {113: "11"})
CANCELLATION = rewritten(ELT_DT, {67: "1111110101111111010", 107: "00111100011110000011110000"})
LATE = [27.1, 29.9, 28.0, 29.2, 27.5, 28.7]


def at(times, frame=LONG):
    return [Burst(time, bytes.fromhex(frame)) for time in times]


def tracking(fast=23, medium=18, operator=True, extra_delay=5.0):
    """T.001 Figure 2.1, where the 3LD is in bursts 2, 6, 10, 14, 18, 22, 26, 33, 40, 62 and 93."""
    times = starts([4.9] * fast + [9.9] * medium + LATE * 9, first=3)
    if not operator:
        return at(times, POSITION)
    times = sorted(times + [times[n - 1] + extra_delay for n in (25, 31, 37)] + [times[n - 1] + 15 for n in (58, 88)])
    marked = (2, 6, 10, 14, 18, 22, 26, 33, 40, 62, 93)
    return [at([time], OPERATOR if n in marked else POSITION)[0] for n, time in enumerate(times, 1)]


def test_a_good_schedule_passes_every_row():
    rows = [check for check in judge(at(starts(CYCLE * 4)), activations=[0]) if check.group == "Repetition"]
    assert [check.verdict for check in rows] == ["pass"] * 7


@pytest.mark.parametrize(
    ("intervals", "failed"),
    [
        ([50.0] * 18, {"Interval minimum", "Interval maximum", "Interval spread", "Interval deviation"}),
        ([50, 52.51], {"Repetition period"}),
        ([50, 47.49], {"Repetition period"}),
        ([50, 100], {"Repetition period"}),
        ([47.6, 52.4] * 9, {"Interval deviation"}),
        ([47.9, 52.4] + [52.0] * 16, {"Interval mean"}),
        (CYCLE * 2 + [47.6, 51.9, 50] * 6 + CYCLE * 2, {"Interval maximum"}),  # one window among many
    ],
)
def test_bad_schedules(intervals, failed):
    assert failures(judge(at(starts(intervals)))) == failed


def test_statistics_need_18_intervals():
    assert verdicts(judge(at(starts([50.0] * 17))))["Interval deviation"] == "not measured"


def test_self_tests_other_beacons_and_other_activations_are_not_intervals():
    assert not failures(judge(at([5], SELF_TEST) + at([70, 120]) + at([135], SELF_TEST) + at([200, 250, 900, 950])))
    assert not failures(judge(sorted(at([0, 50, 100]) + at([7, 58, 107], SHORT), key=lambda burst: burst.start_s)))
    assert not failures(judge(at([50, 100, 170, 220]), controls=[110]))
    assert not failures(judge(at([50, 100, 170, 220]), activations=[0, 120]))
    assert failures(judge(at([50, 100, 120]), controls=[110])) == {"Repetition period"}
    assert failures(judge(at([50, 100, 900]), activations=[0])) == {"Repetition period"}


@pytest.mark.parametrize(
    ("first", "frame", "g_switch", "verdict"),
    [
        (47.5, LONG, False, "pass"),
        (47.4, LONG, False, "fail"),
        (14, LONG, True, "pass"),
        (15.1, LONG, True, "fail"),
        (4, POSITION, False, "pass"),
        (5.1, POSITION, False, "fail"),
    ],
)
def test_first_burst(first, frame, g_switch, verdict):
    assert verdicts(judge(at([10 + first], frame), activations=[10], g_switch=g_switch))["First burst"] == verdict


@pytest.mark.parametrize("operator", sweep([True, False], 0))
def test_elt_dt_schedule_passes_from_wherever_the_capture_starts_or_ends(operator):
    bursts = tracking(operator=operator)
    assert {c.verdict for c in judge(bursts, activations=[0]) if c.group == "Repetition"} == {"pass"}
    for cut in range(1, 70):
        assert not failures(judge(bursts[cut:])), cut
        assert not failures(judge(bursts[:cut], activations=[0])), cut


def test_elt_dt_faults():
    assert failures(judge(tracking(22, operator=False), activations=[0])) == {"Bursts in each phase"}
    assert failures(judge(tracking(medium=19, operator=False))) == {"Bursts in each phase"}
    assert failures(judge(tracking(extra_delay=5.6))) == {"Extra 3LD at 5 s"}
    assert failures(judge(tracking()[:61] + tracking()[62:])) == {"3LD bursts"}
    assert failures(judge(at(starts([5.01] * 5), POSITION))) == {"Period, bursts 2-24"}
    assert "Interval deviation" in failures(judge(at(starts([28.5] * 18), POSITION)))


@pytest.mark.parametrize(
    ("times", "failed"),
    [
        (starts([10] * 9, 24), set()),
        (starts([10] * 8, 24), {"Cancellations sent"}),
        (starts([10] * 10, 24), {"Cancellations sent"}),
        (starts([10.6] * 9, 24), {"Cancellation period"}),
        (starts([10] * 9, 25.1), {"First cancellation"}),
    ],
)
def test_cancellation(times, failed):
    bursts = tracking()[:4] + at(times, CANCELLATION)
    assert failures(judge(bursts, deactivations=[20], end_s=300)) == failed


def test_a_new_trigger_may_end_a_cancellation():
    assert not failures(judge(at([3], POSITION) + at([8, 18], CANCELLATION) + at([22, 26.9], POSITION), end_s=300))


@pytest.mark.parametrize(("gap_s", "verdict"), [(2, "not measured"), (48, None)])
def test_quick_series_of_self_tests_is_pointed_out(gap_s, verdict):
    assert verdicts(judge(at(starts([gap_s] * 9), SELF_TEST))).get("Self-test bursts") == verdict
