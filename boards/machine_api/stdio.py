"""MicroPython's stdio, as the console wants it: no call waits for the host.

A poll promises room for one byte, and a write to a full USB buffer blocks. But once the USB stack learns that the bus
is suspended, as when the host sleeps or the cable is pulled with the port open, the poll promises room that is not
there. The write then never returns on 1.25, and takes 500 ms on later releases. So the stack is not told: its interrupt
is masked, and a host that sleeps looks like one that does not read.

On a chip with no description, one slow write silences the console until the host types.
"""

import select
import sys
from time import ticks_diff, ticks_ms

import machine

from . import chip

_SLOW_MS = 200


class Stdio:
    def __init__(self) -> None:
        self.ticks_ms = ticks_ms
        self._input, self._output = select.poll(), select.poll()
        self._input.register(sys.stdin, select.POLLIN)
        self._output.register(sys.stdout, select.POLLOUT)
        self._stalled = False
        if chip:
            machine.mem32[chip.USB_INTE + chip.REG_ALIAS_CLR_BITS] = 1 << chip.DEV_SUSPEND_LSB

    def readable(self) -> bool:
        return any(self._input.ipoll(0))

    def writable(self) -> bool:
        if self._stalled:
            self._stalled = not self.readable()
        return not self._stalled and any(self._output.ipoll(0))

    def read(self) -> bytes:
        return sys.stdin.buffer.read(1)

    def write(self, data: bytes) -> int:
        ready, write, began = self._output.ipoll, sys.stdout.buffer.write, ticks_ms()
        count, end = 0, len(data) if self.writable() else 0
        while count < end and any(ready(0)):
            write(data[count : count + 1])
            count += 1
            if not chip and ticks_diff(ticks_ms(), began) > _SLOW_MS:
                self._stalled, end = True, 0
                while self.readable():
                    self.read()
        return count
