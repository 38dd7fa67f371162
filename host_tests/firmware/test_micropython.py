"""The whole core under real MicroPython: each unix port that MICROPYTHON names, is beside this Python or is on PATH."""

import os
import shutil
import subprocess
import sys
from functools import cache
from itertools import pairwise
from pathlib import Path

import pytest

from beacon406 import settings
from beacon406_tools import config
from beacon406_tools.build import board_files, write_folder
from host_tests.beacons import is_valid, standard_position
from host_tests.reference_data import ROOT

FOUND = (
    os.environ.get("MICROPYTHON"),
    *(shutil.which("micropython", path=p) for p in (Path(sys.executable).parent, None)),
)
ABSENT = pytest.param(
    None, marks=pytest.mark.skip(reason="no micropython beside this Python, on PATH or in MICROPYTHON")
)
pytestmark = pytest.mark.parametrize("micropython", sorted({os.path.realpath(p) for p in FOUND if p}) or [ABSENT])


def profiles(*quick, among=config.PROFILES):
    marked = [pytest.param(profile, marks=[] if profile in quick else pytest.mark.slow) for profile in among]
    return pytest.mark.parametrize("profile", marked)


@pytest.fixture(scope="module")
def live(tmp_path_factory):
    """The bursts of 40 minutes. MicroPython runs the sources, or with `built` the profile's lean build."""

    @cache
    def bursts(program, profile, *mode, built=False):
        folder, script = tmp_path_factory.mktemp(profile), ROOT / "emulator" / "bare_board.py"
        chosen = config.load_profile(profile)
        stored = {settings.FILE_NAME: settings.dump(chosen.settings).encode()}
        write_folder(board_files("pico", chosen, lean=True) if built else stored, folder)
        command = [program, script, folder / "beacon406.json", ROOT / "examples" / "track.nmea", "40", *mode]
        environment = os.environ | {"MICROPYPATH": str(folder / "lib" if built else ROOT / "firmware")}
        run = subprocess.run(command, env=environment, capture_output=True)
        assert run.returncode == 0 and not run.stderr, run.stdout[-500:] + run.stderr
        return [(int(ms), bytes.fromhex(frame.decode())) for ms, frame in map(bytes.split, run.stdout.splitlines())]

    return bursts


@profiles("plb", "plb-rls", "elt-dt", "sgb-plb")
def test_micropython_sends_the_same_bursts_as_cpython(live, micropython, profile):
    bursts = live(micropython, profile)
    assert len(bursts) > 40 and bursts == live(sys.executable, profile)


@profiles("plb")
def test_lean_build_sends_the_same_bursts_as_the_sources(live, micropython, profile):
    assert live(micropython, profile, built=True) == live(micropython, profile)


def test_bursts_carry_the_track(live, micropython):
    for _, frame in live(micropython, "plb"):
        assert is_valid(frame) and standard_position(frame) == pytest.approx((50.78 * 3600, -1.25 * 3600), abs=150)


@pytest.mark.parametrize("profile", ["plb", "plb-rls", "elt-dt"])
def test_distress_goes_on_when_no_memory_can_be_had(live, micropython, profile):
    starved, fed = live(micropython, profile, "locked"), live(micropython, profile)
    assert [ms for ms, _ in starved] == [ms for ms, _ in fed] and all(is_valid(frame) for _, frame in starved)
    assert max(b[0] - a[0] for a, b in pairwise(starved)) <= 52_500
