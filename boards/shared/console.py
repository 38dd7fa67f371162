"""The USB console: events out as JSON lines, commands in as words. It never waits for the host.

`report` only queues. Everything else happens in `service`, which the loop calls when no burst is near, and the
commands are imported when the first one arrives.
"""

import json

from beacon406.ticks import elapsed_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from beacon406.board import Served

_MAX_EVENTS = 24
_MAX_LINE = 120
_BYTES_A_TURN = 128
_SECOND_GENERATION_BYTES = 32
_SELF_TEST = 0x08  # in the first of those


class Console:
    """`port` has `ticks_ms`, `readable`, `writable`, `read` and `write`. Some commands ask things of `board`."""

    def __init__(self, port: "Any", board: "Any" = None) -> None:
        self._port = port
        self._board = board
        self._origin = self._port.ticks_ms()
        self._events = []
        self._unsent = b""
        self._line = b""
        self.commands = None  # until the host sends its first
        self.dropped = 0

    def now_ms(self) -> int:
        return elapsed_ms(self._port.ticks_ms(), self._origin)

    def report(self, event: str, detail: "str | bytearray | None") -> None:
        if len(self._events) == _MAX_EVENTS:
            del self._events[0]
            self.dropped += 1
        self._events.append((self.now_ms(), event, bytes(detail) if isinstance(detail, bytearray) else detail))

    def pending(self) -> bool:
        """Whether `service` has work. Allocates nothing."""
        if self.commands and self.commands.due():
            return True
        if self._unsent or self._events:
            return self._port.writable()
        return self._port.readable() or bool(self.commands and self.commands.has_news())

    def inputs(self) -> int:
        """The controls that the host holds, as bits of `beacon406.pins`."""
        return self.commands.inputs() if self.commands else 0

    def read(self) -> bytes | None:
        """This second's sentence for the position that the host gave, once."""
        return self.commands.read() if self.commands else None

    def service(self, loop: "Served") -> None:
        """Send part of one line. A host that does not read is not listened to either, so nothing piles up."""
        if self.commands:
            self.commands.advance()
        if not self._unsent:
            record = self._next_event() or self._next_reply(loop) or (self.commands and self.commands.news())
            if not record:
                return
            self._unsent = json.dumps(record).encode() + b"\r\n"
        self._unsent = self._unsent[self._port.write(self._unsent[:_BYTES_A_TURN]) :]

    def _next_event(self) -> dict | None:
        if not self._events:
            return None
        ms, event, detail = self._events.pop(0)
        if isinstance(detail, bytes):
            digits = detail.hex().upper()
            if len(detail) == _SECOND_GENERATION_BYTES:
                return {"ms": ms, "event": event, "frame": digits[1:], "self_test": bool(detail[0] & _SELF_TEST)}
            return {"ms": ms, "event": event, "frame": digits}
        return {"ms": ms, "event": event, "detail": detail}

    def _next_reply(self, loop: "Served") -> dict | None:
        for _ in range(_BYTES_A_TURN):
            if not self._port.readable():
                break
            byte = self._port.read()
            if byte not in b"\r\n":
                self._line = self._line[:_MAX_LINE] + byte
                continue
            line, self._line = self._line, b""
            if line and len(line) <= _MAX_LINE and b'"' not in line:  # a quote: our own output, echoed by the host
                if not self.commands:
                    from .console_commands import Commands

                    self.commands = Commands(self.now_ms, self.report, lambda: self.dropped, self._board)
                return self.commands.answer(line, loop)
        return None
