"""Galileo return-link messages, as receivers pass them on: an NMEA RLM sentence or a UBX-RXM-RLM frame."""

from .commands import ubx_checksum

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_UBX_RXM_RLM = b"\xb5\x62\x02\x59"
_ACKNOWLEDGEMENT, _TEST = 0x1, 0xF


class RlmReader:
    """Calls `on_acknowledged` for each Type-1 or test RLM that carries `hex_id` (T.001 4.5.7.3)."""

    def __init__(self, hex_id: str, on_acknowledged: "Callable[[], object]") -> None:
        self._hex_id = hex_id.encode()
        self._on_acknowledged = on_acknowledged
        self._tail = b""

    def sentence(self, parts: list[bytes]) -> None:
        """Take the fields of a sentence with a good checksum: ID, time, message code, parameters."""
        if len(parts[3]) == 1 and len(parts[4]) in (4, 24):
            self._message(parts[1].upper(), int(parts[3].decode(), 16), int(parts[4][:2].decode(), 16))

    def feed(self, data: bytes) -> None:
        """Take the receiver's raw bytes. Other frames are not followed, so a false length can hide nothing."""
        if self._tail:
            data, self._tail = self._tail + data, b""
        start = data.find(b"\xb5")
        while start >= 0:
            frame = data[start : start + 36]
            if frame.startswith(_UBX_RXM_RLM) or _UBX_RXM_RLM.startswith(frame):
                size = 36 if frame[4:6] == b"\x1c\x00" else 24
                if len(frame) < size:
                    self._tail = self._tail or frame
                elif frame[4] == size - 8 and frame[size - 2 : size] == ubx_checksum(frame[2 : size - 2]):
                    hex_id = b"".join([b"%02X" % byte for byte in frame[10:18]])  # most significant byte first
                    self._tail = b""
                    self._message(hex_id[1:], frame[18], frame[19])
            start = data.find(b"\xb5", start + 1)

    def _message(self, hex_id: bytes, code: int, first_parameters: int) -> None:
        type_1 = code == _ACKNOWLEDGEMENT and first_parameters >> 6 == 0b10
        if hex_id == self._hex_id and (type_1 or code == _TEST):
            self._on_acknowledged()
