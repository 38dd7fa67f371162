"""What goes into a build, and whether each shipped pin file can be flashed."""

import runpy
import shutil
import tomllib
from contextlib import suppress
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


def test_first_generation_build_has_nothing_of_the_second():
    for board in BOARDS:
        assert any("/sgb/" in path for path in modules(board))
        shipped = " ".join(board_files(board, config.load_profile("plb")))
        assert not any(word in shipped for word in ("sgb", "second_generation", "chip_modulator"))


def test_lean_build_leaves_out_the_decoder_and_a_later_whole_one_is_whole(cli, tmp_path):
    def build(*options):
        (result,) = cli("build", "--out", tmp_path, "--json", *options).records
        assert {p.relative_to(tmp_path).as_posix() for p in tmp_path.rglob("*") if p.is_file()} == set(result["files"])
        return set(result["files"])

    whole, lean = build(), build("--lean")
    assert "lib/beacon406/message/decoder/__init__.mpy" in whole - lean and build() == whole
    assert {"main.py", "lib/beacon406_boards/pico/board.mpy", "lib/beacon406_boards/pico/loopback.mpy"} < lean < whole


def test_build_replaces_the_released_main_but_not_a_users(cli, tmp_path):
    released = """from beacon406_boards.generic.start import run  # pyright: ignore[reportMissingImports]

run("beacon406_boards.pico.board")
"""
    for text, status in (released + "print()\n", 2), (released, 0):
        (tmp_path / "main.py").write_text(text, newline="\n")
        assert cli("build", "--lean", "--out", tmp_path).status == status
        assert ((tmp_path / "main.py").read_text() == text) == bool(status)


@pytest.mark.parametrize("path", PIN_FILES, ids=lambda path: path.name)
def test_shipped_pin_file_builds_as_its_heading_says(cli, tmp_path, path):
    boards = [line.split()[4] for line in path.read_text("utf-8").splitlines() if "beacon406 flash --board" in line]
    assert boards and all(cli("build", "--board", b, "--config", path, "--out", tmp_path).status == 0 for b in boards)


@pytest.mark.parametrize("profile", config.PROFILES)
def test_feather_has_pins_for_every_profile(profile):
    broken_out = {*range(4), *range(6, 14), 18, 19, 20, *range(24, 30), None}  # CircuitPython's pins.c for it
    pins = tomllib.loads((ROOT / "boards/pico/feather_rp2040.toml").read_text("utf-8"))["pins"]
    pins |= {"rlm_led": "none"} if "elt-dt" in profile else {}
    assert set(config.resolve({"profile": profile, "pins": pins}).settings["pins"].values()) <= broken_out


def test_pyboard_needs_the_card_that_its_pin_file_asks_for():
    path = ROOT / "boards/generic/pyboard.toml"
    with pytest.raises(TooFullError):
        check_space(board_files("generic", config.load(path), lean=True), {}, **PYBOARD)
    check_space(board_files("generic", config.load(path)), {}, block=32_768, free=4096)
    assert "microSD" in path.read_text("utf-8")


@pytest.mark.parametrize("block", [512, 4096])
def test_build_that_just_fits_fits_again_over_itself(block):
    files = board_files("generic", config.load_profile("plb"))
    sizes = {path: len(content) for path, content in files.items()}
    taken = sum(-(-size // block) for size in sizes.values()) + 2 * len({Path(path).parent for path in files})

    def fits(present, free):
        with suppress(TooFullError):
            return not check_space(files, present, block, free)

    least = next(free for free in range(taken - 1, 2 * taken) if fits({}, free))
    assert taken < least < 1.2 * taken and fits(sizes, least - taken + 1)


@pytest.mark.parametrize(
    ("board", "transmitter", "words"), [("generic", "", "use pico or"), ("pico", 'modulator = "pwm"', "modulator")]
)
def test_what_cannot_play_chips_is_refused(cli, tmp_path, board, transmitter, words):
    (tmp_path / "b.toml").write_text(f'profile = "sgb-plb"\n[transmitter]\n{transmitter}')
    result = cli("build", "--board", board, "--config", tmp_path / "b.toml", "--out", tmp_path / "out")
    assert result.status == 2 and words in result.err and not (tmp_path / "out").exists()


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
