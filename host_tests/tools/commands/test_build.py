import json

import pytest


@pytest.mark.parametrize(
    ("board", "top", "suffix"),
    [("pico", "main.py", ".mpy"), ("generic", "main.py", ".mpy"), ("pico_circuitpython", "code.py", ".py")],
)
def test_folder_is_as_it_goes_on_the_board(cli, tmp_path, board, top, suffix):
    assert cli("build", "--board", board, "--profile", "plb-rls", "--out", tmp_path).status == 0
    assert (tmp_path / top).is_file() and (tmp_path / "lib" / "beacon406" / f"loop{suffix}").is_file()
    assert json.loads((tmp_path / "beacon406.json").read_text())["settings"]["message"]["hex_id"] == "193BF6A031BFDFF"


def test_build_for_another_board_leaves_nothing_stale_and_keeps_the_users_files(cli, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    for board in "pico_circuitpython", "pico":
        assert cli("build", "--board", board, "--out", tmp_path).status == 0
    assert {path.name for path in tmp_path.rglob("*.py")} == {"main.py"}
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_users_own_main_is_not_overwritten(cli, tmp_path):
    (tmp_path / "main.py").write_text("mine")
    result = cli("build", "--board", "pico", "--out", tmp_path)
    assert result.status == 2 and "would be lost" in result.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('identity.hex_id = "1D0E4E9142FFBFF"', "operational = true"),
        ("pins.on = 40", "pins 0 to 29"),
        ("pins.gnss_rx = 6", "receives only on pins"),
        ("pins.battery = 5", "the ADC is on pins 26 to 29"),
    ],
)
def test_what_a_pico_must_not_or_cannot_run_is_refused(cli, tmp_path, text, message):
    (tmp_path / "a.toml").write_text(text)
    result = cli("build", "--board", "pico", "--config", tmp_path / "a.toml", "--out", tmp_path / "out")
    assert result.status == 2 and message in result.err and not (tmp_path / "out").exists()
