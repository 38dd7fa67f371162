"""PHASE_POS and PHASE_NEG from PIO. Side-set drives one and `set` the other, so any two pins change together."""

from array import array

import rp2pio

from .modulator import Modulator

_CLOCK_HZ = 200_000  # 250 cycles a half-bit, and a whole divider of 125 and of 150 MHz
_CARRIER_LOOPS = 3998  # 160 ms is 32,000 cycles: 4 + 8 * 3999 + 4
_PROGRAM = array(
    "H",
    (
        0x80A0,  # 0  pull block
        0x6020,  # 1  out x, 32
        0x80A0,  # 2  pull block
        0x6050,  # 3  out y, 16               the number of bits, less one
        0xA30B,  # 4  mov pins, ~null [3]     TX_ENABLE rises
        0x0745,  # 5  jmp x-- 5 [7]
        0x00EF,  # 6  jmp !osre 15            each bit
        0x80A0,  # 7  pull block
        0x6021,  # 8  out x, 1
        0x0030,  # 9  jmp !x 16
        0xF800,  # 10 set pins, 0 side 1      a one: +1.1 rad
        0xE03E,  # 11 set x, 30
        0x074C,  # 12 jmp x-- 12 [7]
        0xF001,  # 13 set pins, 1 side 0      then -1.1 rad
        0x0014,  # 14 jmp 20
        0x0008,  # 15 jmp 8                   takes as long as the pull
        0xF001,  # 16 set pins, 1 side 0      a zero: -1.1 rad
        0xE03E,  # 17 set x, 30
        0x0752,  # 18 jmp x-- 18 [7]
        0xF900,  # 19 set pins, 0 side 1 [1]  then +1.1 rad
        0xE23D,  # 20 set x, 29 [2]
        0x0755,  # 21 jmp x-- 21 [7]
        0x0086,  # 22 jmp y-- 6
        0xA242,  # 23 nop [2]
        0xE000,  # 24 set pins, 0             a cycle early, rather than outlast TX_ENABLE
        0xB003,  # 25 mov pins, null side 0
    ),
)


class GpioModulator(Modulator):
    def __init__(self, wired: dict) -> None:
        machine = rp2pio.StateMachine(
            _PROGRAM,
            _CLOCK_HZ,
            first_out_pin=wired["tx_enable"],
            first_sideset_pin=wired["phase_pos"],
            first_set_pin=wired["phase_neg"],
            sideset_enable=True,
            out_shift_right=False,
        )
        super().__init__(machine, wired["tx_enable"])
        self._bytes = bytearray(_CARRIER_LOOPS.to_bytes(4, "big") + bytes(20))
        self._words = memoryview(self._bytes).cast("I")

    def transmit(self, frame: bytearray) -> None:
        self.cut()
        self._bytes[5] = 8 * len(frame) - 1
        self._bytes[6 : 6 + len(frame)] = frame
        self._play(self._words[: (6 + len(frame)) // 4], swap=True)
