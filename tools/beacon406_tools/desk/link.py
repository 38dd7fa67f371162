"""The host's end of a running beacon's console. It sends no Ctrl-C, so it never stops the beacon."""

import json
import re
import secrets
import time
from collections import deque
from collections.abc import Iterator
from typing import Any, Self

from ..errors import InputError
from .ports import Port, hang_up

_QUIET_S = 5.0
_MAX_LINE_BYTES = 64 * 1024
_TICKS_PERIOD_MS = 1 << 29
_PROMPT = re.compile(rb">>> (\x1b\]0;[^\x1b]*\x1b\\)*\Z")  # CircuitPython may put its status bar after it


class DisconnectedError(InputError):
    """The board restarted or was unplugged."""


class NoBeaconError(InputError):
    """The port opens, but nothing on it answers as a beacon does."""


class AtPromptError(NoBeaconError):
    """The board is at Python's prompt."""


class Link:
    def __init__(self, port: Port) -> None:
        self.port = port
        self._serial = port.open()
        self._partial = b""
        self._events: deque[dict] = deque(maxlen=1000)
        self._board_ms = 0
        self._last_text = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def board_s(self) -> float:
        """When the board last spoke, in seconds since it started."""
        return self._board_ms / 1000

    def close(self) -> None:
        hang_up(self._serial)

    def send(self, data: bytes) -> None:
        try:
            self._serial.write(data)
        except OSError:
            raise self._disconnected() from None

    def ask(self, command: str) -> Any:
        """Return the command's result. The first reply also marks the end of what the board had said to nobody."""
        tag = secrets.token_hex(3)
        self.send(f"\r{command} #{tag}\r".encode())
        deadline = time.monotonic() + self.port.patience_s
        while time.monotonic() < deadline:
            record = self._next_record()
            if record is None:
                if _PROMPT.search(self._partial):
                    raise AtPromptError(
                        f"{self.port.name}: the board is at Python's prompt, not running the beacon: "
                        "restart it (mpremote reset), or run beacon406 flash"
                    )
            elif record.get("tag") == tag:
                if "error" in record:
                    raise InputError(f"{self.port.name}: {command.split()[0]}: {record['error']}")
                return record.get("result")
            elif "event" in record:
                self._events.append(record)
        said = f" (it last said {self._last_text!r})" if self._last_text else ""
        raise NoBeaconError(f"{self.port.name}: no beacon answers{said}: restart the board, or run beacon406 flash")

    def greet(self) -> dict:
        """The board's status. Events that were waiting in its USB buffer are forgotten."""
        status = self.ask("status")
        self.drain()
        return status

    def event(self) -> dict | None:
        """The next event, with `t` as in `board_s`; None after a moment without one."""
        record = self._events.popleft() if self._events else self._next_record()
        return record if record and "event" in record else None

    def drain(self) -> list[dict]:
        """The events that came before the last reply."""
        events = list(self._events)
        self._events.clear()
        return events

    def follow(self) -> Iterator[dict]:
        """Events without end. A quiet board is asked for its status, which shows that it lives and tells its time."""
        heard = time.monotonic()
        while True:
            if event := self.event():
                yield event
            elif time.monotonic() - heard > _QUIET_S:
                status = self.ask("status")
                self._events.append(status | {"t": self.board_s, "event": "status"})
            else:
                continue
            heard = time.monotonic()

    def _next_record(self) -> dict | None:
        try:
            self._partial = (self._partial + self._serial.read_until(b"\n", 4096))[-_MAX_LINE_BYTES:]
        except OSError:
            raise self._disconnected() from None
        if not self._partial.endswith(b"\n"):
            return None
        line, self._partial = self._partial, b""
        try:
            record = json.loads(line[max(0, line.find(b"{")) :])  # CircuitPython may put its status bar in front
        except (ValueError, RecursionError):
            record = None
        if isinstance(record, dict):
            if isinstance(ms := record.pop("ms", None), int):
                self._board_ms += (ms - self._board_ms) % _TICKS_PERIOD_MS
            return {"t": self.board_s} | {key: value for key, value in record.items() if value is not None}
        self._last_text = line.decode(errors="replace").strip()[:80] or self._last_text
        return None

    def _disconnected(self) -> DisconnectedError:
        return DisconnectedError(
            f"{self.port.name}: the board went away: check its cable, and that no other program has the port open"
        )


def reconnect(port: Port) -> tuple[Link, dict]:
    """A link to a board that is restarting, and its status."""

    def connect(port: Port) -> tuple[Link, dict]:
        link = Link(port)
        try:
            return link, link.ask("status")
        except BaseException:
            link.close()
            raise

    return port.after_restart(connect)
