import random
from pathlib import Path

import pytest

from beacon406 import pins, settings
from beacon406.message.decoder import decode
from beacon406_tools.config import load_profile
from host_tests.boards.console_board import ConsoleBoard


@pytest.fixture
def make(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def board(profile="plb", ticks_ms=0):
        stored = load_profile(profile).settings
        Path(settings.FILE_NAME).write_text(settings.dump(stored))
        made = ConsoleBoard(stored, ticks_ms)
        made.run(0.2)
        return made

    return board


def ask(board, line):
    board.typed += line + b"\r"
    board.run(0.2)
    (reply,) = [record for record in board.lines() if "reply" in record]
    return reply


def test_burst_is_reported_with_its_frame_and_time(make):
    board = make()
    ask(board, b"press test 2500")
    board.run(10)
    (event,) = [record for record in board.lines() if record["event"] == "burst"]
    assert [(event["ms"], bytes.fromhex(event["frame"]))] == board.bursts


@pytest.mark.parametrize("ticks_ms", [0, (1 << 29) - 700])
def test_presses_are_timed_on_the_board_even_across_a_tick_wrap(make, ticks_ms):
    board = make(ticks_ms=ticks_ms)
    ask(board, b"press test 400 2")
    board.run(2)
    times, held = zip(*board.sensed[1:], strict=True)
    assert held == (pins.TEST, 0, pins.TEST, 0)
    assert [time - times[0] for time in times] == pytest.approx([0, 400, 650, 1050], abs=30)


def test_held_input_stays_until_let_go(make):
    board = make()
    ask(board, b"down water")
    board.run(10)
    assert ask(board, b"status")["result"]["held"] == ["water"]
    ask(board, b"up water")
    assert board.inputs() == 0


def test_given_position_reaches_the_burst_past_midnight(make):
    board = make()
    ask(board, b"position 0030.000000,S,00030.000000,W - 86398")
    board.run(5)
    ask(board, b"press on 2500")
    board.run(60)
    position = decode(board.bursts[0][1]).position
    assert (position.latitude_mas, position.longitude_mas) == (-1_800_000, -1_800_000)
    ask(board, b"position none")
    board.run(2)
    assert board.console.read() is None


def test_position_that_nobody_reads_does_not_keep_the_board_awake(make):
    board = make()
    ask(board, b"position 4807.000,N,01131.000,E")
    assert not board.console.pending()


def test_host_that_stops_reading_costs_old_events_but_moves_no_burst(make):
    stalled, read = make("elt-dt"), make("elt-dt")
    for board in stalled, read:
        ask(board, b"down on")
    stalled.room = 7
    stalled.typed += b"status\r" * 1000
    for board in stalled, read:
        board.run(150)
    assert [frame for _, frame in stalled.bursts] == [frame for _, frame in read.bursts]
    assert [ms for ms, _ in stalled.bursts] == pytest.approx([ms for ms, _ in read.bursts], abs=10)
    assert not stalled.console.pending()

    stalled.room, stalled.typed[:] = 1 << 30, b""
    stalled.run(1)
    events = [record for record in stalled.lines() if "event" in record]
    assert len(events) <= 25 < len(stalled.bursts)
    assert ask(stalled, b"status")["result"]["events_dropped"] > 0


@pytest.mark.parametrize(
    "line",
    [b"fly", b"press", b"press nose 10", b"press on -1", b"press on soon", b"settings x", b"position 1,2", b"\xff"],
)
def test_bad_command_gets_an_error_and_changes_nothing(make, line):
    board = make()
    assert ask(board, line)["error"]
    assert (board.inputs(), board.loop.status()["faults"]) == (0, 0)


def test_noise_and_the_boards_own_echo_are_not_obeyed(make):
    board = make()
    board.typed += random.Random(1).randbytes(20_000) + b"\rdown on" + b" " * 500 + b"\r"
    board.run(5)
    board.typed += board.printed
    board.printed.clear()
    board.run(5)
    assert (board.printed, board.inputs()) == (b"", 0)
    assert ask(board, b"STATUS #7")["tag"] == "7"


def test_second_generation_burst_is_63_digits_and_says_whether_it_is_a_self_test(make):
    board = make()
    board.lines()
    digits = "039823D32618658622811F0000000000003FFF004030680258492A4FC57A49"  # T.018's example, after its first
    for first in "0", "8":
        board.report("burst", bytearray.fromhex("0" + first + digits))
    board.run(0.1)
    assert [(record["frame"], record["self_test"]) for record in board.lines()] == [
        ("0" + digits, False),
        ("8" + digits, True),
    ]


@pytest.mark.parametrize(("name", "bit"), [("cancel", pins.CANCEL), ("external_power", pins.EXTERNAL_POWER)])
def test_inputs_above_tx_enable_can_be_held(make, name, bit):
    board = make()
    ask(board, b"down " + name.encode())
    assert (board.inputs(), ask(board, b"status")["result"]["held"]) == (bit, [name])
