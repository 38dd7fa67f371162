from itertools import accumulate, cycle

import numpy as np
import pytest

from beacon406_tools.sgb.burst import ChipBurst
from beacon406_tools.sgb.judge import judge
from host_tests.tools.sgb.made_chips import EXAMPLE, SELF_TEST, edited, failures, frame

EPIRB, ELT_DT = edited(EXAMPLE, kind=1), edited(EXAMPLE, kind=3, rotating=1)
RLS_2, RLS_0 = edited(EXAMPLE, rls=1, rotating=2), edited(EXAMPLE, rls=1)
TWO_WAY, CANCELLATION = edited(EXAMPLE, rotating=4), edited(EXAMPLE, rotating=15, spare=0)


def spread(low, high, count):
    return np.random.default_rng(1).permutation(np.linspace(low, high, count)).tolist()


QUICK, MIDDLE, SLOW = [5.0] * 5, spread(25, 35, 59), spread(115, 125, 50)
ORDINARY = QUICK + MIDDLE + SLOW
TRACKING = [4.9] * 23 + [9.9] * 18 + spread(27, 30, 73)


def sent(gaps, *messages, first=3.0):
    times = accumulate(gaps, initial=first)
    return [ChipBurst(t, frame(digits)) for t, digits in zip(times, cycle(messages or [EXAMPLE]), strict=False)]


@pytest.mark.parametrize(
    ("gaps", "messages"),
    [
        (ORDINARY, [EXAMPLE]),
        (ORDINARY, [RLS_2, RLS_0]),
        (QUICK + [30] * 119 + [120] * 3, [TWO_WAY, EXAMPLE]),
        (TRACKING, [ELT_DT]),
    ],
)
def test_the_standards_schedules_pass_whole_and_in_part(gaps, messages):
    bursts = sent(gaps, *messages)
    assert {check.verdict for check in judge(bursts, activations=[0]) if check.group == "Repetition"} == {"pass"}
    for cut in (1, 3, 6, 24, 43, 65):
        assert not failures(judge(bursts[cut:])), cut
        assert not failures(judge(bursts[:cut], activations=[0])), cut


@pytest.mark.parametrize(
    ("gaps", "messages", "failed"),
    [
        ([5.01] * 5, [], {"Period, bursts 2-6"}),
        ([4.79] * 5, [], {"Period, bursts 2-6"}),
        ([*QUICK, 35.1], [], {"Period, bursts 7-65"}),
        (QUICK[1:] + MIDDLE, [], {"Bursts in each stage"}),
        ([*QUICK, 5, 30], [], {"Bursts in each stage"}),
        ([*QUICK, 30, 30, 5, 5, 5], [], {"Bursts in each stage"}),
        ([*QUICK, *MIDDLE, 30], [], {"Bursts in each stage"}),
        ([*QUICK, *MIDDLE[:58], 120], [], {"Bursts in each stage"}),
        (QUICK + spread(25.3, 35, 59), [], {"Minimum, bursts 7-65"}),
        ([*QUICK, 25, 35, *[30] * 57], [], {"Deviation, bursts 7-65"}),
        (QUICK + MIDDLE + spread(115, 124.7, 50), [], {"Maximum, from burst 66"}),
        ([*ORDINARY, 900], [], {"Period, from burst 66"}),
        (TRACKING[1:], [ELT_DT], {"Bursts in each stage"}),
        ([*TRACKING[:41], 27, 30, *[28.5] * 71], [ELT_DT], {"Deviation, from burst 43"}),
        ([*QUICK, 28, 29], [ELT_DT], {"Bursts in each stage"}),
        (QUICK, [RLS_0, RLS_2], {"Rotating fields"}),
        (QUICK, [RLS_2], {"Rotating fields"}),
        (QUICK, [edited(ELT_DT, rotating=0)], {"Rotating fields"}),
    ],
)
def test_each_fault_fails_its_own_check(gaps, messages, failed):
    assert failures(judge(sent(gaps, *messages), activations=[0])) == failed


@pytest.mark.parametrize(("digits", "limit"), [(EXAMPLE, 5), (ELT_DT, 5), (EPIRB, 8)])
def test_first_burst(digits, limit):
    assert not failures(judge(sent([], digits, first=limit), activations=[0]))
    assert failures(judge(sent([], digits, first=limit + 0.1), activations=[0])) == {"First burst"}


def test_a_crash_restarts_the_schedule():
    before = [*TRACKING[:50], 12]
    for after in (TRACKING[:94] + spread(115, 125, 20), ORDINARY):  # 4.5.15.3 and 4.5.16.3
        assert not failures(judge(sent(before + after, ELT_DT), activations=[0]))
    assert failures(judge(sent([*before, *TRACKING[:90], 120], ELT_DT), activations=[0])) == {"Bursts in each stage"}


def test_a_crash_soon_after_a_burst_or_in_the_first_stage():
    assert not failures(judge(sent([*TRACKING[:30], 3, *TRACKING[:30]], ELT_DT), activations=[0]))
    assert not failures(judge(sent([*QUICK, *ORDINARY[:20]], ELT_DT), activations=[0], controls=[25]))
    assert not failures(judge(sent(ORDINARY[:20], ELT_DT), activations=[0], g_switch=True))


def test_other_beacons_self_tests_and_switching_off_are_not_intervals():
    other = sent([4.9] * 5, edited(EXAMPLE, serial=9), first=5)
    assert not failures(judge(sorted(sent(QUICK) + other, key=lambda burst: burst.start_s)))
    assert not failures(judge(sent([], SELF_TEST) + sent(QUICK, first=20)))
    assert not failures(judge(sent([*QUICK, 30, 50, *QUICK, 30])))
    assert not failures(judge(sent([5, 5, 50, *QUICK, 30]), controls=[20, 60]))
    assert failures(judge(sent([*QUICK, 30, 50, 30]))) == {"Period, bursts 7-65"}


@pytest.mark.parametrize(
    ("first", "gaps", "failed"),
    [
        (22, [10] * 9, set()),
        (26, [10] * 9, {"First cancellation"}),
        (22, [10.6] * 9, {"Cancellation period"}),
        (22, [10] * 8, {"Cancellations sent"}),
    ],
)
def test_cancellation(first, gaps, failed):
    bursts = sent([5, 5]) + sent(gaps, CANCELLATION, first=first)
    assert failures(judge(bursts, deactivations=[20], end_s=300)) == failed
