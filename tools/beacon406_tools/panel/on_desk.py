"""A board on the desk, through its console. One thread owns the port, so a slow board never holds up the page."""

import time
from collections import deque
from contextlib import suppress
from queue import Empty, PriorityQueue
from threading import Event as Flag
from threading import Thread
from typing import Any

from ..config import Config
from ..desk.gestures import position_command
from ..desk.link import Link, reconnect
from ..desk.ports import find_port
from ..errors import InputError
from ..inputs.position import parse_position
from ..simulator import Event
from . import fittings
from .history import History, Sent

_SECTIONS = ("message", "controls", "gnss", "self_test", "transmitter", "pins")
_POLL_S = 0.2
_FRAME_DIGITS = (28, 36, 63, 64)


class DeskBeacon:
    """Its time is the board's, from when the panel met it. `permit` is the file that allows an operational coding."""

    def __init__(self, port: str, permit: Config | None = None) -> None:
        self.history = History()
        self.now_ms = 0
        self._link = Link(find_port(port))
        try:
            self._status: dict[str, Any] = self._link.greet()
            self.config = self._read_config(permit)
        except BaseException:
            self._link.close()
            raise
        self._origin_s = self._link.board_s
        self._heard: deque[Event | Sent] = deque(maxlen=1000)
        self._commands: PriorityQueue[tuple[int, float, str, str]] = PriorityQueue()
        self._position: str | None = None
        self._keyed = False
        self._trouble: str | None = None
        self._closing = Flag()
        self._thread = Thread(target=self._work, daemon=True)
        self._thread.start()

    def advance(self, ms: int) -> None:
        while self._heard:
            heard = self._heard.popleft()
            if isinstance(heard, Sent):
                self._keyed = True
                self.history.add_burst(heard)
            else:
                self.history.note(heard)

    def schedule(self, at_ms: int, name: str, value: str) -> None:
        if self._trouble:
            raise InputError(self._trouble)
        self._commands.put((at_ms, time.monotonic(), name, value))

    def observe(self) -> dict[str, Any]:
        status, keyed, self._keyed = self._status, self._keyed, False
        outputs, held = status.get("outputs"), status.get("held")
        return {
            "status": None if self._trouble else status,
            "closed": held if isinstance(held, list) else [],
            "lit": fittings.lit(outputs if isinstance(outputs, int) and not self._trouble else 0, keyed),
            "sky": "position" if self._position else "none",
            "position": self._position,
            "faults": [],
            "trouble": self._trouble,
        }

    def close(self) -> None:
        self._closing.set()
        self._thread.join(2)

    def _read_config(self, permit: Config | None) -> Config:
        name, status = self._link.port.name, self._status
        if not (isinstance(status, dict) and status.get("hex_id")):
            raise InputError(f"{name}: the board is not programmed; run beacon406 flash")
        settings = {section: self._link.ask(f"settings {section}") for section in _SECTIONS}
        config = Config(name, "", bool(permit and permit.operational), {}, settings)
        try:
            is_test, _ = config.encoder().is_test, fittings.controls(settings)
        except (KeyError, TypeError, ValueError, AttributeError):
            raise InputError(f"{name}: the board's settings cannot be read; run beacon406 flash") from None
        if config.hex_id != status["hex_id"]:
            raise InputError(f"{name}: the board's settings have changed since it started; restart it")
        if permit and permit.hex_id != config.hex_id:
            raise InputError(f"{name}: the board is {config.hex_id}, but {permit.name} is {permit.hex_id}")
        if not (is_test or config.operational):
            raise InputError(
                f"{name}: the panel refuses identity {config.hex_id}, which is not a test protocol; "
                "give --config with the board's file, which must say operational = true"
            )
        return config

    def _work(self) -> None:
        while not self._closing.is_set():
            try:
                self._converse()
            except InputError as error:
                self._link.close()
                self._trouble = f"{error}. The panel goes on when the board is back."
                if not self._wait_for_board():
                    return
        with suppress(InputError), self._link:  # no button stays pressed by a panel that has gone
            for control in fittings.controls(self.config.settings):
                if not control.latching:
                    self._link.ask(f"up {control.name}")

    def _converse(self) -> None:
        status = self._link.ask("status")
        for record in self._link.drain():
            self._hear(record)
        self._status = status if isinstance(status, dict) else {}
        self.now_ms = round((self._link.board_s - self._origin_s) * 1000)
        try:
            command = self._commands.get(timeout=_POLL_S)
        except Empty:
            return
        if command[0] > self.now_ms + 1:
            self._commands.put(command)
        else:
            self._send(*command[2:])

    def _send(self, name: str, value: str) -> None:
        if name != "gnss":
            self._link.ask(f"{value} {name}")
        else:
            self._link.ask("position none" if value == "none" else position_command(parse_position(value)))
            self._position = None if value == "none" else value
        for record in self._link.drain():
            self._hear(record)
        self._heard.append(Event(self._link.board_s - self._origin_s, "input", f"{name} {value}"))

    def _hear(self, record: dict[str, Any]) -> None:
        t, event = record.get("t"), str(record["event"])[:40]
        t = round(t - self._origin_s, 3) if isinstance(t, float) else self.now_ms / 1000
        if event not in ("burst", "input", "released", "edges"):
            self._heard.append(Event(t, event, str(record.get("detail", ""))[:200] or None))
        elif event == "burst" and len(digits := str(record.get("frame"))) in _FRAME_DIGITS:
            with suppress(ValueError):
                frame, fix = bytes.fromhex(digits.zfill(len(digits) + len(digits) % 2)), self._status.get("fix")
                held = (fix[0], fix[1]) if isinstance(fix, list) and list(map(type, fix)) == [int, int] else None
                self._heard += [Event(t, event, digits), Sent(t, frame, held)]

    def _wait_for_board(self) -> bool:
        while not self._closing.is_set():
            try:
                self._link, status = reconnect(self._link.port)
            except InputError:
                continue
            if not isinstance(status, dict) or status.get("hex_id") != self.config.hex_id:
                self._link.close()
                self._trouble = f"{self._link.port.name}: another beacon is there now; start the panel again."
                return False
            self._commands = PriorityQueue()  # a press from before the cable was pulled must not act now
            self._origin_s = self._link.board_s - self.now_ms / 1000
            self._heard.append(Event(self.now_ms / 1000, "back", str(status.get("mode"))[:40]))
            self._position = self._trouble = None
            return True
        return False
