"""MicroPython's stdio, as the console wants it: no call waits for the host.

A poll promises room for one byte, and a write to a full USB buffer blocks. While the host sleeps, or its cable is out
with the port open, the poll promises room that is not there: the write then never returns on 1.25, and takes 500 ms
on later releases. Only USB's frame counter tells, by stopping. The stack takes the host for asleep 3 ms after that, so
a poll is true if it ends within 3 ms of a frame.

A chip with no description has no counter to read. After one slow write, it writes no more until the host types.
"""

import select
import sys
from time import ticks_diff, ticks_ms, ticks_us

import machine

from . import chip

_FRAME_WAIT_US = 1200  # a host sends one each millisecond
_TRUSTED_US = 2900
_SLOW_US = 200_000


class Stdio:
    def __init__(self) -> None:
        self.ticks_ms = ticks_ms
        self._input, self._output = select.poll(), select.poll()
        self._input.register(sys.stdin, select.POLLIN)
        self._output.register(sys.stdout, select.POLLOUT)
        self._stopped_at = -1  # the frame after which no other came
        self._had_host = False

    def readable(self) -> bool:
        return any(self._input.ipoll(0))

    def writable(self) -> bool:
        is_there = self._frame() != self._stopped_at or (not chip and self.readable())
        return is_there and any(self._output.ipoll(0))

    def read(self) -> bytes:
        return sys.stdin.buffer.read(1)

    def write(self, data: bytes) -> int:
        count, write = 0, sys.stdout.buffer.write
        while count < len(data) and self.writable():
            began_us, frame, before = ticks_us(), self._frame(), count
            while self._had_host and self._frame() == frame:
                if ticks_diff(ticks_us(), began_us) > _FRAME_WAIT_US and self._frame() == frame:
                    self._stopped_at = frame
                    return count
            self._stopped_at = -1
            while count < len(data) and any(self._output.ipoll(0)) and ticks_diff(ticks_us(), began_us) < _TRUSTED_US:
                write(data[count : count + 1])
                count += 1
            if not chip and ticks_diff(ticks_us(), began_us) > _SLOW_US:
                self._stopped_at = frame
                while self.readable():
                    self.read()
            if count == before:
                break
        return count

    def _frame(self) -> int:
        """0 until a host has been there. With none the buffer overwrites itself, and a write cannot block."""
        frame = machine.mem32[chip.USB_SOF_RD] if chip else 0
        if frame:
            self._had_host = True
        return frame
