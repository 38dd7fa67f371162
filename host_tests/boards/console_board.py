"""The real loop and console on a board that has nothing else: no buttons, no receiver, and a made-up clock."""

import json

from beacon406.loop import Loop
from beacon406_boards.shared.console import Console


class ConsoleBoard:
    """It is also the console's USB port: `typed` is what the host has sent, and `room` how much more it will take."""

    def __init__(self, settings, ticks_ms=0):
        self.now_ms, self._origin = 0, ticks_ms
        self.typed, self.printed, self.room = bytearray(), bytearray(), 1 << 30
        self.bursts, self.store, self.sensed = [], {}, []
        self.console = Console(_Port(self))
        self.report, self.service = self.console.report, self.console.service
        self.read_store, self.write_store = self.store.get, self.store.__setitem__
        self.loop = Loop(self, settings)

    def run(self, seconds):
        end_ms = self.now_ms + seconds * 1000
        while self.now_ms < end_ms:
            self.loop.turn()

    def lines(self):
        text, self.printed = self.printed, bytearray()
        return [json.loads(line) for line in text.splitlines()]

    def ticks_ms(self):
        return (self._origin + self.now_ms) % (1 << 29)

    def transmit(self, frame):
        self.bursts.append((self.now_ms, bytes(frame)))

    def tx_enable(self):
        return bool(self.bursts) and self.now_ms - self.bursts[-1][0] < 520

    def sleep(self, ms, listen):
        self.now_ms += 1 if listen and self.console.pending() else min(ms, 10)

    def inputs(self):
        held = self.console.inputs()
        if not self.sensed or self.sensed[-1][1] != held:
            self.sensed.append((self.now_ms, held))
        return held

    def read(self, port):
        return self.console.read()

    def entropy(self):
        return b""

    def _nothing(self, *_):
        return None

    cut = feed_watchdog = set_outputs = write = battery_mv = _nothing


class _Port:
    def __init__(self, board):
        self._board, self.ticks_ms = board, board.ticks_ms

    def readable(self):
        return bool(self._board.typed)

    def writable(self):
        return self._board.room > 0

    def read(self):
        return bytes([self._board.typed.pop(0)])

    def write(self, data):
        taken = data[: self._board.room]
        self._board.printed += taken
        self._board.room -= len(taken)
        return len(taken)
