"""The generic port, with fewer wakings: the UART's FIFO collects the bytes of each nap."""

from machine import mem32
from micropython import const

from ..machine_api.receiver_port import ReceiverPort

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from select import poll

_UART0_IMSC = const(0x40034038)  # RP2040 datasheet 4.2.8
_UART_BYTES = const(0x4000)
_SET = const(0x2000)
_CLEAR = const(0x3000)
_RXIM_AND_RTIM = const(0x50)
_NAP_BITS = const(290)  # 29 of the FIFO's 32 bytes
_FASTEST_BAUD = const(19_200)  # beyond it the FIFO leaves too little time


class FifoPort(ReceiverPort):
    buffer_bytes = 1280

    def __init__(self, port: int, tx: int | str, rx: int | str, baud: int, arrivals: "poll") -> None:
        super().__init__(port, tx, rx, baud, arrivals)
        imsc = _UART0_IMSC + self._number * _UART_BYTES
        self._mask, self._unmask = imsc + _CLEAR, imsc + _SET  # big integers, so they are made once
        if baud <= _FASTEST_BAUD:
            self._nap_ms = min(self._nap_ms, 1000 * _NAP_BITS // baud)

    def gather(self, ms: int, disturbed: "Callable[[], int]") -> None:
        try:
            if self._baud <= _FASTEST_BAUD:
                mem32[self._mask] = _RXIM_AND_RTIM
            ReceiverPort.gather(self, ms, disturbed)
        finally:
            mem32[self._unmask] = _RXIM_AND_RTIM
