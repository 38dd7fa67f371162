import os
from itertools import accumulate

import pytest
import serial
from serial.tools.list_ports_common import ListPortInfo

from beacon406_tools.desk import ports
from beacon406_tools.desk.link import Link
from beacon406_tools.errors import InputError

PICO, PROBE, ADAPTER, GNSS = (0x2E8A, 0x0005), (0x2E8A, 0x000C), (0x10C4, 0xEA60), (0x1546, 0x01A8)


@pytest.fixture
def plug(monkeypatch):
    def plug_in(*devices, first=0):
        found = []
        for number, (vid, pid) in enumerate(devices):
            found.append(ListPortInfo(f"/nowhere/tty{first + number}", skip_link_detection=True))
            found[-1].vid, found[-1].pid, found[-1].serial_number = vid, pid, f"E66{number}"
        monkeypatch.setattr(ports, "comports", lambda: found)

    return plug_in


def test_the_one_board_is_found_among_other_serial_devices(plug):
    plug(GNSS, PROBE, PICO, ADAPTER)
    assert ports.find_port(None).name == "/nowhere/tty2"


@pytest.mark.parametrize("command", ["flash", "status", "monitor"])
@pytest.mark.parametrize(
    ("devices", "words"),
    [((), ["no board found", "cable"]), ((ADAPTER,), ["--port", "tty0"]), ((PICO, PICO), ["--port", "tty0", "tty1"])],
)
def test_no_board_or_two_says_what_to_do(cli, plug, command, devices, words):
    plug(*devices)
    result = cli(command)
    assert result.status == 2 and all(word in result.err for word in words)


def test_board_that_returns_under_another_name_is_followed(plug):
    plug(PICO)
    port = ports.find_port(None)
    plug(PICO, first=7)
    assert port.after_restart(lambda port: port.name) == "/nowhere/tty7"


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
@pytest.mark.parametrize("command", ["flash", "status"])
def test_busy_port_is_called_busy(cli, command):
    near, far = os.openpty()
    with open(near), open(far), serial.Serial(os.ttyname(far), exclusive=True):
        result = cli(command, "--port", os.ttyname(far))
    assert result.status == 2 and "busy" in result.err


def test_what_is_no_port_is_refused(tmp_path):
    (tmp_path / "notes").write_text("kept")
    for name, words in ("absent", "no such port"), ("notes", "as a serial port"):
        with pytest.raises(InputError, match=words):
            ports.Port(str(tmp_path / name)).open()
    assert (tmp_path / "notes").read_text() == "kept"


class WindowsLine:
    """The modem lines as Windows moves them: it drops DTR first, and a CP210x's driver raises RTS first."""

    def __init__(self, cp210x):
        vars(self).update(changes=[], is_open=False, dtr=True, rts=True, cp210x=cp210x)

    def __setattr__(self, name, value):
        vars(self)[name] = value
        if self.is_open and name in ("dtr", "rts"):
            self.changes.append({name: value})

    def open(self):
        self.is_open = True
        both = {"rts": self.rts, "dtr": self.dtr}
        self.changes += [{name: level} for name, level in both.items()] if self.cp210x else [both]

    def close(self):
        self.dtr, self.rts, self.is_open = False, False, False

    def states(self):
        return [(now["dtr"], now["rts"]) for now in accumulate(self.changes, dict.__or__, initial={"dtr": 0, "rts": 0})]


@pytest.mark.parametrize("device", [ADAPTER, (0x303A, 0x1001), PICO])
def test_console_never_holds_an_esp32_in_reset_and_does_raise_dtr(plug, monkeypatch, device):
    line = WindowsLine(cp210x=device == ADAPTER)
    plug(device)
    monkeypatch.setattr(ports, "_WINDOWS", True)
    monkeypatch.setattr(serial, "serial_for_url", lambda *_, do_not_open=False, **__: do_not_open and line)
    with Link(ports.find_port("/nowhere/tty0")):
        assert line.states()[-1] == (True, True)  # USB CDC sends nothing without DTR
    assert (False, True) not in line.states() and not line.is_open
