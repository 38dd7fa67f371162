"""What goes into a build, and whether each shipped pin file can be flashed."""

import runpy
import shutil
import tomllib
from pathlib import Path

import pytest

from beacon406 import __version__
from beacon406_tools import config
from beacon406_tools.build import BOARDS, board_files, modules
from beacon406_tools.desk.flash_serial import check_space
from beacon406_tools.desk.layout import TooFullError
from host_tests.reference_data import ROOT

PIN_FILES = sorted((ROOT / "boards").glob("*/*.toml"))
# A pyboard 1.1 has 112 KiB of FAT in clusters of 512 bytes: 190 of them, of which its four stock files take 11.
PYBOARD = {"block": 512, "free": 190 - 11}


def with_profile(path, profile):
    return config.resolve(tomllib.loads(path.read_text("utf-8")) | {"profile": profile})


def test_first_generation_build_has_nothing_of_the_second():
    for board in BOARDS:
        assert any("/sgb/" in path for path in modules(board))
        assert not [path for path in board_files(board, config.load_profile("plb")) if "sgb" in path or "chip_" in path]


def test_lean_build_leaves_out_the_decoder_and_a_later_whole_one_is_whole(cli, tmp_path):
    def build(*options):
        (result,) = cli("build", "--out", tmp_path, "--json", *options).records
        assert {p.relative_to(tmp_path).as_posix() for p in tmp_path.rglob("*") if p.is_file()} == set(result["files"])
        return set(result["files"])

    whole, lean = build(), build("--lean")
    assert "lib/beacon406/message/decoder/__init__.mpy" in whole - lean and build() == whole
    assert {"main.py", "lib/beacon406_boards/pico/board.mpy", "lib/beacon406_boards/pico/loopback.mpy"} < lean < whole


@pytest.mark.parametrize("path", PIN_FILES, ids=lambda path: path.name)
def test_shipped_pin_file_builds_as_its_heading_says(cli, tmp_path, path):
    boards = [line.split()[4] for line in path.read_text("utf-8").splitlines() if "beacon406 flash --board" in line]
    assert boards and all(cli("build", "--board", b, "--config", path, "--out", tmp_path).status == 0 for b in boards)


@pytest.mark.parametrize("profile", ["plb", "plb-rls", "epirb-gnss", "elt-dt"])
def test_lean_build_fits_a_pyboard_and_fits_again_over_itself(profile):
    chosen = with_profile(ROOT / "boards/generic/pyboard.toml", profile)
    with pytest.raises(TooFullError):
        check_space(board_files("generic", chosen), {}, **PYBOARD)
    files = board_files("generic", chosen, lean=True)
    check_space(files, {}, **PYBOARD)
    sizes = {path: len(content) for path, content in files.items()}
    taken = sum(-(-size // 512) for size in sizes.values()) + 2 * len({Path(path).parent for path in files})
    check_space(files, sizes, 512, PYBOARD["free"] - taken)


def test_users_main_is_not_counted_as_room():
    files = {"main.py": b"x", "lib/beacon406/loop.mpy": bytes(40_000)}
    check_space(files, {"lib/beacon406/old.mpy": 200_000}, 4096, 10)
    with pytest.raises(TooFullError):
        check_space(files, {"main.py": 200_000}, 4096, 10)


def test_manifest_names_every_module_of_the_micropython_boards(tmp_path, monkeypatch):
    frozen, said = set(), {}

    def package(name, base_path):
        frozen.update(path.relative_to(base_path).as_posix() for path in Path(base_path, name).rglob("*.py"))

    for name in "firmware", "boards":
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.chdir(tmp_path)
    runpy.run_path(ROOT / "manifest.py", {"package": package, "metadata": said.update})
    assert {path.removeprefix("lib/").replace(".mpy", ".py") for path in modules("pico")} <= frozen
    assert said["version"] == __version__ and not any("circuitpython" in path for path in frozen)
