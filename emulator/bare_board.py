"""A beacon's life on the least of boards, for CPython and MicroPython alike. ON is held, and a log is played.

Usage: bare_board.py SETTINGS LOG MINUTES [locked | heap]
It prints each burst's time and frame. `locked` forbids all allocation after the first minute, as a full heap would.
`heap` prints, in place of the bursts, the bytes in use at each hour.
"""

import gc
import sys

from beacon406 import pins, settings
from beacon406.loop import Loop


class BareBoard:
    def __init__(self, log, most_bursts):
        self.now_ms = self.outputs = self.sent = 0
        self.log = log
        self.next_epoch_ms = 0
        self.times = [-1000] * most_bursts
        self.frames = bytearray(32 * most_bursts)
        self.frame_bytes = 0
        self.last_ms = -2000

    def ticks_ms(self):
        return (self.now_ms - 65_000) & 0x1FFFFFFF  # as CircuitPython's

    def sleep(self, ms, listen):
        if listen and self.outputs & pins.GNSS_POWER:
            ms = max(0, min(ms, self.next_epoch_ms - self.now_ms))
        self.now_ms += ms

    def transmit(self, frame):
        self.last_ms, self.frame_bytes = self.now_ms, max(18, len(frame))
        if self.sent < len(self.times):
            self.times[self.sent] = self.now_ms
            for index in range(len(frame)):
                self.frames[32 * self.sent + index] = frame[index]
            self.sent += 1

    def tx_enable(self):
        return self.now_ms - self.last_ms < (1000 if self.frame_bytes > 18 else 520)

    def inputs(self):
        return pins.ON

    def set_outputs(self, outputs):
        self.outputs = outputs

    def read(self, port):
        if not port and self.outputs & pins.GNSS_POWER and self.now_ms >= self.next_epoch_ms:
            self.next_epoch_ms = self.now_ms + 1000
            return self.log.read(150) or self.log.seek(0)

    def entropy(self):
        return b"poor"

    def ignore(self, first=None, second=None):
        pass

    cut = feed_watchdog = write = battery_mv = read_store = write_store = report = service = ignore


def live(settings_path, log, minutes, mode=""):
    with open(settings_path) as file:
        board = BareBoard(log, 0 if mode == "heap" else int(minutes) * 13)
        loop = Loop(board, settings.load(file.read()))
    for minute in range(1, int(minutes) + 1):
        while board.now_ms < minute * 60_000:
            loop.turn()
        if mode == "locked" and minute == 1:
            import micropython

            micropython.heap_lock()
        if mode == "heap" and minute % 60 == 0:
            gc.collect()
            print(gc.mem_alloc(), loop.beacon.faults)
    if mode == "locked":
        micropython.heap_unlock()
    for index in range(board.sent):
        print(board.times[index], board.frames[32 * index : 32 * index + board.frame_bytes].hex())


if __name__ == "__main__":
    with open(sys.argv[2], "rb") as played:
        live(sys.argv[1], played, *sys.argv[3:])
