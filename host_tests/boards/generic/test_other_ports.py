"""The generic board on an ESP32 and a pyboard, against stand-ins for those ports' `machine` modules."""

import operator
import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from beacon406 import pins
from beacon406_tools import config
from host_tests.reference_data import ROOT


class Esp32Adc:
    """ports/esp32/machine_adc.c of 1.25: it starts at 0 dB, which ends at 950 mV, and reads no less than 142 mV."""

    ATTN_11DB, pin_mv = 3, 0

    def __init__(self, pin, atten=0):
        self._top_mv = 3100 if atten == self.ATTN_11DB else 950

    def read_uv(self):
        return 1000 * min(max(self.pin_mv, 142), self._top_mv)

    def read_u16(self):
        return min(65535, self.pin_mv * 65535 // self._top_mv)


class Rtc:
    def __init__(self):
        self.kept = b""

    def memory(self, data=None):
        self.kept = self.kept if data is None else bytes(data)
        return self.kept


@pytest.fixture
def port(import_with, monkeypatch):
    """Returns the port's `machine`, and a function that boots a board from the port's shipped pin file."""

    def make(platform):
        rtc = Rtc()
        machine = MagicMock(ADC=Esp32Adc if platform == "esp32" else MagicMock(), RTC=lambda: rtc, mem32={})
        settings = config.load(ROOT / "boards" / "generic" / f"{platform}.toml").settings
        module = import_with(
            "generic.board",
            machine=machine,
            micropython=MagicMock(const=int),
            select=MagicMock(),
            pyb=MagicMock(),
            stm=SimpleNamespace(RTC=0x40002800, RTC_BKP0R=0x50),
            time=MagicMock(ticks_ms=lambda: 0, ticks_add=operator.add, ticks_diff=operator.sub),
        )

        def boot(**changes):
            with monkeypatch.context() as patch:
                patch.setattr(sys, "platform", platform)
                return module.Board(settings | changes)

        return machine, boot

    return make


@pytest.mark.parametrize(("pin_mv", "battery_mv"), [(1400, 4200), (700, 2100), (0, None)])
def test_esp32_reads_the_battery_over_the_whole_range(port, monkeypatch, pin_mv, battery_mv):
    monkeypatch.setattr(Esp32Adc, "pin_mv", pin_mv)
    board = port("esp32")[1]()
    assert (board.battery_mv(), board.problems) == (battery_mv, [])


@pytest.mark.parametrize("platform", ["esp32", "pyboard"])
def test_words_outlive_a_reset(port, platform):
    machine, boot = port(platform)
    before = boot()
    for index in range(6):
        before.retain(index, 0x3FFFFFFF - index)
    after = boot()
    assert [0x3FFFFFFF - after.retained(index) for index in range(6)] == list(range(6))
    assert list(machine.mem32) == ([] if platform == "esp32" else list(range(0x40002850, 0x40002868, 4)))  # RM0090


def test_commands_leave_in_pieces_since_a_pyboards_write_waits(port):
    machine, boot = port("pyboard")
    board = boot()
    board.set_outputs(pins.GNSS_POWER)
    board.write(bytes(range(100)))
    board._console_was_idle = True
    for _ in range(5):
        board.service(None)
    pieces = [call.args[0] for call in machine.UART().write.call_args_list]
    assert b"".join(pieces) == bytes(range(100)) and max(map(len, pieces)) <= 32


def test_second_generation_is_refused_with_the_reason(port):
    with pytest.raises(ValueError, match="needs a Pico"):
        port("esp32")[1](message={"generation": 2})
