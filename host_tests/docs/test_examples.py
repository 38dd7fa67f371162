"""The example programs, on CPython and, from the built files, on MicroPython."""

import os
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest

from beacon406_tools.build import board_files
from beacon406_tools.config import load_profile
from emulator import images
from emulator.pico import Pico
from host_tests.beacons import is_valid, standard_position
from host_tests.boards.stock import stock_uf2
from host_tests.reference_data import ROOT

SA20_FRAME = "FFFE2F8C9DFE7018CCD0153323784FBEA8E5"  # from its approval report


@pytest.fixture(params=["python", "micropython"])
def run(request, cli, tmp_path):
    runtime = Path(sys.executable).with_name(request.param)
    if not runtime.exists():
        pytest.skip(f"{request.param} is not installed beside this Python")
    cli("build", "--board", "pico", "--out", tmp_path)
    environment = os.environ | {"MICROPYPATH": str(tmp_path / "lib")}
    return lambda name: subprocess.check_output(
        [runtime, ROOT / "examples" / name], cwd=tmp_path, env=environment, text=True
    ).splitlines()


def test_encode_frame_prints_the_tron_sa20s_frame(run):
    assert run("encode_frame.py") == [SA20_FRAME]


def test_own_loop_passes_a_self_test_and_sends_timed_bursts_with_the_position(run):
    check_bursts(run("own_loop.py"))


def check_bursts(lines):
    said = [(int(ms), word) for ms, word in map(str.split, lines)]
    assert [word[:6] for _, word in said[:5]] == ["test_s", "FFFED0", "rf_see", "passed", "activa"]
    bursts = [(ms, bytes.fromhex(frame)) for ms, frame in said[5:]]
    assert len(bursts) == 3 and all(is_valid(frame) for _, frame in bursts)
    assert all(47_500 <= later - earlier <= 52_500 for (earlier, _), (later, _) in pairwise(bursts))
    assert standard_position(bursts[0][1]) == pytest.approx((48 * 3600 + 7.038 * 60, 11 * 3600 + 31 * 60), abs=2)


@pytest.mark.board
def test_examples_run_on_the_emulated_pico():
    files = board_files("pico", load_profile("plb"))
    del files["main.py"]
    pico = Pico(stock_uf2(images.MICROPYTHON), files)
    pico.enter_raw_repl()
    assert pico.exec((ROOT / "examples" / "encode_frame.py").read_text()) == SA20_FRAME
    check_bursts(pico.exec((ROOT / "examples" / "own_loop.py").read_text()).splitlines())
