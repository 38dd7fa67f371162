"""The receiver's UART. `busio.UART.write` waits for room, so commands go out one FIFO's worth at a time."""

import busio
import supervisor

from beacon406.ticks import elapsed_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from microcontroller import Pin

_FIFO_BYTES = 32
_READ_BYTES = 1024
_MAX_QUEUED = 1024
_NEARLY_FULL = 512


class Receiver:
    """With `mtk`, commands go through adafruit_gps. Its parser is not used: positions must stay integers."""

    def __init__(self, tx: "Pin | None", rx: "Pin", baud: int, mtk: bool = False) -> None:
        self._uart = busio.UART(tx, rx, baudrate=baud, timeout=0, receiver_buffer_size=_READ_BYTES)
        self.baud = baud
        self._sent_at = None
        self._queued = b""
        self._waiting = 0
        self._gps = None
        if mtk:
            import adafruit_gps

            self._gps = adafruit_gps.GPS(self)  # type: ignore[arg-type]

    def set_baud(self, baud: int) -> None:
        """What is waiting, to be read or to be sent, is dropped."""
        self._uart.baudrate = self.baud = baud
        self._uart.reset_input_buffer()
        self._queued = b""

    def command(self, command: bytes) -> None:
        if len(self._queued) < _MAX_QUEUED:
            if self._gps and command.startswith(b"$PMTK"):
                self._gps.send_command(command[1 : command.find(b"*")])
            else:
                self.write(command)
        self.send()

    def write(self, data: bytes) -> None:
        self._queued += data

    def send(self) -> None:
        if not self._queued and self._sent_at is None:
            return
        now = supervisor.ticks_ms()
        if self._sent_at is not None and elapsed_ms(now, self._sent_at) > _FIFO_BYTES * 10_000 // self.baud + 1:
            self._sent_at = None
        if self._queued and self._sent_at is None:
            self._uart.write(self._queued[:_FIFO_BYTES])
            self._queued, self._sent_at = self._queued[_FIFO_BYTES:], now

    def batch_ended(self) -> bool:
        """Whether bytes wait, and either none has come since the last call or the buffer is filling."""
        before, self._waiting = self._waiting, self._uart.in_waiting
        return self._waiting > 0 and (self._waiting == before or self._waiting >= _NEARLY_FULL)

    def read(self) -> bytes | None:
        self._waiting, waiting = 0, self._uart.in_waiting
        return self._uart.read(waiting) if waiting else None
