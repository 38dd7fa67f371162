"""The whole core under real MicroPython."""

import os
import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest

from beacon406 import settings
from beacon406_tools import config
from host_tests.beacons import is_valid, standard_position
from host_tests.reference_data import ROOT

MICROPYTHON = shutil.which("micropython", path=Path(sys.executable).parent)
pytestmark = pytest.mark.skipif(not MICROPYTHON, reason="MicroPython is not installed beside this Python")


def live(program, profile, folder, *mode):
    (folder / "settings").write_text(settings.dump(config.load_profile(profile).settings))
    script, log = Path(__file__).with_name("bare_board.py"), ROOT / "examples" / "track.nmea"
    environment = os.environ | {"MICROPYPATH": str(ROOT / "firmware")}
    run = subprocess.run([program, script, folder / "settings", log, "40", *mode], env=environment, capture_output=True)
    assert run.returncode == 0 and not run.stderr, run.stdout[-500:] + run.stderr
    return [(int(ms), bytes.fromhex(frame.decode())) for ms, frame in map(bytes.split, run.stdout.splitlines())]


@pytest.mark.parametrize("profile", config.PROFILES)
def test_micropython_sends_the_same_bursts_as_cpython(profile, tmp_path):
    bursts = live(MICROPYTHON, profile, tmp_path)
    assert len(bursts) > 40 and bursts == live(sys.executable, profile, tmp_path)


def test_bursts_carry_the_track(tmp_path):
    for _, frame in live(MICROPYTHON, "plb", tmp_path):
        assert is_valid(frame) and standard_position(frame) == pytest.approx((50.78 * 3600, -1.25 * 3600), abs=150)


@pytest.mark.parametrize("profile", ["plb", "plb-rls", "elt-dt"])
def test_distress_goes_on_when_no_memory_can_be_had(profile, tmp_path):
    starved, fed = live(MICROPYTHON, profile, tmp_path, "locked"), live(MICROPYTHON, profile, tmp_path)
    assert [ms for ms, _ in starved] == [ms for ms, _ in fed] and all(is_valid(frame) for _, frame in starved)
    assert max(b[0] - a[0] for a, b in pairwise(starved)) <= 52_500
