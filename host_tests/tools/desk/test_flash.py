"""Refusals, and the CircuitPython drive. Flashing through mpremote is in test_on_board.py."""

import errno
import os
import shutil
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from beacon406_tools.build import board_files
from beacon406_tools.config import load_profile
from beacon406_tools.desk import flash_drive, flash_serial
from beacon406_tools.desk.ports import Port
from beacon406_tools.desk.repl import Repl, Runtime, stop

BANNER = "Adafruit CircuitPython {} on 2024-09-17; Raspberry Pi Pico with {}\r\nBoard ID:raspberry_pi_pico\r\n"


@pytest.mark.parametrize(
    ("runtime", "advice"),
    [
        (Runtime("circuitpython", (9, 1, 4), "Raspberry Pi Pico with rp2040", 6), "--board pico_circuitpython"),
        (Runtime("micropython", (1, 19, 1), "Raspberry Pi Pico with RP2040", 6), "1.25 or later"),
        (Runtime("micropython", (1, 25, 0), "Generic ESP32 module with ESP32", 6), "--board generic"),
        (Runtime("micropython", (1, 29, 0), "", 6), "--board generic"),
        (Runtime("micropython", (2, 0, 0), "Raspberry Pi Pico with RP2040", 7), "mpy-cross==2.0.*"),
    ],
)
def test_wrong_runtime_is_restarted_untouched(cli, monkeypatch, runtime, advice):
    repl = Mock(runtime=runtime)
    monkeypatch.setattr(flash_serial, "stop", lambda port: repl)
    result = cli("flash", "--port", "/nowhere/tty0")
    assert result.status == 2 and advice in result.err
    assert [call[0] for call in repl.method_calls] == ["restart", "hang_up"]


def test_operational_coding_is_refused_before_any_board_is_touched(cli, tmp_path):
    (tmp_path / "real.toml").write_text('[identity]\nhex_id = "C1AAD9FEF6490D1"\n')
    result = cli("flash", "--config", tmp_path / "real.toml", "--port", "/nowhere/tty0")
    assert result.status == 2 and "operational" in result.err


@pytest.fixture
def drive(tmp_path, monkeypatch):
    path = tmp_path / "CIRCUITPY"
    path.mkdir()
    (path / "boot_out.txt").write_text(BANNER.format("9.1.4", "rp2040"))
    (path / "code.py").write_text('print("Hello World!")\n')
    monkeypatch.setattr(flash_drive, "mount_points", lambda: [path])
    for slow in "sync", "fsync":
        monkeypatch.setattr(os, slow, lambda *_: None, raising=False)
    return path


def held(drive):
    return {path.relative_to(drive).as_posix(): path.read_bytes() for path in drive.rglob("*") if path.is_file()}


def flash(cli, *args):
    return cli("flash", "--board", "pico_circuitpython", *args)


@pytest.mark.parametrize("option", [None, "--drive", "--port"])
def test_drive_gets_the_build_and_keeps_what_is_not_ours(cli, drive, option):
    (drive / "lib/beacon406").mkdir(parents=True)
    (drive / "lib/beacon406/retired.py").write_text("")
    (drive / "lib/neopixel.mpy").write_text("theirs")
    before = held(drive)
    assert flash(cli, *([option, drive] if option else [])).status == 0
    after = held(drive)
    assert after.pop("flashed.txt")
    kept = {"code.py.bak": before["code.py"], "boot_out.txt": before["boot_out.txt"], "lib/neopixel.mpy": b"theirs"}
    assert after == board_files("pico_circuitpython", load_profile("plb")) | kept


def test_second_flash_changes_the_stamp_and_sets_nothing_aside(cli, drive):
    flash(cli)
    stamp = held(drive)["flashed.txt"]
    (result,) = flash(cli, "--json").records
    assert (result["copied"], result["set_aside"], result["hex_id"]) == (3, [], None)
    assert held(drive)["flashed.txt"] != stamp


@pytest.mark.parametrize("fails_at", [1, 2, 3, 5])
def test_copy_that_stops_leaves_nothing_that_runs(cli, drive, monkeypatch, fails_at):
    flash(cli)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", Mock(side_effect=[None] * (fails_at - 1) + [OSError(errno.ENOSPC, "No space")]))
        result = flash(cli, "--profile", "epirb")
    assert result.status == 2 and "delete other files" in result.err
    assert "code.py" not in held(drive)
    assert flash(cli).status == 0


@pytest.mark.parametrize(
    ("banner", "free", "words"),
    [(("8.2.10", "rp2040"), 1 << 20, "9 or later"), (("9.1.4", "samd21"), 1 << 20, "RP2040"), (None, 9000, "too full")],
)
def test_drive_that_will_not_do_is_left_alone(cli, drive, monkeypatch, banner, free, words):
    if banner:
        (drive / "boot_out.txt").write_text(BANNER.format(*banner))
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=free))
    before, result = held(drive), flash(cli)
    assert result.status == 2 and words in result.err and held(drive) == before


def test_no_drive_two_drives_and_a_folder_of_other_things(cli, drive, monkeypatch):
    for found, words in ([], "no CIRCUITPY drive"), ([drive, drive], "choose one with --drive"):
        monkeypatch.setattr(flash_drive, "mount_points", lambda found=found: found)
        assert words in flash(cli).err
    assert "is not a CIRCUITPY drive" in flash(cli, "--drive", drive.parent).err


@pytest.mark.parametrize(
    ("version", "board"),
    [("10.0.0", "Pico W with rp2040"), ("9.2.8", "Pico 2 with rp2350a"), ("10.3.2", "Pico 2 W with rp2350a")],
)
def test_every_pico_gets_the_one_build(cli, drive, version, board):
    (drive / "boot_out.txt").write_text(BANNER.replace("Pico with ", "").format(version, board))
    assert flash(cli, "--json").records[0]["runtime"] == f"CircuitPython {version}"
    assert held(drive).items() >= board_files("pico_circuitpython", load_profile("plb")).items()


@pytest.mark.parametrize(("pins", "refused"), [("buzzer = 23", True), ("on = 25\nstatus_led = 27", True), ("", False)])
def test_radios_pins_are_refused_only_on_a_w(cli, drive, tmp_path, pins, refused):
    (tmp_path / "pins.toml").write_text(f"[pins]\n{pins}")
    assert flash(cli, "--config", tmp_path / "pins.toml").status == 0
    (drive / "boot_out.txt").write_text(BANNER.replace("Pico", "Pico 2 W").format("10.0.0", "rp2350a"))
    before, result = held(drive), flash(cli, "--config", tmp_path / "pins.toml")
    assert (result.status == 2 and "radio" in result.err and held(drive) == before) == refused


def test_drive_with_room_only_for_the_lean_build_gets_that(cli, drive, monkeypatch):
    whole, lean = (board_files("pico_circuitpython", load_profile("plb"), lean) for lean in (False, True))
    free = sum(map(len, whole.values())) + 1024 * len(lean)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=free))
    assert "left out" in flash(cli).out
    assert held(drive).keys() & whole.keys() == lean.keys()


@pytest.mark.parametrize(
    ("name", "machine", "written"),
    [  # WATCHDOG.CTRL, through the alias that clears bits
        ("micropython", "Raspberry Pi Pico with RP2040", {0x4005B000: 1 << 30}),
        ("micropython", "Raspberry Pi Pico W with RP2040", {0x4005B000: 1 << 30}),
        ("micropython", "Raspberry Pi Pico2 with RP2350", {0x400DB000: 1 << 30}),
        ("micropython", "Raspberry Pi Pico 2 W with RP2350-RISCV", {0x400DB000: 1 << 30}),
        ("micropython", "RP2040 look-alike with ESP32", {}),
        ("micropython", "PYBv1.1 with STM32F405RG", {}),
        ("circuitpython", "Raspberry Pi Pico with rp2040", {}),
    ],
)
def test_stopping_a_board_writes_only_its_own_chips_watchdog(monkeypatch, name, machine, written):
    implementation = SimpleNamespace(name=name, version=(1, 29, 0, ""), _machine=machine, _mpy=0x1306)
    board = {"sys": SimpleNamespace(implementation=implementation), "machine": SimpleNamespace(mem32={})}
    scope = {"__builtins__": {"getattr": getattr, "__import__": lambda module, *_: board[module]}}
    monkeypatch.setattr(Repl, "enter_raw_repl", Mock())
    monkeypatch.setattr(Repl, "exec", lambda _, source: exec(source, scope))
    monkeypatch.setattr(Repl, "eval", lambda _, source: eval(source, scope))
    repl = stop(Port("loop://"))
    repl.hang_up()
    assert (repl.runtime, board["machine"].mem32) == (Runtime(name, (1, 29, 0), machine, 6), written)
