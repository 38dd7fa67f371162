from statistics import mean, pstdev, stdev

import pytest
from scipy.stats import kstest

from beacon406.control.intervals import DISTRESS_TRACKING, ORDINARY, Intervals, Random
from host_tests.beacons import ON, finish, prepare, press, run, starts


def draw(rule, seed, count):
    random = Random()
    random.stir(seed)
    source = Intervals(random, rule)
    source.shuffle()
    return [source.next_ms() / 1000 for _ in range(count)]


def windows(values):
    return [values[start : start + 18] for start in range(len(values) - 17)]


@pytest.mark.parametrize("seed", range(12))
def test_every_window_of_18_meets_the_laboratorys_statistics_with_a_margin(seed):
    for window in windows(draw(ORDINARY, seed, 400)):
        assert 47.55 <= min(window) <= 47.95 and 52.05 <= max(window) <= 52.45
        assert 48.7 <= mean(window) <= 51.3
        assert pstdev(window) >= 0.6 and stdev(window) <= 1.95


@pytest.mark.parametrize("seed", range(12))
def test_every_window_of_an_elt_dt_meets_t001(seed):
    for window in windows(draw(DISTRESS_TRACKING, seed, 400)):
        assert 27.03 <= min(window) <= 27.17 and 29.83 <= max(window) <= 29.97
        assert pstdev(window) > 0.82


@pytest.mark.parametrize(("rule", "low", "width"), [(ORDINARY, 47.5, 5), (DISTRESS_TRACKING, 27, 3)])
def test_intervals_look_uniform(rule, low, width):
    values = [value for seed in range(20) for value in draw(rule, seed, 500)]
    assert kstest(values, "uniform", (low, width)).statistic < 0.06
    assert mean(values) == pytest.approx(low + width / 2, abs=0.05)


def test_first_burst_waits_one_period():
    assert all(47.5 <= starts(run(ON, "1m", seed=seed))[0] - 2 <= 52.5 for seed in range(40))


@pytest.mark.parametrize("difference", ["serial", "moment"])
def test_boards_with_no_entropy_drift_apart(difference):
    def bursts(unit):
        delay_s = unit / 1000 * (difference == "moment")
        simulation = prepare(press("on", delay_s, 3), identity={"serial": 1 + unit * (difference == "serial")})
        simulation.board.entropy = lambda: b"\xff" * 8
        return starts(finish(simulation, "30m"))

    units = [bursts(unit) for unit in range(16)]
    greatest = [max(abs(a - b) for a, b in zip(units[0], unit, strict=False)) for unit in units[1:]]
    assert min(greatest) > 3 and mean(greatest) > 8
