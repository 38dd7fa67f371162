"""On this computer: the simulator, the command's start-up, and two days under MicroPython with a capped heap."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from beacon406_tools import config
from beacon406_tools.build import board_files, write_folder
from host_tests.reference_data import ROOT

from .figure import Figure
from .log import LOG

_BIN = Path(sys.executable).parent
_HOURS = 48
_HEAP_CAP = "128K"  # the unix port's objects are twice the size of a Pico's


def _best_s(runs: int, *command: str | Path) -> float:
    def once() -> float:
        start = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - start

    return min(once() for _ in range(runs))


def speed() -> Iterator[Figure]:
    for profile in ("plb", "elt-dt"):
        spent_s = _best_s(1, _BIN / "beacon406", "simulate", f"--profile={profile}", f"--nmea={LOG}", "--duration=48h")
        ratio = _HOURS * 3600 / spent_s
        yield Figure(f"Simulator over real time, {profile}", ratio, "times", "≥", 20_000, f"48 h in {spent_s:.1f} s")
    bare_s = _best_s(20, sys.executable, "-c", "pass")
    ours_s = _best_s(20, _BIN / "beacon406", "decode", "FFFE2F8C9DFE7018CCD0153323784FBEA8E5")
    detail = f"{ours_s * 1000:.0f} ms against {bare_s * 1000:.0f}"
    yield Figure("`decode HEX` over bare Python", ours_s / bare_s, "times", "≤", 10, detail)


def growth() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        write_folder(board_files("pico", config.load_profile("plb")), Path(folder))
        script = ROOT / "host_tests" / "firmware" / "bare_board.py"
        command = [_BIN / "micropython", "-X", f"heapsize={_HEAP_CAP}", script, f"{folder}/beacon406.json", LOG]
        environment = os.environ | {"MICROPYPATH": f"{folder}/lib"}
        printed = subprocess.check_output([*command, str(_HOURS * 60), "heap"], env=environment, text=True)
    used, faults = zip(*(map(int, line.split()) for line in printed.splitlines()), strict=True)
    assert len(used) == _HOURS and not any(faults)
    grown = min(used[-4:]) - min(used[:4])  # the least of four hours, since a search for a fix holds a little more
    yield Figure("Heap growth over 48 hours", grown, "B", "≤", 0, f"MicroPython, {_HEAP_CAP} heap")
