"""CircuitPython's USB serial port, as the console wants it: no call waits."""

import supervisor
import usb_cdc

from .registers import chip, write

_BUFFER_BYTES = 64  # the least that any build's transmit buffer holds


class UsbPort:
    def __init__(self) -> None:
        assert usb_cdc.console
        self._serial = usb_cdc.console
        self._serial.timeout = self._serial.write_timeout = 0
        self.ticks_ms = supervisor.ticks_ms
        self._in_line = self._line_was_cut = False
        if chip:  # a host that sleeps then looks like one that does not read, and its lines are kept for it
            write(chip.USB_INTE + chip.REG_ALIAS_CLR_BITS, 1 << chip.DEV_SUSPEND_LSB)

    def readable(self) -> bool:
        return self._serial.connected and self._serial.in_waiting > 0

    def writable(self) -> bool:
        return not self._serial.connected or self._serial.out_waiting < _BUFFER_BYTES

    def read(self) -> bytes:
        return self._serial.read(1) or b""

    def write(self, data: bytes) -> int:
        """While the port is closed `data` is dropped. A line that this cut short is ended before the next."""
        if not self._serial.connected:
            self._line_was_cut |= self._in_line
            return len(data)
        if self._line_was_cut:
            self._line_was_cut = self._in_line = not self._serial.write(b"\n")
            return 0
        count = self._serial.write(data) or 0
        if count:
            self._in_line = data[count - 1 : count] != b"\n"
        return count
