"""The CircuitPython board on a W, an RP2350 and a strange chip, against models of their pin tables and registers."""

import os
import struct
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from beacon406 import pins
from beacon406_tools import config

PICO_W, PICO_2, PICO_2_W = "Pico W with rp2040", "Pico 2 with rp2350a", "Pico 2 W with rp2350a"


class Model:
    """`registers` is what reads find, `written` what was written in order, and `claimed` each digital pin's object."""

    def __init__(self, name):
        self.registers, self.written, self.read, self.claimed = {}, [], [], {}
        wireless, model = " W " in name, self
        names = [f"GPIO{number}" for number in range(30) if not (wireless and number in (23, 24, 25))]
        names += ["CYW0"] * wireless
        self.serial = MagicMock(connected=False)

        class AddressRange:
            def __init__(self, start, length):
                self.start = start

            def __getitem__(self, part):
                model.read.append(self.start + part.start)
                return struct.pack("<I", model.registers.get(self.start + part.start, 0))

            def __setitem__(self, part, data):
                for index, (word,) in enumerate(struct.iter_unpack("<I", data)):
                    model.written.append((self.start + part.start + 4 * index, word))

        def claim(pin):
            return self.claimed.setdefault(pin, MagicMock())

        table = SimpleNamespace(**{name: name for name in names})
        self.modules = {
            "analogio": SimpleNamespace(AnalogIn=lambda pin: SimpleNamespace(value={"GPIO29": 65536 // 5}[pin])),
            "board": SimpleNamespace(LED=table.CYW0 if wireless else table.GPIO25),
            "digitalio": MagicMock(DigitalInOut=claim),
            "memorymap": SimpleNamespace(AddressRange=AddressRange),
            "microcontroller": MagicMock(
                pin=table, nvm=bytearray(b"\xff" * 4096), cpu=MagicMock(frequency=150_000_000)
            ),
            "supervisor": SimpleNamespace(ticks_ms=lambda: 0),
            "usb_cdc": SimpleNamespace(console=self.serial),
        } | {module: MagicMock() for module in ("busio", "pwmio", "rp2pio", "watchdog")}


@pytest.fixture
def boot(import_with, monkeypatch):
    def make(name, registers=(), wiring=(), **document):
        model = Model(name)
        model.registers.update(registers)
        monkeypatch.setattr(os, "uname", lambda: SimpleNamespace(machine="Raspberry Pi " + name), raising=False)
        settings = config.resolve(document).settings
        settings["pins"].update(wiring)
        board, usable = import_with("pico_circuitpython.hardware", **model.modules).make_board(settings)
        return model, board, usable

    return make


@pytest.mark.parametrize(("name", "led"), [(PICO_W, "CYW0"), (PICO_2, "GPIO25"), (PICO_2_W, "CYW0")])
def test_gp25_is_the_led_and_gp29_is_vsys(boot, name, led):
    model, board, usable = boot(name, wiring={"tx_enable": 28})  # past the pins that a W lacks
    board.set_outputs(pins.STATUS_LED)
    assert usable and board.problems == []
    assert model.claimed[led].value is True
    assert board.battery_mv() == pytest.approx(1980, abs=2)


@pytest.mark.parametrize("pio", [0, 2])
def test_rp2350_gets_the_addresses_and_fields_of_its_datasheet(boot, pio):
    base = 0x50200000 + pio * 0x100000
    registers = {0x40028014: 6 + pio, base + 0xDC + 24: 1 << 29 | 2 << 10}  # machine 1 has GP2 for side-set
    model, board, _ = boot(PICO_2_W, registers, transmitter={"modulator": "pwm"})
    assert model.written[:6] == [
        (0x50000464, 1 << 11),  # CHAN_ABORT
        (0x500002C0, base + 0x24),  # channel 11 reads RXF1
        (0x500002C4, 0x400A800C + 3 * 20),  # and writes the CC of GP6's slice
        (0x500002C8, 0x0FFFFFFF),  # in the normal mode
        (0x500002CC, 1 << 23 | 8 * pio + 5 << 17 | 11 << 13 | 2 << 2 | 1),
        (0x50113090, 1 << 14),  # USB's INTE, clear
    ]
    assert not board.tx_enable()
    for bit in 9, 17:
        model.registers[0x40028010] = 1 << bit
        assert board.tx_enable()
    board.retain(5, 406)
    assert model.written[-1] == (0x400D8028, 406)
    assert all(0x400D8010 <= address <= 0x400D8028 for address, _ in model.written[6:])  # SCRATCH1 to 7


def test_unknown_chip_touches_no_register_keeps_tx_enable_low_and_says_why(boot):
    model, board, usable = boot("Pico 9 with rp9999")
    board.transmit(bytearray(18))
    assert (usable, board.tx_enable(), model.read, model.written) == (None, False, [], [])
    model.claimed["GPIO2"].switch_to_output.assert_called_once_with(False)
    assert not model.modules["rp2pio"].StateMachine.called
    assert "rp9999" in board.problems[0]


@pytest.mark.parametrize(("role", "name"), [("phase_pos", 25), ("phase_neg", 31), ("tx_enable", "D9")])
def test_transmitter_pin_that_the_board_lacks_leaves_it_not_programmed(boot, role, name):
    _, board, usable = boot(PICO_W, wiring={role: name})
    assert usable is None and board.problems[0].startswith(f"pins.{role} is {name}: ")


def test_any_other_pin_that_it_lacks_is_named_and_bursts_go_on(boot):
    bad = {"status_led": "D13", "battery": 24, "buzzer": 23, "test": 40, "gnss_rx": 41}
    model, board, usable = boot(PICO_W, {0x40014010: 1 << 9}, bad)
    assert usable and sorted(problem.split()[0] for problem in board.problems) == sorted("pins." + role for role in bad)
    board.set_outputs(0x7F)
    board.transmit(bytearray(18))
    assert model.modules["rp2pio"].StateMachine().background_write.call_count == 2  # the tone and the burst
    assert (board.read(0), board.battery_mv()) == (None, 0)


def test_line_that_a_closed_port_cut_short_is_ended_before_the_next(boot):
    model, board, _ = boot(PICO_2)
    sent, room = bytearray(), [10]
    model.serial.write = lambda data: sent.extend(data[: room[0]]) or len(data[: room[0]])
    for connected, event in (True, "first"), (False, None), (True, "second"), (True, None):
        model.serial.connected, model.serial.in_waiting = connected, 0
        if event:
            board.report(event, None)
        board.service(None)
        room[0] = 128
    assert sent.splitlines() == [b'{"ms": 0, ', b'{"ms": 0, "event": "second", "detail": null}']
