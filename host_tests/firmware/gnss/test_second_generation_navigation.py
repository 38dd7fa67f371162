"""T.018 4.5.5, with no beacon."""

from itertools import pairwise

import pytest

from beacon406.gnss.second_generation import SecondGenerationNavigation
from host_tests.firmware.gnss.stand import started


def active(tracking, **settings):
    return started(tracking, SecondGenerationNavigation, **settings)


@pytest.mark.parametrize("tracking", [False, True])
def test_for_30_minutes_the_latest_fix_is_due_however_poor(tracking):
    stand = active(tracking)
    for minute in range(30):
        stand.navigation.expect_burst(28_500)
        stand.wait(59)
        stand.stream(minute, hdop=1 + 3 * minute)
        assert stand.north == minute
    assert stand.spans_s() == [(0, 1800)]


def test_later_attempts_last_90_s_or_until_a_fix():
    stand = active(False)
    stand.wait(3 * 3600)
    spans = stand.spans_s()
    assert len(spans) > 10 and all(off - on >= 90 for on, off in spans[:-1])
    assert all(later[0] - earlier[1] <= 900 for earlier, later in pairwise(spans))
    while not stand.powered:
        stand.wait(1)
    stand.stream(10)
    stand.wait(0)
    assert stand.north == 10 and not stand.powered


@pytest.mark.parametrize(("tracking", "later"), [(False, 10), (True, None)])
def test_only_an_elt_dt_drops_its_position_after_24_hours(tracking, later):
    stand = active(tracking)
    stand.stream(10)
    stand.wait(24 * 3600 - 1)
    assert stand.navigation.best_source().age_ms() == 86_399_000
    stand.wait(30 * 3600)
    assert stand.north == later


def test_altitude_goes_with_the_fix_and_the_position_stays():
    stand = active(False)
    for north, altitude_cm in ((10, 7000), (None, None), (10, 7000)):
        stand.stream(north)
        assert (stand.north, stand.navigation.best_source().fix.altitude_cm) == (10, altitude_cm)


def test_receiver_wins_only_within_a_second_of_its_fix():
    stand = active(True, external=True)
    stand.stream(10)
    stand.stream(20, port=1)
    assert stand.north == 10
    stand.wait(0.1)
    assert stand.north == 20


@pytest.mark.parametrize(("north", "least_s"), [(10, 15), (None, 25)])
def test_elt_dt_wakes_its_receiver_before_each_burst_and_for_3_minutes_an_hour(north, least_s):
    stand, awake_s = active(True), []
    while stand.now_ms < 7500_000:
        stand.navigation.expect_burst(30_000)
        stand.wait(29)
        stand.stream(north)
        on, now = stand.spans_s()[-1]
        awake_s.append(now - on if stand.powered else 0)
    assert least_s <= min(awake_s) < least_s + 2
    assert [on // 3000 for on, off in stand.spans_s()[1:] if off - on >= 180] == [1, 2]


@pytest.mark.parametrize("tracking", [False, True])
@pytest.mark.parametrize("after_s", [10, 2000, 3700])
def test_switching_off_leaves_only_an_elt_dts_receiver_and_position(tracking, after_s):
    stand = active(tracking)
    stand.stream(10)
    stand.wait(after_s)
    stand.navigation.expect_burst(30_000)
    stand.navigation.stop()
    switched = len(stand.switched)
    stand.wait(2 * 3600)
    assert (stand.powered, stand.north, len(stand.switched)) == (tracking, 10 if tracking else None, switched)
