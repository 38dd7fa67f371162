"""The console's commands, against the real loop and console behind a socket."""

import contextlib
import select
import socket
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from serial.urlhandler import protocol_socket

from beacon406 import settings
from beacon406.gnss.fields import angle_mas
from beacon406.message.decoder import decode
from beacon406_tools import config
from beacon406_tools.commands.position import nmea_angle
from beacon406_tools.desk.doctor import examination
from beacon406_tools.desk.loopback import Recording, checks
from beacon406_tools.measure.checks import passed
from host_tests.boards.console_board import ConsoleBoard

QUICK = ("plb", "epirb", "elt-dt")


@pytest.fixture
def plug(tmp_path, monkeypatch):
    """A board and its port. Its clock runs fast, and only while a client is connected."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(protocol_socket, "time", SimpleNamespace(sleep=lambda _: None))  # 0.3 s at each close
    server, done, threads = socket.create_server(("127.0.0.1", 0)), threading.Event(), []

    def serve(board):
        while not done.is_set():
            if not select.select([server], [], [], 0.01)[0]:
                continue
            with server.accept()[0] as client, contextlib.suppress(ConnectionError):
                while True:
                    if select.select([client], [], [], 0.001)[0]:
                        if not (data := client.recv(256)):
                            break
                        board.typed += data
                    board.run(0.1)
                    client.sendall(board.printed)
                    board.printed.clear()

    def plug_in(text='profile = "plb"'):
        stored = None
        if text:
            Path("beacon.toml").write_text(text)
            stored = config.load("beacon.toml").settings
            Path(settings.FILE_NAME).write_text(settings.dump(stored))
        board = ConsoleBoard(stored)
        threads.append(threading.Thread(target=serve, args=[board]))
        threads[-1].start()
        return board, ("--port", f"socket://127.0.0.1:{server.getsockname()[1]}")

    yield plug_in
    done.set()
    for thread in threads:
        thread.join()
    server.close()


def modes(result):
    return [record["detail"] for record in result.records if record["event"] == "mode"]


@pytest.mark.parametrize(
    "profile", [pytest.param(p, marks=[] if p in QUICK else pytest.mark.slow) for p in config.PROFILES]
)
def test_on_and_off_work_whatever_the_controls(cli, plug, profile):
    board, port = plug(f'profile = "{profile}"')
    assert cli("press", "ON", *port).status == 0
    assert board.loop.status()["mode"] == "active"
    assert cli("press", "off", *port).status == 0
    assert board.loop.status()["mode"] in ("ready", "cancelling")


@pytest.mark.parametrize("gesture", ["hold", "double_tap"])
def test_gnss_test_is_pressed_as_the_board_expects(cli, plug, gesture):
    _, port = plug(f'[controls]\ntest_gesture = "{gesture}"')
    assert modes(cli("press", "gnss-test", "--json", *port))[0] == "gnss_self_test"


def test_cancel_is_pressed_twice_as_the_second_generation_needs(cli, plug):
    _, port = plug('profile = "sgb-plb"')
    cli("press", "on", *port)
    assert "cancelling" in modes(cli("press", "cancel", "--json", *port))
    assert "second generation, country" in cli("status", *port).out


def test_monitor_shows_a_burst_with_the_given_position_and_leaves_the_beacon_on(cli, plug):
    board, port = plug()
    assert cli("position", "48°07'N", "11°31'E", *port).status == 0
    cli("press", "on", "3s", *port)
    burst = cli("monitor", "--bursts", 1, "--json", *port).records[-1]
    assert (burst["t"] * 1000, bytes.fromhex(burst["frame"])) in [(pytest.approx(ms), f) for ms, f in board.bursts]
    assert decode(board.bursts[-1][1]).position.latitude_mas == (48 * 60 + 7) * 60_000
    assert cli("status", "--json", *port).records[0]["mode"] == "active"


def test_counters_are_reset_only_when_asked_twice(cli, plug):
    board, port = plug()
    cli("press", "test", *port)
    assert cli("monitor", "--duration", "0.1s", *port).status == 0
    cli("press", "off", *port)
    assert "--yes" in cli("reset-counters", *port).err
    assert board.loop.status()["self_tests"] == 1
    assert cli("reset-counters", "--yes", "--json", *port).records[0]["self_tests"] == 0


@pytest.mark.parametrize("command", ["down on", "press test 8000"])
def test_doctor_only_asks_a_beacon_that_is_busy(cli, plug, monkeypatch, command):
    board, port = plug()
    board.run(0.5)
    board.typed += f"{command}\r".encode()
    board.run(8.5)
    mode = board.loop.status()["mode"]
    monkeypatch.setattr(examination, "stop", None)
    result = cli("doctor", *port)
    assert result.status == 0 and f"{mode}, and left running" in result.out and board.loop.status()["mode"] == mode


def test_unprogrammed_board_says_so(cli, plug):
    _, port = plug(None)
    assert "not programmed" in cli("status", *port).out
    assert "not programmed" in cli("press", "on", *port).err


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (("press", "tset"), "did you mean test?"),
        (("press", "on", "2h"), "1ms to 1h"),
        (("press", "on", "sideways"), "down, up"),
        (("position", "91,0"), "91"),
        (("monitor", "--duration", "soon"), "--duration"),
        (("monitor", "--bursts", "0"), "--bursts"),
        (("doctor", "--listen", "1h"), "15m"),
    ],
)
def test_bad_arguments_are_refused_before_a_port_is_opened(cli, args, words):
    result = cli(*args, "--port", "/nowhere/tty0")
    assert result.status == 2 and words in result.err


@given(st.integers(-180 * 3_600_000, 180 * 3_600_000))
def test_angle_survives_the_trip_through_nmea(mas):
    assert angle_mas(*nmea_angle(mas, 3, "EW").encode().split(b","), False) == mas


def probe_report(frame, start_us, half_us):
    """What the probe would send for a burst of this half-bit, on a clock that wraps at 2^30."""
    halves = [bit == level for bit in f"{int(frame, 16):0144b}" for level in "10"]
    times = [start_us + 160_000 + half_us * n for n in range(289)]
    lines = [[start_us, times[-1]]]
    for sign in True, False:
        high = [False, *(half == sign for half in halves), False]
        lines.append([time for n, time in enumerate(times) if high[n] != high[n + 1]])
    gaps = [[(b - a) % (1 << 30) for a, b in zip([0, *line], line, strict=False)] for line in lines]
    return {"resolution_us": 1, "lines": [(line, "".join(chr(48 + n) for n in range(len(line)))) for line in gaps]}


@pytest.mark.parametrize(("half_us", "claimed", "good"), [(1250, "E5", True), (1265, "E5", False), (1250, "E4", False)])
def test_loopback_judges_the_edges_across_a_clock_wrap(half_us, claimed, good):
    frame = "FFFE2F8C9DFE7018CCD0153323784FBEA8E5"
    recording = Recording(reported=[frame[:-2] + claimed] * 2)
    for start_us in (1 << 30) - 300_000, (1 << 30) + 49_000_000:
        recording.add(probe_report(frame, start_us, half_us))
    assert [(burst.start_s, burst.hex) for burst in recording.bursts] == [(0, frame), (pytest.approx(49.3), frame)]
    assert passed(checks(recording, 2)) == good
    assert not passed(checks(recording, 3))
