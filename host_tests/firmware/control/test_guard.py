"""T.001 2.3.8: the guard and the watchdog, each with the layer before it broken."""

import pytest

from beacon406.control.schedule import Schedule
from beacon406_tools.testing import run, start
from host_tests.beacons import ON

STUCK = "0s fault stuck_transmitter\n"


def test_guard_cuts_a_stuck_transmitter_within_a_second_and_bursts_go_on():
    life = run("plb", STUCK + ON, "5m")
    assert len(life.bursts) == 5 and max(off - on for on, off in life.spans("TX_ENABLE")) < 1
    assert not life.times("watchdog")


@pytest.mark.parametrize("into_burst_s", [0.001, 0.3, 0.55])
def test_watchdog_cuts_it_within_a_second_if_the_cpu_hangs_too(into_burst_s):
    first_s = run("plb", ON, "1m").starts[0]
    life = run("plb", STUCK + ON + f"{first_s + into_burst_s:.3f}s fault hang", "2m")
    on, off = life.spans("TX_ENABLE")[0]
    assert off - on < 1 and life.times("watchdog") == [pytest.approx(off)] and len(life.bursts) == 2


def test_watchdog_cuts_it_if_the_guard_cannot():
    beacon = start("plb", STUCK + ON)
    board, cut = beacon.simulation.board, beacon.simulation.board.cut
    board.cut = lambda: board.now_ms >= board.watchdog_due_ms and cut()
    life = beacon.until("3m")
    assert len(life.bursts) == 3 and max(off - on for on, off in life.spans("TX_ENABLE")) < 1


def test_guard_refuses_the_bursts_of_a_runaway_scheduler(monkeypatch):
    monkeypatch.setattr(Schedule, "minimum_ms", 1000)
    monkeypatch.setattr(Schedule, "next_ms", lambda *_: 1000)
    life = run("plb", ON, "10m")
    assert len(life.bursts) > 10 and min(life.intervals) >= 47.5 and life.times("guard", "refused")


def test_guard_cuts_a_transmitter_that_nobody_started():
    beacon = start("plb", "")
    beacon.simulation.run_until(10_000)
    beacon.simulation.board.faults.add("stuck_transmitter")
    beacon.simulation.board.transmit(bytearray(18))
    assert beacon.until("1m").bursts[0].length_ms < 1000
