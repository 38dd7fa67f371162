"""The doctor's own probes, run by CPython on a model of a MicroPython board. test_on_board.py has the real one."""

import builtins
import io
import itertools
from types import SimpleNamespace
from unittest.mock import MagicMock, Mock

import pytest
from mpremote.transport import TransportExecError

from beacon406_tools import config
from beacon406_tools.build import board_files
from beacon406_tools.desk.doctor import examination
from beacon406_tools.desk.link import AtPromptError, NoBeaconError
from beacon406_tools.desk.repl import Runtime
from host_tests.reference_data import ROOT
from host_tests.tools.desk.receiver_talk import FIX, NO_SKY, SEARCHING

READY = {"hex_id": "193DF380C6FFBFF", "version": "0.1.0", "mode": "ready", "store": "ok", "faults": 0}
TRANSMITTER = {2, 3, 4, 6}


class Model:
    """A receiver that talks only while it is powered, and is noise at any rate but its own."""

    def __init__(self):
        self.runtime = Runtime("micropython", (1, 29, 0), "Raspberry Pi Pico with RP2040", 6)
        self.platform, self.files, self.greeting = "rp2", {}, AtPromptError()
        self.talk, self.baud, self.swapped, self.power_pin, self.battery_mv = FIX, 9600, False, 7, 3000
        self.driven, self.touched, self.uarts = {}, set(), set()
        self.restart, self.hang_up, self.exit_raw_repl, self.stop = Mock(), Mock(), Mock(), Mock(return_value=self)
        machine = SimpleNamespace(UART=self._uart, WDT=Mock())
        machine.Pin = Mock(side_effect=self._pin, IN="in", OUT="out")
        machine.ADC = Mock(side_effect=self._adc, ATTN_11DB=3)
        modules = {"machine": machine, "sys": self, "time": SimpleNamespace(sleep=lambda _: None)}
        own = {"__import__": lambda name, *_: modules[name], "open": self._open}
        self._scope = {"__builtins__": vars(builtins) | own}

    def exec(self, source):
        return self._run(exec, source)

    def value(self, source):
        return self._run(eval, source)

    def _run(self, how, source):
        try:
            return how(source, self._scope)
        except ValueError as error:
            raise TransportExecError(1, f"Traceback\nValueError: {error}") from None

    def _open(self, name, _):
        if name not in self.files:
            raise OSError(2)
        return io.BytesIO(self.files[name])

    def _pin(self, number, mode=None, pull=None, value=None):
        if self.platform == "rp2" and number not in range(30):
            raise ValueError("invalid pin")
        self.touched.add(number)
        if mode:
            self.driven[number] = value
        levels = itertools.cycle([0, 1] if self.swapped and number == 0 else [1])
        return SimpleNamespace(value=lambda: next(levels))

    def _adc(self, _, atten=None):
        unseen = " W " in self.runtime.machine and not self.driven.get(25)
        mv = 30 if unseen else self.battery_mv / 3
        return SimpleNamespace(
            read_u16=lambda: int(mv * 65536 / 3300), read_uv=lambda: int(min(mv, 3100 if atten else 950)) * 1000
        )

    def _uart(self, number, baud, **_):
        self.uarts.add(number)
        talk = self.talk if self.driven.get(self.power_pin) else b""
        data = talk if baud == self.baud else bytes(byte ^ 0x95 for byte in talk)
        return SimpleNamespace(any=lambda: len(data), read=lambda count: data[:count] or None, deinit=lambda: None)


@pytest.fixture
def board(monkeypatch):
    model, link = Model(), MagicMock()
    link.__enter__().greet.side_effect = lambda: Mock(side_effect=[model.greeting])()
    monkeypatch.setattr(examination, "Link", lambda _: link)
    monkeypatch.setattr(examination, "stop", model.stop)
    monkeypatch.setattr(examination, "reconnect", lambda _: (link, {}))
    return model


@pytest.fixture
def flashed(board):
    files = board_files("pico", config.load_profile("plb"))
    board.files, board.greeting = {name: files[name] for name in ("main.py", "beacon406.json")}, READY
    return board


@pytest.fixture
def doctor(cli, board):
    def run(*options):
        result = cli("doctor", "--port", "/nowhere/tty0", "--json", *options)
        (report,) = result.records
        report["problems"] = {
            each["part"]: f"{each['found']} {each['advice']}"
            for each in report["findings"]
            if each["verdict"] == "problem"
        }
        assert result.status == bool(report["problems"]) and not board.touched & TRANSMITTER
        assert not any(level for pin, level in board.driven.items() if pin != 25)
        return report

    return run


@pytest.mark.parametrize(
    ("machine", "chip"),
    [("Pico with RP2040", "RP2040"), ("Pico W with RP2040", "RP2040"), ("Pico 2 W with RP2350", "RP2350")],
)
def test_sound_board_passes_and_is_restarted(flashed, doctor, machine, chip):
    flashed.runtime = Runtime("micropython", (1, 29, 0), f"Raspberry Pi {machine}", 6)
    report = doctor()
    assert (report["chip"], report["runtime"], report["version"]) == (chip, "MicroPython", "1.29.0")
    assert report["battery_mv"] == pytest.approx(3000, abs=5) and (25 in flashed.touched) == (" W " in machine)
    assert report["receiver"].items() >= {"baud": 9600, "satellites": 5, "in_view": 7, "with_signal": 5}.items()
    assert report["passed"] and report["receiver"]["fix"] and flashed.restart.called


@pytest.mark.parametrize(
    ("change", "part", "words"),
    [
        ({"baud": 38_400}, "receiver", "gnss.baud = 38400"),
        ({"baud": 230_400}, "receiver", "RS-232"),
        ({"talk": b""}, "receiver", "TX to pin 1"),
        ({"swapped": True}, "receiver", "swap"),
        ({"talk": b"\xb5\x62\x01\x07\x00\x00\x08\x19" * 2}, "receiver", "NMEA output"),
        ({"talk": NO_SKY}, "receiver", "antenna"),
        ({"talk": FIX[FIX.index(b"$GPGSV") :]}, "receiver", "GGA"),
        ({"battery_mv": 2300}, "battery", "Change the battery"),
        ({"battery_mv": 90}, "battery", "nothing is connected"),
        ({"runtime": Runtime("micropython", (1, 22, 2), "Pico with RP2040", 6)}, "runtime", "1.25"),
        ({"greeting": READY | {"hex_id": None, "mode": "not_programmed"}}, "beacon", "beacon406 flash"),
        ({"greeting": READY | {"store": "damaged"}}, "store", "reset-counters"),
        ({"greeting": READY | {"problems": ["pins.buzzer: no pin 31"]}}, "settings", "no pin 31"),
        ({"greeting": READY | {"faults": 3}}, "faults", "monitor"),
    ],
)
def test_each_fault_is_named_alone_with_its_cure(flashed, doctor, change, part, words):
    vars(flashed).update(change)
    problems = doctor()["problems"]
    assert list(problems) == [part] and words in problems[part]


def test_receiver_that_is_still_searching_is_no_fault(flashed, doctor):
    flashed.talk = SEARCHING
    report = doctor()
    assert report["passed"] and not report["receiver"]["fix"]


def test_new_board_is_examined_on_the_default_pins_and_left_at_its_prompt(board, doctor):
    report = doctor()
    assert list(report["problems"]) == ["beacon"] and report["receiver"]["heard"] and not report["flashed"]
    assert board.exit_raw_repl.called and not board.restart.called


def test_stopped_beacon_is_not_started_and_a_mute_one_is_restarted_unprobed(flashed, doctor):
    flashed.greeting = NoBeaconError()
    assert "does not answer" in doctor()["problems"]["beacon"] and not flashed.touched
    flashed.greeting = AtPromptError()
    assert "prompt" in doctor()["problems"]["beacon"]
    flashed.restart.assert_called_once()


@pytest.mark.parametrize(
    ("name", "machine", "power_pin"),
    [("esp32", "module with ESP32", 4), ("pyboard", "PYBv1.1 with STM32F405RG", "X11")],
)
def test_other_chip_has_no_pin_touched_without_its_pin_file(board, cli, name, machine, power_pin):
    board.platform, board.power_pin = name, power_pin
    board.runtime = Runtime("micropython", (1, 25, 0), machine, 6)
    assert "--config" in cli("doctor", "--port", "/nowhere/tty0").out and not board.touched
    said = cli("doctor", "--port", "/nowhere/tty0", "--config", ROOT / f"boards/generic/{name}.toml").out
    assert "--board generic" in said and "heard at 9600 baud" in said and "3.00 V" in said and board.uarts == {1}


def test_pin_that_the_board_lacks_is_a_finding(flashed, doctor, tmp_path):
    (tmp_path / "pins.toml").write_text("[pins]\nbattery = 34\n")
    assert "invalid pin" in doctor("--config", tmp_path / "pins.toml")["problems"]["battery"]
