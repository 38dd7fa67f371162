"""The readers of large files: their time at ten times the usual size, and a counter's log against the last release."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import soundfile

from beacon406_tools.captures.counter_log import read_counter_log
from beacon406_tools.captures.reader import open_capture
from beacon406_tools.inputs.hex import read_messages
from beacon406_tools.measure.stability import stability

from . import release
from .figure import Figure, NotMeasured

_COUNTER_ROWS = 200_000  # the most that the release reads


def _counter(path: Path, rows: int) -> None:
    lines = (f"{50 * n},406037200.{n % 997:03d},406037200.{n % 991:03d},406037200.{n % 983:03d}\n" for n in range(rows))
    path.write_text("time_s,f1,f2,f3\n" + "".join(lines))


def _scope(path: Path, rows: int) -> None:
    lines = (f"{n},{n // 25 % 2 * 3.3 + n % 7 / 100:.2e},{n // 25 % 8:#04x},\n" for n in range(rows))
    path.write_text("X,CH1,D7-D0,Start,Increment,\nSequence,Volt,,0,5e-05\n" + "".join(lines))


def _mp3(path: Path, seconds: int) -> None:
    soundfile.write(path, np.random.default_rng(0).normal(0, 0.1, 16_000 * seconds), 16_000)


def _list(path: Path, rows: int) -> None:
    path.write_text("".join(f"Unit {n}; HEX ID 193BF CE031 BFDFF\n" for n in range(rows)))


def _open(path: Path) -> None:
    with open_capture(path):
        pass


def _cpu_s(read: Callable[[Path], object], path: Path) -> float:
    def once() -> float:
        start = time.process_time()
        read(path)
        return time.process_time() - start

    return min(once() for _ in range(3))


def _command_s(path: Path, **environment: str) -> float:
    before = sum(os.times()[2:4])
    command = [sys.executable, "-m", "beacon406_tools", "stability", path]
    subprocess.run(command, env=os.environ | environment, stdout=subprocess.DEVNULL, check=True)
    return sum(os.times()[2:4]) - before


def measure() -> Iterator[Figure | NotMeasured]:
    def judged(path: Path) -> None:
        stability(read_counter_log(path))

    readers = (
        ("a scope's CSV", "a.csv", _scope, 50_000, _open),
        ("an MP3", "a.mp3", _mp3, 30, _open),
        ("a pasted list", "a.txt", _list, 2000, lambda path: list(read_messages(str(path)))),
        ("a counter's log", "log.csv", _counter, _COUNTER_ROWS // 10, judged),
    )
    with TemporaryDirectory() as folder:
        for what, name, write, usual, read in readers:
            spent = []
            for size in (usual, 10 * usual):
                write(Path(folder, name), size)
                spent.append(_cpu_s(read, Path(folder, name)))
            detail = f"{spent[1]:.2f} s against {spent[0]:.3f}"
            yield Figure(f"Ten times the size of {what}", spent[1] / spent[0], "times", "≤", 13, detail)
        work, log = "`stability` on a long log, speed over the release", Path(folder, "log.csv")
        if release.unpack(Path(folder)):
            ours_s, old_s = min(_command_s(log) for _ in range(3)), _command_s(log, PYTHONPATH=folder)
            detail = f"{_COUNTER_ROWS:,} rows in {ours_s:.2f} s against {old_s:.1f}, start-up included"
            yield Figure(work, old_s / ours_s, "times", "≥", 10, detail)
        else:
            yield NotMeasured(work, "the release is not in this checkout's history")
