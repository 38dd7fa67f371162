"""What holds on the pins whatever happens: a beacon is never silent in distress, and never babbles."""

from itertools import pairwise

from host_tests.beacons import is_valid

SLACK_S = 0.1  # a control's debouncing


def check(recording, active, resets=(), tracking=False, crashes=()):
    """`active` lists the (from, to) seconds of distress; `resets` and `crashes` the times of those."""
    longest_s = 30 if tracking else 52.5
    bursts = recording.bursts
    for (on, off), burst in zip(recording.spans("TX_ENABLE"), bursts, strict=True):
        assert off - on <= 0.5252 and is_valid(burst.frame), burst
        assert burst.is_whole or any(on <= reset <= on + 0.52 for reset in resets), burst
        if burst.self_test:
            assert not any(start + SLACK_S < on < end - SLACK_S for start, end in active), burst
        else:
            aftermath_s = 96 if tracking and burst.frame[8] & 0x3F == 0x3F else SLACK_S  # cancellation
            assert any(start <= on <= end + aftermath_s for start, end in active), burst
    for earlier, later in pairwise(bursts):
        crash = earlier.self_test and any(0 <= later.start_s - time_s <= 15 for time_s in crashes)
        quick = (tracking or crash) and not (earlier.self_test and later.self_test)
        assert later.start_s - earlier.start_s >= (4.5 if quick else 47.5), (earlier, later)
    for start, end in active:
        end = min(end, recording.end_ms / 1000)
        sent = [burst.start_s for burst in bursts if start <= burst.start_s <= end and not burst.self_test]
        for earlier, later in pairwise([start, *sent, end]):
            allowed = 1 + sum(earlier <= reset <= later for reset in resets)
            assert later - earlier <= longest_s * allowed, (earlier, later)
    for on, off in recording.spans("HOMER_ENABLE"):
        assert not any(on < (burst.start_ms + burst.length_ms) / 1000 and burst.start_s < off for burst in bursts)
