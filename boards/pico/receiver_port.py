"""The generic port, with fewer wakings: the UART's FIFO collects the bytes of each nap."""

from machine import mem32
from micropython import const

from ..generic.receiver_port import ReceiverPort

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_UART0_IMSC = const(0x40034038)  # RP2040 datasheet 4.2.8
_UART_BYTES = const(0x4000)
_SET = const(0x2000)
_CLEAR = const(0x3000)
_RXIM_AND_RTIM = const(0x50)
_NAP_BITS = const(260)  # 26 of the FIFO's 32 bytes
_FASTEST_BAUD = const(19_200)  # beyond it the FIFO leaves too little time


class FifoPort(ReceiverPort):
    buffer_bytes = 1280

    def gather(self, ms: int, disturbed: "Callable[[], int]") -> None:
        if self._baud > _FASTEST_BAUD:
            super().gather(ms, disturbed)
            return
        self._nap_ms = min(self._nap_ms, 1000 * _NAP_BITS // self._baud)
        mask = _UART0_IMSC + self._number * _UART_BYTES
        mem32[mask + _CLEAR] = _RXIM_AND_RTIM
        try:
            super().gather(ms, disturbed)
        finally:
            mem32[mask + _SET] = _RXIM_AND_RTIM
