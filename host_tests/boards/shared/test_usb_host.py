"""A host that stops reading, sleeps and comes back, on stock MicroPython."""

import numpy as np
import pytest

from emulator.rig import Rig

pytestmark = pytest.mark.board


@pytest.mark.parametrize("board", ["pico", "generic"])
def test_stalled_or_sleeping_host_moves_no_burst_and_is_answered_when_back(uf2, board):
    rig = Rig(uf2, board, profile="elt-dt", homer={"enabled": False})
    rig.boot()
    rig.drive(rig.pin["on"], False)
    rig.await_burst(6)
    rig.run(0.7)

    rig.type(b"status\r" * 4)  # more of an answer than USB's buffers hold
    rig.stall_usb_host()
    rig.run(5)
    printed = len(rig.console)
    rig.stall_usb_host(asleep=True)
    began_s, awake_s = rig.now_s, rig.awake_s
    rig.run(10)
    assert len(rig.console) == printed
    assert rig.awake_s - awake_s < 0.05 * (rig.now_s - began_s), "it spins while it waits"
    rig.resume_usb_host()
    rig.run(2)

    assert not rig.resets
    intervals = np.diff([rise_s for rise_s, _ in rig.spans("tx_enable")])
    assert len(intervals) == 3 and all((intervals >= 4.8) & (intervals <= 5))  # T.001 2.2.1
    records = rig.records()
    assert sum(record.get("reply") == "status" for record in records) == 4
    assert [bytes.fromhex(record["frame"]) for record in records if "frame" in record] == [
        burst.frame for burst in rig.bursts()
    ]
    assert rig.ask("status")["faults"] == 0
