"""The invariants can fail: each is shown a recording that breaks it."""

import pytest

from host_tests.beacons import ON, run
from host_tests.firmware.faults.invariants import check

ACTIVE = [(2, 1e9)]


@pytest.mark.parametrize(
    ("change", "active"),
    [
        (lambda bursts: setattr(bursts[0], "length_ms", 526), ACTIVE),
        (lambda bursts: setattr(bursts[-1], "start_ms", bursts[-2].start_ms + 47_400), ACTIVE),
        (lambda bursts: setattr(bursts[1], "frame", b"\xff\xfe\xd0" + bursts[1].frame[3:]), ACTIVE),
        (lambda bursts: setattr(bursts[1], "frame", bursts[1].frame[:-1] + b"\0"), ACTIVE),
        (lambda bursts: bursts.pop(2), ACTIVE),
        (lambda bursts: None, [(2, 100)]),
    ],
)
def test_broken_recording_is_caught(change, active):
    recording = run(ON, "270s", homer={"enabled": False})
    check(recording, ACTIVE)
    change(recording.bursts)
    with pytest.raises(AssertionError):
        check(recording, active)
