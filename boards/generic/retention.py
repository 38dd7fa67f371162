"""Where an ESP32 and a pyboard keep the words that outlive a reset. Other ports keep none."""

import struct
import sys

import machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..machine_api.board import Board

_WORDS = 6


def fit(board: "Board") -> None:
    """Give `board` its `retain` and `retained`, if the port has the memory."""
    if sys.platform == "esp32":
        rtc = machine.RTC()
        words = bytearray((rtc.memory() + bytes(4 * _WORDS))[: 4 * _WORDS])  # pyright: ignore

        def retain(index: int, word: int) -> None:
            struct.pack_into("<I", words, 4 * index, word)
            rtc.memory(words)  # pyright: ignore

        board.retain = retain
        board.retained = lambda index: struct.unpack_from("<I", words, 4 * index)[0]
    elif sys.platform == "pyboard":
        stm = __import__("stm")
        if hasattr(stm, "RTC_BKP0R"):
            board.keep_words_at([stm.RTC + stm.RTC_BKP0R + 4 * index for index in range(_WORDS)])
