"""Which position is held, and when the receiver runs (T.001 4.5.5), with no beacon."""

import subprocess
import sys
from itertools import pairwise

import pytest

from beacon406.gnss.nmea import Fix
from beacon406.gnss.receiver import RETURN_LINK
from beacon406.position import Position
from host_tests.beacons import sentence
from host_tests.firmware.gnss.stand import SETTINGS, Stand, started

BEFORE_RESET = Position(50 * 3_600_000, 0, 1200)


@pytest.mark.parametrize("tracking", [False, True])
@pytest.mark.parametrize("internal", [False, True])
def test_restored_position_ages_on_and_ends_four_hours_after_its_fix(internal, tracking):
    stand = started(tracking, external=True)
    stand.navigation.restore(BEFORE_RESET, 3 * 3_600_000, internal)
    stand.wait(55 * 60)
    source = stand.navigation.best_source()
    assert (source is stand.receiver, source.age_ms(), source.fix.altitude_cm) == (internal, 235 * 60_000, 1200)
    stand.wait(10 * 60)
    assert stand.north is None


@pytest.mark.parametrize(("age_ms", "internal"), [(5 * 3_600_000, True), (-1, True), (0, False)])
def test_position_that_is_too_old_or_from_no_fitted_source_is_not_restored(age_ms, internal):
    stand = started()
    stand.navigation.restore(BEFORE_RESET, age_ms, internal)
    assert stand.north is None


def test_restored_fix_keeps_its_time():
    stand, fix = started(), Fix(1, 2)
    fix.utc_ms = 43_200_000
    stand.navigation.restore(fix, 0, True)
    assert stand.receiver.fix.utc_ms == 43_200_000


def test_restored_position_gives_way_to_a_fix_and_never_replaces_one():
    stand = started()
    stand.navigation.restore(BEFORE_RESET, 0, True)
    stand.stream(10, 12)
    stand.navigation.restore(BEFORE_RESET, 0, True)
    assert stand.north == 10


def test_every_fix_is_due_at_once_while_the_return_link_keeps_the_receiver_on():
    stand = started()
    stand.receiver.power(RETURN_LINK, True)
    for second in range(700):  # through two attempts
        stand.stream(second % 90)
        assert stand.north == second % 90


@pytest.mark.parametrize("tracking", [False, True])
def test_heard_needs_a_good_sentence_since_the_search_began(tracking):
    stand, good = Stand(tracking), sentence("GPGSV,1,1,00")
    for _ in range(2):
        stand.navigation.search(True)
        stand.receiver.feed(good.replace(b"1,1", b"1,2") + b"$*00\r\n\xff$GPGGA,")
        assert not stand.receiver.heard
        for byte in good:
            stand.receiver.feed(bytes([byte]))
        stand.navigation.search(False)
        assert stand.receiver.heard


def test_after_a_crash_an_elt_dt_changes_to_attempts_and_keeps_its_position():
    stand = started(True, commands="lc76g")
    stand.wait(1)
    stand.receiver.feed(sentence("PAIR001,006,0"))
    stand.stream(10, 5)
    for _ in range(2):
        stand.navigation.track(False)
        stand.stream(10, 20)
        assert not stand.powered
    stand.wait(3600)
    spans = stand.spans_s()
    assert len(spans) > 5 and all(off - on >= 90 for on, off in spans[1:-1])
    assert all(265 <= later[0] - earlier[1] <= 900 for earlier, later in pairwise(spans))
    stand.navigation.stop()
    stand.wait(1000)
    assert stand.spans_s()[-1][0] <= stand.now_ms / 1000 - 1000 and stand.powered
    assert stand.north == 10 and len(stand.sent) == 1


def test_after_a_crash_the_sleeping_receiver_wins_until_it_misses_an_attempt():
    stand = started(True, external=True)
    stand.navigation.track(False)
    stand.stream(10, 12)
    stand.stream(20, 300, port=1)
    assert stand.north == 10
    stand.stream(20, 100, port=1)
    assert stand.north == 20


def test_parts_that_are_not_fitted_are_not_loaded():
    script = f"""
import sys
from beacon406.clock import Clock
from beacon406.gnss.navigation import Navigation
for internal in False, True:
    Navigation(Clock(0), {SETTINGS} | dict(internal=internal, external=True), False, print)
    print(*sorted(name[15:] for name in sys.modules if name.startswith("beacon406.gnss.")))
"""
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    assert loaded == ["navigation nmea source", "commands navigation nmea receiver source"]
