"""T.001 2.3.8: the guard and the watchdog, each with the layer before it broken."""

import pytest

from beacon406.control.schedule import Schedule
from host_tests.beacons import ON, finish, intervals, prepare, run, starts

STUCK = "0s fault stuck_transmitter\n"


def test_guard_cuts_a_stuck_transmitter_within_a_second_and_bursts_go_on():
    recording = run(STUCK + ON, "5m")
    assert len(recording.bursts) == 5 and max(off - on for on, off in recording.spans("TX_ENABLE")) < 1
    assert not recording.times("watchdog")


@pytest.mark.parametrize("into_burst_s", [0.001, 0.3, 0.55])
def test_watchdog_cuts_it_within_a_second_if_the_cpu_hangs_too(into_burst_s):
    first_s = starts(run(ON, "1m"))[0]
    recording = run(STUCK + ON + f"{first_s + into_burst_s:.3f}s fault hang", "2m")
    on, off = recording.spans("TX_ENABLE")[0]
    assert off - on < 1 and recording.times("watchdog") == [pytest.approx(off)] and len(recording.bursts) == 2


def test_watchdog_cuts_it_if_the_guard_cannot():
    simulation = prepare(STUCK + ON)
    board, cut = simulation.board, simulation.board.cut
    board.cut = lambda: board.now_ms >= board.watchdog_due_ms and cut()
    recording = finish(simulation, "3m")
    assert len(recording.bursts) == 3 and max(off - on for on, off in recording.spans("TX_ENABLE")) < 1


def test_guard_refuses_the_bursts_of_a_runaway_scheduler(monkeypatch):
    monkeypatch.setattr(Schedule, "minimum_ms", 1000)
    monkeypatch.setattr(Schedule, "next_ms", lambda _: 1000)
    recording = run(ON, "10m")
    assert len(recording.bursts) > 10 and min(intervals(recording)) >= 47.5 and recording.times("guard", "refused")


def test_guard_cuts_a_transmitter_that_nobody_started():
    simulation = prepare()
    simulation.run_until(10_000)
    simulation.board.faults.add("stuck_transmitter")
    simulation.board.transmit(bytearray(18))
    assert finish(simulation, "1m").bursts[0].length_ms < 1000
