"""The console's commands. A line is a command, its arguments and an optional #tag, which the reply repeats.

status
board                           the runtime, the chip, the battery and the receiver's rate
settings SECTION
press INPUT MS [TIMES]          held for MS, timed here so that a slow host cannot stretch it
down INPUT | up INPUT
position FIELDS ALTITUDE UTC_S  FIELDS as in GGA: 5052.14228,N,00114.67990,W; ALTITUDE in metres, or -
position none
reset-counters
loopback [PIN...] | loopback off
"""

import os
import sys

from beacon406 import pins, settings
from beacon406.ticks import elapsed_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from beacon406.board import Served

_TAP_GAP_MS = 250
_MAX_PRESS_MS = 3_600_000


def _input_bit(name: str) -> int:
    bit = pins.input_bits().get(name)
    if not bit:
        raise ValueError("no input " + name)
    return bit


def _stored_settings() -> dict:
    try:
        with open("beacon406.json", "rb") as file:
            stored = settings.load(file.read())
    except OSError:
        stored = None
    if not stored:
        raise ValueError("not programmed")
    return stored


class Commands:
    def __init__(
        self,
        now_ms: "Callable[[], int]",
        report: "Callable[[str, None], None]",
        dropped: "Callable[[], int]",
        board: "Any",
    ) -> None:
        self._now_ms, self._report, self._dropped, self._board = now_ms, report, dropped, board
        self._held = 0
        self._pressed = 0
        self._seen = 0
        self._press_bit = 0
        self._press_steps = []  # how long each press and each gap lasts; the first is under way
        self._step_began = 0
        self._place = None
        self._utc_s = 0
        self._epoch_began = 0
        self._sentence = None
        self._probe = None

    def answer(self, line: bytes, loop: "Served") -> dict:
        reply: dict = {"ms": self._now_ms(), "reply": None}
        try:
            text, _, reply["tag"] = line.decode().partition("#")
            name, *arguments = text.split()
            reply["reply"] = name
            command = getattr(self, "_do_" + name.lower().replace("-", "_"), None)
            if not command:
                raise ValueError(
                    "the commands are status, board, settings, press, down, up, position, reset-counters, loopback"
                )
            reply["result"] = command(loop, *arguments)
        except Exception as error:
            reply["error"] = str(error) or type(error).__name__
        return reply

    def due(self) -> bool:
        return self._seen != self._held | self._pressed or self._step_is_over() or self._epoch_is_over()

    def advance(self) -> None:
        if self._step_is_over():
            del self._press_steps[0]
            self._pressed ^= self._press_bit
            self._step_began = self._now_ms()
            if not self._press_steps:
                self._report("released", None)
        if self._epoch_is_over():
            seconds = self._since(self._epoch_began) // 1000
            self._epoch_began += seconds * 1000
            self._utc_s = (self._utc_s + seconds) % 86_400
            self._sentence = self._gga()

    def inputs(self) -> int:
        if self._step_is_over():
            self.advance()
        self._seen = self._held | self._pressed
        return self._seen

    def read(self) -> bytes | None:
        self.advance()
        sentence, self._sentence = self._sentence, None
        return sentence

    def has_news(self) -> bool:
        return bool(self._probe and self._probe.ready())

    def news(self) -> dict | None:
        if self._probe and self._probe.ready():
            return dict(self._probe.collect(), ms=self._now_ms())

    def _since(self, ms: int) -> int:
        return elapsed_ms(self._now_ms(), ms)

    def _step_is_over(self) -> bool:
        return bool(self._press_steps) and self._since(self._step_began) >= self._press_steps[0]

    def _epoch_is_over(self) -> bool:
        return bool(self._place) and self._since(self._epoch_began) >= 1000

    def _gga(self) -> bytes:
        utc_s = self._utc_s
        body = ("GPGGA,%02d%02d%02d.00,%s" % (utc_s // 3600, utc_s // 60 % 60, utc_s % 60, self._place)).encode()
        checksum = 0
        for byte in body:
            checksum ^= byte
        return b"$" + body + ("*%02X\r\n" % checksum).encode()

    def _do_status(self, loop: "Served") -> dict:
        status = loop.status()
        held = self._held | self._pressed
        status["held"] = [
            name for bit, name in sorted((bit, name) for name, bit in pins.input_bits().items()) if held & bit
        ]
        status["events_dropped"] = self._dropped()
        status["problems"] = getattr(self._board, "problems", [])
        return status

    def _do_board(self, _: "Served") -> dict:
        board = self._board
        return {
            "runtime": sys.implementation.name,
            "version": list(sys.implementation.version[:3]),
            "machine": os.uname().machine,
            "battery_mv": board and board.battery_mv(),
            "baud": board and board.receiver_baud(),
        }

    def _do_settings(self, _: "Served", section: str) -> object:
        return _stored_settings()[section]

    def _do_press(self, _: "Served", name: str, ms: str, times: str = "1") -> None:
        if not (0 < int(ms) <= _MAX_PRESS_MS and 0 < int(times) <= 10):
            raise ValueError("a press lasts up to an hour, up to 10 times")
        self._pressed = self._press_bit = _input_bit(name)
        self._press_steps = ([int(ms), _TAP_GAP_MS] * int(times))[:-1]
        self._step_began = self._now_ms()

    def _do_down(self, _: "Served", name: str) -> None:
        self._held |= _input_bit(name)

    def _do_up(self, _: "Served", name: str) -> None:
        bit = _input_bit(name)
        self._held &= ~bit
        if bit == self._press_bit:
            self._pressed, self._press_steps = 0, []

    def _do_position(self, _: "Served", fields: str, altitude: str = "-", utc_s: str = "0") -> None:
        if fields == "none":
            self._place = self._sentence = None
            return
        if fields.count(",") != 3:
            raise ValueError("write a position like 5052.14228,N,00114.67990,W")
        self._utc_s = int(utc_s) % 86_400
        self._place = "%s,1,08,1.0,%s,M,,M,," % (fields, "" if altitude == "-" else altitude)
        self._epoch_began = self._now_ms()
        self._sentence = self._gga()

    def _do_reset_counters(self, loop: "Served") -> bool:
        return loop.reset_counters()

    def _do_loopback(self, _: "Served", *jumpers: str) -> None:
        if self._probe:
            self._probe.close()
            self._probe = None
        if jumpers != ("off",):
            if not hasattr(self._board, "make_probe"):
                raise ValueError("only a Pico with MicroPython can time its own pins")
            self._probe = self._board.make_probe(_stored_settings(), [int(pin) for pin in jumpers])
