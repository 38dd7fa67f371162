"""A UART that NMEA arrives on. It hands over an epoch's sentences in one batch, since each batch wakes the loop."""

import sys
from time import sleep_ms

from machine import UART, Pin
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from select import poll

_QUIET_MS = const(55)  # this long without a byte ends a batch
_LARGEST_READ = const(1024)


class ReceiverPort:
    """Closed until it is needed, so an unpowered receiver is not fed through its RX pin and leaves no stale bytes."""

    buffer_bytes = 2048  # up to 9600 baud: a batch, and what arrives while a burst has the CPU

    def __init__(self, port: int, tx: int | str, rx: int | str, baud: int, arrivals: "poll") -> None:
        self._tx, self._rx, self._baud = tx, rx, baud
        self._arrivals = arrivals
        if sys.platform == "pyboard":
            self._number = ("X10", "X4", "Y10", "X2", None, "Y2").index(str(rx)) + 1
        else:
            self._number = (int(rx) + 4) >> 3 & 1 if sys.platform == "rp2" else port + 1
        self._nap_ms = 40
        self._quiet_ms = 0
        self.uart: UART | None = None
        self.has_batch = False

    def open(self) -> UART:
        if not self.uart:
            options: dict = {"rxbuf": self.buffer_bytes if self._baud <= 9600 else 4096}
            if sys.platform != "pyboard":  # whose UARTs have fixed pins
                options.update(tx=Pin(self._tx), rx=Pin(self._rx, Pin.IN, Pin.PULL_UP))
            self.uart = UART(self._number, self._baud, **options)
            self._arrivals.register(self.uart, 1)
        return self.uart

    def close(self) -> None:
        uart, self.uart, self.has_batch = self.uart, None, False
        if uart:
            self._arrivals.unregister(uart)
            uart.deinit()
            Pin(self._rx, Pin.IN, Pin.PULL_DOWN)
            Pin(self._tx, Pin.IN, Pin.PULL_DOWN)

    def gather(self, ms: int, disturbed: "Callable[[], int]") -> None:
        """Nap while bytes arrive: until there is a batch, for at most `ms`, or until `disturbed`."""
        count, nap_ms, quiet_ms = self.open().any, self._nap_ms, self._quiet_ms
        waiting = count()
        while ms > 0 and waiting < _LARGEST_READ and quiet_ms < _QUIET_MS and not disturbed():
            if nap_ms > ms:
                nap_ms = ms
            sleep_ms(nap_ms)
            ms -= nap_ms
            before, waiting = waiting, count()
            quiet_ms = quiet_ms + nap_ms if waiting == before else 0
        self._quiet_ms = quiet_ms
        self.has_batch = waiting >= _LARGEST_READ or quiet_ms >= _QUIET_MS

    def read(self) -> bytes | None:
        """A batch, or whatever has piled up while nobody gathered."""
        uart = self.uart or self.open()
        count = uart.any()
        if not self.has_batch and count < _LARGEST_READ:
            return None
        self.has_batch, self._quiet_ms = False, 0
        return uart.read(min(count, _LARGEST_READ))  # asked for more, the UART would spin until its time-out
