"""MicroPython's stdio against a model of its USB stack, with the host falling asleep at every moment of a write."""

import operator
import sys
from types import SimpleNamespace

import pytest


class Usb:
    """shared/tinyusb/mp_usbd_cdc.c: a bus that is idle for 3 ms is not `connected`, and a poll then always says yes."""

    def __init__(self, room, asleep_us, pause_at=None):
        self.room, self.asleep_us, self.pause_at = room, asleep_us, pause_at
        self.now_us, self.calls, self.taken = 5000, 0, b""

    def spend(self, us):
        self.calls += 1
        self.now_us += us + (8000 if self.calls == self.pause_at else 0)  # the collector
        return self.now_us

    def __getitem__(self, address):
        assert address == 0x50110048  # SOF_RD
        return min(self.spend(10), self.asleep_us) // 1000 & 0x7FF

    def ipoll(self, _):
        return [True] if self.spend(30) >= self.asleep_us // 1000 * 1000 + 3000 or self.room else []

    def write(self, data):
        self.spend(60)
        assert self.room >= len(data), "this write would block"
        self.room -= len(data)
        self.taken += data


@pytest.fixture
def stdio_on(import_with, monkeypatch):
    monkeypatch.setattr(sys.implementation, "_machine", "Raspberry Pi Pico with RP2040", raising=False)
    clock = SimpleNamespace(ticks_diff=operator.sub, ticks_ms=None, ticks_us=None)
    module = import_with("machine_api.stdio", time=clock, machine=SimpleNamespace())

    def make(usb, chip=module.chip):
        module.chip = chip
        module.machine.mem32, module.ticks_us = usb, lambda: usb.spend(5)
        poll = SimpleNamespace(register=lambda *_: None, ipoll=usb.ipoll)
        module.select = SimpleNamespace(poll=lambda: poll, POLLIN=1, POLLOUT=4)
        module.sys = SimpleNamespace(stdin=None, stdout=SimpleNamespace(buffer=usb))
        return module.Stdio()

    return make


@pytest.mark.parametrize("room", [0, 1, 40])
def test_no_write_blocks_whenever_the_host_falls_asleep_and_the_collector_runs(stdio_on, room):
    for asleep_us in range(1000, 12_000, 900):
        for pause_at in range(0, 200, 7):
            usb = Usb(room, asleep_us, pause_at)
            stdio = stdio_on(usb)
            assert stdio.write(bytes(128)) + stdio.write(bytes(128)) == len(usb.taken)
            assert usb.now_us < 25_000


def test_sleeping_host_is_not_writable_until_its_frames_resume(stdio_on):
    usb = Usb(256, asleep_us=1000)
    stdio = stdio_on(usb)
    assert (stdio.write(b"late"), stdio.writable()) == (0, False)
    usb.asleep_us = 10**9
    assert (stdio.writable(), stdio.write(b"late" * 32), usb.taken) == (True, 128, b"late" * 32)


def test_board_that_never_had_a_host_does_not_wait_for_a_frame(stdio_on):
    assert stdio_on(Usb(256, asleep_us=0)).write(bytes(128)) == 128


def test_port_with_no_frame_counter_waits_once_and_then_for_the_host_to_type(stdio_on):
    usb, typed = Usb(256, asleep_us=0), [b"old"]
    stdio = stdio_on(usb, chip=None)
    stdio.readable, stdio.read = lambda: bool(typed), typed.pop
    usb.write = lambda _: usb.spend(500_000)  # an ESP32-S3's poll always says yes
    assert (stdio.write(bytes(128)), stdio.write(bytes(128)), stdio.writable()) == (1, 0, False)
    del usb.write
    typed.append(b"status")
    assert stdio.write(bytes(128)) == 128
