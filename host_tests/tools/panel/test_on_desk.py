"""The panel with a board: the real loop and console behind a made-up serial port."""

import time
from contextlib import closing
from pathlib import Path

import pytest

from beacon406 import settings
from beacon406_tools import config
from beacon406_tools.desk.ports import Port
from beacon406_tools.errors import InputError
from beacon406_tools.panel import on_desk
from beacon406_tools.panel.cards import Cards
from beacon406_tools.panel.session import Session
from host_tests.boards.console_board import ConsoleBoard

PORT = "socket://made-up"
LIVE = {"identity": {"protocol": "standard-plb", "country": 201, "tac": 999, "serial": 99}}


class Cable:
    """The board's time passes only while the host reads."""

    board = None

    def plug(self, document):
        stored = config.resolve(document).settings
        Path(settings.FILE_NAME).write_text(settings.dump(stored))
        self.board = ConsoleBoard(stored)

    def write(self, data):
        self._board().typed += data

    def read_until(self, *_):
        board = self._board()
        board.run(0.1)
        line, end, board.printed = board.printed.partition(b"\n")
        return bytes(line + end)

    def close(self):
        pass

    def _board(self):
        if not (board := self.board):
            raise OSError("unplugged")
        return board


@pytest.fixture
def cable(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cable = Cable()
    monkeypatch.setattr(Port, "open", lambda _: cable)
    monkeypatch.setattr(Port, "after_restart", lambda port, connect: (time.sleep(0.001), connect(port))[1])
    monkeypatch.setattr(on_desk, "_POLL_S", 0.0001)
    return cable


def wait_for(session, condition):
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        session.pass_time(0)
        if condition(state := session.state()):
            return state
        time.sleep(0.002)
    pytest.fail(f"still {session.state()}")


def test_the_page_works_a_board(cable):
    cable.plug({})
    with closing(Session(on_desk.DeskBeacon(PORT))) as session:
        assert (session.describe()["faults"], session.describe()["skies"]) == ({}, ["position", "none"])
        session.obey({"do": "sky", "sky": "position", "position": "50 52 9 N, 1 14 41 W"})
        session.obey({"do": "contact", "name": "on", "closed": True})
        wait_for(session, lambda state: state["bursts"] and state["closed"] == ["on"])
        card = Cards(session.source.config.settings).burst(session.source.history.latest, 600)
        with pytest.raises(InputError, match="Only a simulated beacon"):
            session.obey({"do": "speed", "speed": 10})
    assert card["frame"] == cable.board.bursts[0][1].hex().upper()
    assert card["rounding"]["steps"][0] == ["Fix", "50°52'09.00\" N", "1°14'41.00\" W"]
    assert [check["verdict"] for check in card["checks"]] == ["not measured"] * 3
    assert session.scenario().endswith("s on down\n")
    assert cable.board.console.inputs() == 0  # ON was let go


def test_an_unplugged_board_is_waited_for_but_another_is_not_taken(cable):
    cable.plug({})
    with closing(Session(on_desk.DeskBeacon(PORT))) as session:
        before_s = wait_for(session, lambda state: state["t"] > 2)["t"]
        cable.board = None
        assert "the board went away" in wait_for(session, lambda state: state["trouble"])["trouble"]
        with pytest.raises(InputError, match="went away"):
            session.obey({"do": "contact", "name": "on", "closed": True})
        cable.plug({})
        assert wait_for(session, lambda state: not state["trouble"])["t"] >= before_s
        cable.board = None
        wait_for(session, lambda state: state["trouble"])
        cable.plug(LIVE)
        wait_for(session, lambda state: "another beacon is there now" in state["trouble"])


def test_an_operational_board_needs_its_own_operational_file(cable):
    cable.plug(LIVE)
    for permit, message in (
        (None, "not a test protocol"),
        (config.resolve(LIVE), "not a test protocol"),
        (config.resolve({"operational": True}), "but configuration is 193DF380C6FFBFF"),
    ):
        with pytest.raises(InputError, match=message):
            on_desk.DeskBeacon(PORT, permit)
    with closing(Session(on_desk.DeskBeacon(PORT, config.resolve(LIVE | {"operational": True})))) as session:
        assert session.describe()["is_test"] is False
