"""A UART that NMEA arrives on. It hands over an epoch's sentences in one batch, since each batch wakes the loop."""

import sys
from time import ticks_diff

from machine import UART, Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from select import poll

QUIET_MS = 100  # this long without a byte ends a batch
_LARGEST_READ = 1024
_PYBOARD_UARTS = "X10 X4 Y10 X2 - Y2"  # the RX pins of UART 1 to 6


class ReceiverPort:
    """Closed until it is needed, so an unpowered receiver is not fed through its RX pin and leaves no stale bytes."""

    def __init__(self, port: int, tx: int | str | None, rx: int | str, baud: int, arrivals: "poll") -> None:
        self._port, self._tx, self._rx, self._baud = port, tx, rx, baud
        self._arrivals = arrivals
        self._uart = None
        self._grew_at = 0
        self.waiting = 0  # bytes, when `has_batch` last looked

    def open(self) -> UART:
        if not self._uart:
            # Room for a second at 9600 baud, or for several epochs of a faster receiver.
            buffer = 1280 if self._baud <= 9600 else 4096
            rx = self._rx
            if sys.platform == "pyboard":
                self._uart = UART(_PYBOARD_UARTS.split().index(str(rx)) + 1, self._baud, rxbuf=buffer)
            else:
                number = (int(rx) + 4) >> 3 & 1 if sys.platform == "rp2" else self._port + 1
                wires = {"rx": Pin(rx, Pin.IN, Pin.PULL_UP)}
                if self._tx is not None:
                    wires["tx"] = Pin(self._tx)
                self._uart = UART(number, self._baud, rxbuf=buffer, **wires)
            self._arrivals.register(self._uart, 1)
        return self._uart

    def close(self) -> None:
        uart, self._uart, self.waiting = self._uart, None, 0
        if uart:
            self._arrivals.unregister(uart)
            uart.deinit()
            Pin(self._rx, Pin.IN, Pin.PULL_DOWN)
            if self._tx is not None:
                Pin(self._tx, Pin.IN, Pin.PULL_DOWN)

    def has_batch(self, now: int) -> bool:
        count = self._uart.any() if self._uart else 0
        if count != self.waiting:
            self.waiting, self._grew_at = count, now
        return count >= _LARGEST_READ or (count > 0 and ticks_diff(now, self._grew_at) >= QUIET_MS)

    def read(self, now: int) -> bytes | None:
        if not (self._uart and self.has_batch(now)):
            return None
        count = min(self.waiting, _LARGEST_READ)  # asked for more, the UART would spin until its time-out
        self.waiting -= count
        return self._uart.read(count)
