"""On this computer: the simulator, the command's start-up, and two days under MicroPython with a capped heap."""

import os
import resource
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from beacon406_tools import config
from beacon406_tools.build import board_files, write_folder

from . import release
from .figure import Figure, NotMeasured
from .log import LOG, ROOT

_BIN = Path(sys.executable).parent
_HOURS = 48
_HEAP_CAP = "192K"  # the unix port's objects are twice the size of a Pico's


def cpu_s(*arguments: str, runs: int = 1, **environment: str) -> float:
    """The least processor time that Python takes with these arguments."""

    def spent_s() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    def once() -> float:
        before_s = spent_s()
        subprocess.run(
            [sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL, env=os.environ | environment
        )
        return spent_s() - before_s

    return min(once() for _ in range(runs))


def _simulating_s(profile: str, **environment: str) -> float:
    options = f"--profile={profile}", f"--nmea={LOG}", f"--duration={_HOURS}h"
    return cpu_s("-m", "beacon406_tools", "simulate", *options, **environment)


def speed() -> Iterator[Figure | NotMeasured]:
    spent_s = {profile: _simulating_s(profile) for profile in ("plb", "elt-dt")}
    for profile, seconds in spent_s.items():
        detail = f"{_HOURS} h in {seconds:.1f} s"
        yield Figure(f"Simulator over real time, {profile}", _HOURS * 3600 / seconds, "times", detail=detail)
    work = f"Simulator over {release.RELEASE}'s, elt-dt"
    with TemporaryDirectory() as folder:
        if release.unpack(Path(folder)):
            before_s = _simulating_s("elt-dt", PYTHONPATH=folder)
            yield Figure(work, before_s / spent_s["elt-dt"], "times", "≥", 2, f"which takes {before_s:.1f} s")
        else:
            yield NotMeasured(work, "that commit is not in this checkout")
    bare_s = cpu_s("-c", "pass", runs=10)
    ours_s = cpu_s(str(_BIN / "beacon406"), "decode", "FFFE2F8C9DFE7018CCD0153323784FBEA8E5", runs=10)
    detail = f"{ours_s * 1000:.0f} ms against {bare_s * 1000:.0f}"
    yield Figure("`decode HEX` over bare Python", ours_s / bare_s, "times", "≤", 10, detail)


def growth() -> Iterator[Figure | NotMeasured]:
    if not (_BIN / "micropython").exists():
        yield NotMeasured("Heap growth over 48 hours", "MicroPython is not installed beside this Python")
        return
    with TemporaryDirectory() as folder:
        write_folder(board_files("pico", config.load_profile("plb")), Path(folder))
        script = ROOT / "emulator" / "bare_board.py"
        command = [_BIN / "micropython", "-X", f"heapsize={_HEAP_CAP}", script, f"{folder}/beacon406.json", LOG]
        environment = os.environ | {"MICROPYPATH": f"{folder}/lib"}
        printed = subprocess.check_output([*command, str(_HOURS * 60), "heap"], env=environment, text=True)
    used, faults = zip(*(map(int, line.split()) for line in printed.splitlines()), strict=True)
    assert len(used) == _HOURS and not any(faults)
    grown = min(used[-4:]) - min(used[:4])  # the least of four hours, since a search for a fix holds a little more
    yield Figure("Heap growth over 48 hours", grown, "B", "≤", 0, f"MicroPython, {_HEAP_CAP} heap")
