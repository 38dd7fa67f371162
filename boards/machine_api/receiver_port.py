"""A UART that NMEA arrives on. It hands over an epoch's sentences in one batch, since each batch wakes the loop."""

import sys
from time import sleep_ms

from machine import UART, Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from select import poll

_QUIET_MS = 55  # this long without a byte ends a batch
_LARGEST_READ = 1024


class ReceiverPort:
    """Closed until it is needed, so an unpowered receiver is not fed through its RX pin and leaves no stale bytes."""

    buffer_bytes = 2048  # up to 9600 baud: a batch, and what arrives while a burst has the CPU
    nap_ms = 40

    def __init__(self, port: int, tx: int | str, rx: int | str, baud: int, arrivals: "poll") -> None:
        self._tx, self._rx, self._arrivals = tx, rx, arrivals
        if sys.platform == "pyboard":
            self._number = ("X10", "X4", "Y10", "X2", None, "Y2").index(str(rx)) + 1
        else:
            self._number = (int(rx) + 4) >> 3 & 1 if sys.platform == "rp2" else port + 1
        self._quiet_ms = 0
        self.uart: UART | None = None
        self.has_batch = False
        self.set_baud(baud)
        self.open()  # pins that cannot be a UART's are refused now, not at every turn
        self.close()

    def set_baud(self, baud: int) -> None:
        """What is waiting, to be read or to be sent, is dropped."""
        self.baud = baud
        if self.uart:
            self._stop(self.uart)
            self.open()

    def open(self) -> UART:
        if not self.uart:
            options: dict = {"rxbuf": self.buffer_bytes if self.baud <= 9600 else 4096}
            if sys.platform != "pyboard":  # whose UARTs have fixed pins
                options.update(tx=Pin(self._tx), rx=Pin(self._rx, Pin.IN, Pin.PULL_UP))
            try:
                self.uart = UART(self._number, self.baud, **options)
            except MemoryError:  # a heap in pieces: part of each epoch is better than none
                options["rxbuf"] = _LARGEST_READ
                self.uart = UART(self._number, self.baud, **options)
            self._arrivals.register(self.uart, 1)
        return self.uart

    def close(self) -> None:
        if self.uart:
            self._stop(self.uart)
            Pin(self._rx, Pin.IN, Pin.PULL_DOWN)
            Pin(self._tx, Pin.IN, Pin.PULL_DOWN)

    def gather(self, ms: int, disturbed: "Callable[[], int]") -> None:
        """Nap while bytes arrive: until there is a batch, for at most `ms`, or until `disturbed`."""
        count, nap, nap_ms = self.open().any, sleep_ms, self.nap_ms
        waiting = count()
        while ms > 0 and waiting < _LARGEST_READ and self._quiet_ms < _QUIET_MS and not disturbed():
            if nap_ms > ms:
                nap_ms = ms
            began_with = waiting
            while True:  # thirty times a second, so it does no more than it must
                before = waiting
                nap(nap_ms)
                waiting = count()
                ms -= nap_ms
                if waiting == before or ms < nap_ms or waiting >= _LARGEST_READ or disturbed():
                    break
            if waiting != began_with:
                self._quiet_ms = 0
            if waiting == before:
                self._quiet_ms += nap_ms
        self.has_batch = waiting >= _LARGEST_READ or self._quiet_ms >= _QUIET_MS

    def read(self) -> bytes | None:
        """A batch, or whatever has piled up while nobody gathered."""
        uart = self.uart or self.open()
        count = uart.any()
        if not self.has_batch and count < _LARGEST_READ:
            return None
        self.has_batch, self._quiet_ms = False, 0
        return uart.read(min(count, _LARGEST_READ))  # asked for more, the UART would spin until its time-out

    def _stop(self, uart: UART) -> None:
        self.uart, self.has_batch = None, False
        self._arrivals.unregister(uart)
        if not uart.txdone():
            uart.init(self.baud)  # this empties the FIFO, which `deinit` would wait for
        uart.deinit()
