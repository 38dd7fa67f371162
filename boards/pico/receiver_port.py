"""A receiver's port with fewer wakings: the UART's FIFO collects the bytes of each nap."""

from machine import mem32

from ..machine_api import chip
from ..machine_api.receiver_port import ReceiverPort

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_NAP_BITS = 290  # 29 of the FIFO's 32 bytes
_FASTEST_BAUD = 19_200  # beyond it the FIFO leaves too little time


class FifoPort(ReceiverPort):
    buffer_bytes = 1280

    def set_baud(self, baud: int) -> None:
        super().set_baud(baud)
        imsc = chip.UART1_UARTIMSC if self._number else chip.UART0_UARTIMSC
        self._mask, self._unmask = imsc + chip.REG_ALIAS_CLR_BITS, imsc + chip.REG_ALIAS_SET_BITS  # big integers
        self._interrupts = 1 << chip.RXIM_LSB | 1 << chip.RTIM_LSB if baud <= _FASTEST_BAUD else 0
        self.nap_ms = min(ReceiverPort.nap_ms, 1000 * _NAP_BITS // baud) if self._interrupts else ReceiverPort.nap_ms

    def gather(self, ms: int, disturbed: "Callable[[], int]") -> None:
        try:
            mem32[self._mask] = self._interrupts
            ReceiverPort.gather(self, ms, disturbed)
        finally:
            mem32[self._unmask] = self._interrupts
