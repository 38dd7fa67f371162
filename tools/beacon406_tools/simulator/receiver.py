"""A simulated internal receiver: it boots, talks at one baud rate, remembers, and obeys its maker's commands."""

import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from beacon406.position import Position

from . import sentences
from .sentences import sentence
from .sky import NO_FIX, Device

_RESTART_MS = 1000
_MTK_STARTED = sentence("PMTK011,MTKGPS") + sentence("PMTK010,001")
_CFG, _MSG, _RST, _SAVE, _GNSS, _VALSET = 0x06, 0x01, 0x04, 0x09, 0x3E, 0x8A
_KEY_RLM_UART1, _KEY_GALILEO = 0x2091025F, 0x10310021


@dataclass(frozen=True)
class Model:
    """A receiver as it is sold. `ubx` is the configuration messages that it takes."""

    command_set: str
    baud: int
    galileo: bool = False
    ubx: tuple[int, ...] = ()


MODELS = {
    "m8": Model("ublox", 9600, False, (_MSG, _SAVE, _GNSS)),
    "m9": Model("ublox", 38_400, True, (_MSG, _SAVE, _GNSS, _VALSET)),
    "m10": Model("ublox", 9600, True, (_SAVE, _VALSET)),
    "mtk": Model("mtk", 9600),
    "atgm336h": Model("atgm336h", 9600),
    "lc76g": Model("lc76g", 115_200, True),
}
BAUD_RATES = ("1200", "2400", "4800", "9600", "19200", "38400", "57600", "115200", "230400")
# The scenario's inputs that `configure` takes
SETTINGS = ("model", "baud", "boot", "galileo", "remembers")


def ubx(message_class: int, message_id: int, payload: bytes) -> bytes:
    body = struct.pack("<BBH", message_class, message_id, len(payload)) + payload
    return b"\xb5\x62" + body + bytes((sum(body) % 256, sum(accumulate(body)) % 256))


class SimulatedReceiver(Device):
    """Until a scenario says otherwise it is ideal: it keeps up with any baud rate, restarts in no time, acknowledges
    the cold start of `command_set`, and passes on every return-link message."""

    def __init__(self, seed: int, log: Callable[[], Iterator[bytes]] | None, command_set: str, port_baud: int) -> None:
        super().__init__(seed, log)
        self.port_baud = self._boot_baud = port_baud  # the board's end of the line
        self.cold_starts = 0  # that it obeyed
        self._command_set = command_set
        self._model: Model | None = None
        self._baud: int | None = None
        self._boot_ms = self._ready_ms = 0
        self._remembered: Position | None = None
        self._galileo_at_power_on: bool | None = None  # None for the ideal receiver
        self._galileo = self._passes_rlm = self._galileo_asked = self._saved = self._restarted = False
        self._answers = b""  # they go out before whatever it sends next

    def configure(self, name: str, value: Any) -> None:
        match name:
            case "model":
                self._model = model = MODELS[value]
                self._command_set, self._baud = model.command_set, model.baud
                self._galileo = self._galileo_at_power_on = model.galileo
            case "baud":
                self._baud = value
            case "boot":
                self._boot_ms, self._ready_ms = value, self._started_ms + value
            case "galileo":
                self._galileo = self._galileo_at_power_on = value == "on"
            case "remembers":
                self._remembered = value

    def reset_port(self) -> None:
        self.port_baud = self._boot_baud

    def power(self, now_ms: int, on: bool) -> None:
        super().power(now_ms, on)
        self._ready_ms = now_ms + self._boot_ms
        self._galileo = bool(self._galileo_at_power_on)
        self._passes_rlm = self._galileo_asked = self._saved = self._restarted = False
        self._answers = _MTK_STARTED if self._command_set == "mtk" else b""
        if self._answers and self.behaviour == "normal" and not self._boot_ms:
            self.send(b"")

    def send(self, data: bytes) -> None:
        if self._answers and self.behaviour != "garbage":
            data, self._answers = self._answers + data, b""
        if self._baud and self._baud != self.port_baud:
            # A UART drops a break, and that is all that it makes of a sender ten times as slow.
            count = len(data) * self.port_baud // self._baud if self.port_baud < 10 * self._baud else 0
            data = self._random.randbytes(count)
        Device.send(self, data)

    def emit(self, now_ms: int) -> None:
        if now_ms < self._ready_ms:
            self.next_epoch_ms = now_ms + 1000
        else:
            Device.emit(self, now_ms)

    def return_link(self, now_ms: int, hex_id: str, test: bool) -> None:
        if self._galileo_at_power_on is None:
            super().return_link(now_ms, hex_id, test)
        elif self._galileo and self._passes_rlm and now_ms >= self._ready_ms:
            if self._command_set == "ublox":  # UBX-RXM-RLM, short
                message = bytes.fromhex(f"00010B000{hex_id}{'0F0000' if test else '018000'}00")
                self.send(ubx(0x02, 0x59, message))
            else:
                super().return_link(now_ms, hex_id, test)

    def command(self, now_ms: int, data: bytes) -> None:
        if self.next_epoch_ms is None or now_ms < self._ready_ms or self._baud not in (None, self.port_baud):
            return
        maker = self._command_set
        if maker == "ublox" and len(data) > 8 and data == ubx(_CFG, data[3], data[6:-2]):
            self._configure_ublox(now_ms, data[3], data[6:-2])
        elif maker == "mtk" and data == sentence("PMTK103"):
            self._cold_start(now_ms, _MTK_STARTED)
        elif maker == "atgm336h" and data == sentence("PCAS10,2"):
            self._cold_start(now_ms, b"")
        elif maker == "lc76g" and data == sentence("PAIR006"):
            self._cold_start(now_ms, sentence("PAIR001,006,0"))
        elif maker == "lc76g" and data == sentence("PAIR154,1"):
            self._passes_rlm = True
            self._answers += sentence("PAIR001,154,0")

    def _configure_ublox(self, now_ms: int, message: int, payload: bytes) -> None:
        acknowledgement = ubx(0x05, 0x01, bytes((_CFG, message)))
        if message == _RST:
            if payload[:2] == b"\xff\xff":
                self._cold_start(now_ms, b"" if self._model else acknowledgement)
            if payload[2] == 0:  # a hardware reset, after which only saved settings hold
                self._ready_ms = now_ms + _RESTART_MS
                self._galileo = (self._galileo_asked and self._saved) or bool(self._galileo_at_power_on)
                self._passes_rlm &= self._saved
            return
        if message not in (self._model.ubx if self._model else (_VALSET,)):
            self._answers += ubx(0x05, 0x00, bytes((_CFG, message)))
            return
        self._answers += acknowledgement
        self._saved = message == _SAVE
        if message == _MSG:
            self._passes_rlm |= payload == b"\x02\x59\x01"
        elif message == _GNSS:
            self._galileo_asked = any(
                system == 2 and flags & 1 for system, flags in struct.iter_unpack("<B3xI", payload[4:])
            )
        elif message == _VALSET:
            values = dict(struct.iter_unpack("<IB", payload[4:]))
            self._passes_rlm |= bool(values.get(_KEY_RLM_UART1))
            self._galileo |= bool(values.get(_KEY_GALILEO))

    def _cold_start(self, now_ms: int, answer: bytes) -> None:
        self.cold_starts += 1
        self._remembered = None
        self._answers += answer
        self._restarted = bool(self._model) or not answer
        if self._model:
            self._started_ms, self._ready_ms = now_ms, now_ms + _RESTART_MS

    def _epoch(self, now_ms: int) -> bytes:
        if self._restarted:
            self._restarted = False
            return NO_FIX
        if self._remembered:
            return sentences.epoch(self._remembered, self.utc_ms(now_ms), self.hdop)
        return Device._epoch(self, now_ms)
