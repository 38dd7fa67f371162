from itertools import pairwise

import pytest

from beacon406_tools.testing import press, run
from host_tests.beacons import ON

PROFILES = ["plb", "epirb", "epirb-rtcm"]
HELD_ON = "0s on down"


def cycles(life):
    """(start, period, duty) of each whole cycle of the tone."""
    spans = life.spans("HOMER_TONE")
    return [(a[0], b[0] - a[0], (a[1] - a[0]) / (b[0] - a[0])) for a, b in pairwise(spans) if b[0] - a[0] < 0.01]


@pytest.mark.parametrize("profile", PROFILES)
def test_homer_pauses_for_each_burst_and_never_overlaps_one(profile):
    life = run(profile, HELD_ON, "30m")
    homer, bursts = life.spans("HOMER_ENABLE"), life.spans("TX_ENABLE")
    assert len(homer) == len(bursts) > 30
    for (before, after), (start, end) in zip(pairwise(homer), bursts[1:], strict=True):
        assert before[1] < start and end < after[0] and after[0] - before[1] <= 2


@pytest.mark.parametrize(("profile", "duty"), [("plb-rls", 0.35), ("epirb", 0.37)])
def test_tone_duty_is_steady_across_the_sweep(profile, duty):
    """The second fault that the Tron 60's approval found: its duty wandered over 29-45 %."""
    duties = [each for _, _, each in cycles(run(profile, HELD_ON, "56s"))]
    assert len(duties) > 2000 and duty - 0.002 <= min(duties) and max(duties) <= duty + 0.002


def test_rtcm_tone_sweeps_upward_as_the_epirb1s_does():
    tone = cycles(run("epirb-rtcm", ON, "60s"))
    hz = [1 / period for _, period, _ in tone]
    assert (min(hz), max(hz)) == pytest.approx((350, 1119), abs=5)
    restarts = [b[0] for a, b in pairwise(tone) if b[1] > a[1] * 1.01]
    assert len(restarts) > 10 and all(1 / 4 <= b - a <= 1 / 2 for a, b in pairwise(restarts))


def test_homer_is_brief_in_a_self_test():
    life = run("epirb-rtcm", press("test", 1, 3), "1m")
    ((on, off),) = life.spans("HOMER_ENABLE")
    assert off - on < 1 and on > life.spans("TX_ENABLE")[0][1]


@pytest.mark.parametrize(("profile", "per_minute"), [("epirb", 21), ("plb-rls", 21), ("epirb-rtcm", 24)])
def test_strobe_starts_within_ten_seconds_and_keeps_its_rate(profile, per_minute):
    flashes = run(profile, HELD_ON, "10m").spans("STROBE")
    assert flashes[0][0] < 10 and max(off - on for on, off in flashes) <= 0.010
    assert len(flashes) == pytest.approx(10 * per_minute, abs=2)
