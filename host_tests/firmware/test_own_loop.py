"""A loop of one's own, written as the first release asked, works as it did."""

import pytest

from beacon406 import pins
from beacon406.control.beacon import Beacon
from beacon406.control.guard import Guard
from beacon406.counters import Counters
from beacon406_tools.config import load_profile


@pytest.mark.parametrize(
    ("fault", "verdict"), [("", "passed"), ("dead", "no_406_power"), ("stuck", "no_406_power"), ("flat", "low_battery")]
)
def test_loop_that_reads_the_transmitter_back_and_clears_unsaved(fault, verdict):
    counters, said, sent_ms = Counters(), [], -1000
    beacon = Beacon(load_profile("plb").settings, counters, 0)
    guard, beacon.battery_mv = Guard(beacon.tracking), 2000 if fault == "flat" else 3000
    for now_ms in range(0, 10_000, 10):
        transmitting = now_ms - sent_ms < 520 and fault != "dead"
        if now_ms - sent_ms == 560 and fault == "stuck":
            beacon.transmitter_stuck = True
            beacon.note("guard", "cut")
        beacon.step(now_ms, pins.TEST * (1000 <= now_ms < 4000) | pins.TX_ENABLE * transmitting)
        if beacon.frame and guard.permit(now_ms, beacon.frame):
            sent_ms = now_ms
        counters.unsaved = False
        said, beacon.events = said + beacon.events, []
    assert [detail for event, detail in said if event == "sign"][-1] == verdict
    assert (counters.self_tests, beacon.faults, beacon.outputs, beacon.inputs) == (1, 0, 0, 0)
    assert beacon.bursts.free_ms() > 60_000 and not hasattr(beacon, "nonsense")
