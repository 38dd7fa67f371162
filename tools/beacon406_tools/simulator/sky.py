"""A simulated navigation device: one epoch a second, from a position or from a log, or else a fault."""

import random
from collections.abc import Callable, Iterator
from itertools import cycle

from beacon406.position import Position

from .sentences import epoch, rlm, sentence

_BUFFER_BYTES = 1 << 17
_READ_BYTES = 1024
_KEPT_LOG_BYTES = 1 << 24
NO_FIX = sentence("GNRMC,,V,,,,,,,,,,N") + sentence("GNGGA,,,,,,0,00,99.99,,,,,,")
_FLOOD = b"".join(sentence(f"GNGGA,{'9' * n}") + b"$GNRMC,$$" for n in range(60)) * 4  # a second at 115200 baud


class Device:
    """`log` gives the epochs of a log from its start."""

    def __init__(self, seed: int, log: Callable[[], Iterator[bytes]] | None = None) -> None:
        self.sky: Position | str = "log" if log else "none"
        self.behaviour = "normal"
        self.hdop = 1.0
        self.ttff_ms = 0  # from power or a cold start to a fix
        self.utc_at_zero_ms = 12 * 3_600_000
        self.next_epoch_ms: int | None = None  # None while unpowered
        self.unread = bytearray()
        self._started_ms = 0
        self._random = random.Random(seed)
        self.log = log
        self._epochs: Iterator[bytes] = _in_a_loop(log) if log else iter(())

    def power(self, now_ms: int, on: bool) -> None:
        self._started_ms = now_ms
        self.next_epoch_ms = (now_ms + 1999) // 1000 * 1000 if on else None
        self.unread.clear()

    def send(self, data: bytes) -> None:
        if self.next_epoch_ms is not None and len(self.unread) < _BUFFER_BYTES:
            self.unread += data

    def return_link(self, now_ms: int, hex_id: str, test: bool) -> None:
        self.send(rlm(hex_id, self.utc_ms(now_ms), test))

    def read(self) -> bytes:
        unread = self.unread
        data = bytes(unread if len(unread) <= _READ_BYTES else unread[:_READ_BYTES])
        del unread[:_READ_BYTES]
        return data

    def utc_ms(self, now_ms: int) -> int:
        return (self.utc_at_zero_ms + now_ms) % 86_400_000

    def emit(self, now_ms: int) -> None:
        """Send the epoch that is due."""
        self.next_epoch_ms = now_ms + 1000
        if self.behaviour == "normal":
            self.send(self._epoch(now_ms))
        elif self.behaviour == "garbage":  # as at the wrong baud rate
            self.send(self._random.randbytes(960))
        elif self.behaviour == "flood":
            self.send(_FLOOD)
        elif self.behaviour == "endless":
            self.send(b"$GNGGA," * (now_ms % 60_000 == 0) + b"1234,5678," * 96)

    def _epoch(self, now_ms: int) -> bytes:
        if self.sky == "none" or now_ms - self._started_ms < self.ttff_ms:
            return NO_FIX
        if isinstance(self.sky, Position):
            return epoch(self.sky, self.utc_ms(now_ms), self.hdop)
        return next(self._epochs, b"")


def _in_a_loop(log: Callable[[], Iterator[bytes]]) -> Iterator[bytes]:
    """A short log is read once, and a long one each time round."""
    while True:
        kept, size = [], 0
        for each in log():
            size += len(each)
            if size <= _KEPT_LOG_BYTES:
                kept.append(each)
            yield each
        if size <= _KEPT_LOG_BYTES:
            yield from cycle(kept)
            return
