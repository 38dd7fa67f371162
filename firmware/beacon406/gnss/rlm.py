"""Galileo return-link messages, as receivers pass them on: an NMEA RLM sentence or a UBX-RXM-RLM frame."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_UBX_RXM_RLM = b"\xb5\x62\x02\x59"
_SHORT_FRAME_BYTES = 24
_LONG_FRAME_BYTES = 36
_UBX_FRAMING_BYTES = 8

# u-blox's configuration messages, and the payloads that are sent in them
_CFG_MSG = 0x01
_CFG_RST = 0x04
_CFG_CFG = 0x09
_CFG_GNSS = 0x3E
_CFG_VALSET = 0x8A
_RXM_RLM_ON = b"\x02\x59\x01"
_SET_IN_RAM_AND_BACKUP = b"\x00\x03\x00\x00"
_MSGOUT_RXM_RLM_UART1_ON = b"\x5f\x02\x91\x20\x01"
_SIGNAL_GAL_AND_E1_ON = b"\x21\x00\x31\x10\x01\x07\x00\x31\x10\x01"
_GALILEO_E1_ON_4_TO_8_CHANNELS = b"\x00\x20\x20\x01\x02\x04\x08\x00\x01\x00\x01\x00"
_SAVE_ALL_IN_BACKUP = b"\x00\x00\x00\x00\x1f\x1f\x00\x00\x00\x00\x00\x00\x01"
_HOT_HARDWARE_RESET = b"\x00\x00\x00\x00"
_ACK_OF_CFG_GNSS = b"\xb5\x62\x05\x01\x02\x00\x06\x3e"

# Message codes, and how a Type-1 acknowledgement's parameters begin (Galileo OS SIS ICD)
_ACKNOWLEDGEMENT = 0x1
_TEST = 0xF
_TYPE_1 = 0b10


def ubx_checksum(body: bytes) -> bytes:
    a = b = 0
    for byte in body:
        a += byte
        b += a
    return bytes((a & 0xFF, b & 0xFF))


def _ubx_cfg(message_id: int, payload: bytes) -> bytes:
    body = bytes((0x06, message_id, len(payload), 0)) + payload
    return b"\xb5\x62" + body + ubx_checksum(body)


class RlmReader:
    """Calls `on_acknowledged` for each Type-1 or test RLM that carries `hex_id` (T.001 4.5.7.3)."""

    def __init__(self, hex_id: str, on_acknowledged: "Callable[[], object]") -> None:
        self.received: int | None = None  # the last such message's code and first 16 bits of parameters
        self._hex_id = hex_id.encode()
        self._on_acknowledged = on_acknowledged
        self._tail = b""
        self._must_restart = False

    def enabling(self, command_set: str) -> list[bytes]:
        """The commands that switch on Galileo and its return-link messages, if the receiver has them."""
        self._must_restart = False
        if command_set != "ublox":
            return [b"$PAIR154,1*27\r\n"] if command_set == "lc76g" else []
        return [  # each generation refuses the other's
            _ubx_cfg(_CFG_VALSET, _SET_IN_RAM_AND_BACKUP + _MSGOUT_RXM_RLM_UART1_ON),  # M9, M10
            _ubx_cfg(_CFG_MSG, _RXM_RLM_ON),  # M8
            _ubx_cfg(_CFG_VALSET, _SET_IN_RAM_AND_BACKUP + _SIGNAL_GAL_AND_E1_ON),
            _ubx_cfg(_CFG_GNSS, _GALILEO_E1_ON_4_TO_8_CHANNELS),
        ]

    def finishing(self) -> list[bytes]:
        """At least 0.5 s later. An M8's manual asks for a reset after Galileo is switched on."""
        if not self._must_restart:
            return []
        return [_ubx_cfg(_CFG_CFG, _SAVE_ALL_IN_BACKUP), _ubx_cfg(_CFG_RST, _HOT_HARDWARE_RESET)]

    def sentence(self, parts: list[bytes]) -> None:
        """Take the fields of a sentence with a good checksum: ID, time, message code, parameters."""
        if len(parts[3]) == 1 and len(parts[4]) in (4, 24):
            self._message(parts[1].upper(), int(parts[3].decode(), 16), int(parts[4][:4].decode(), 16))

    def feed(self, data: bytes) -> None:
        """Take the receiver's raw bytes. Other frames are not followed, so a false length can hide nothing."""
        if self._tail:
            data, self._tail = self._tail + data, b""
        start = data.find(b"\xb5")
        while start >= 0:
            frame = data[start : start + _LONG_FRAME_BYTES]
            if frame.startswith(_ACK_OF_CFG_GNSS):
                self._must_restart = True
            elif frame.startswith(_UBX_RXM_RLM) or _UBX_RXM_RLM.startswith(frame):
                size = _LONG_FRAME_BYTES if frame[4:6] == b"\x1c\x00" else _SHORT_FRAME_BYTES
                if len(frame) < size:
                    self._tail = self._tail or frame
                elif frame[4] == size - _UBX_FRAMING_BYTES and frame.startswith(
                    ubx_checksum(frame[2 : size - 2]), size - 2
                ):
                    hex_id = b"".join([b"%02X" % byte for byte in frame[10:18]])  # most significant byte first
                    self._tail = b""
                    self._message(hex_id[1:], frame[18], frame[19] << 8 | frame[20])
            start = data.find(b"\xb5", start + 1)

    def _message(self, hex_id: bytes, code: int, first_parameters: int) -> None:
        type_1 = code == _ACKNOWLEDGEMENT and first_parameters >> 14 == _TYPE_1
        if hex_id == self._hex_id and (type_1 or code == _TEST):
            self.received = code << 16 | first_parameters
            self._on_acknowledged()
