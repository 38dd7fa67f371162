"""PHASE_POS and PHASE_NEG from PIO. Side-set drives one and `set` the other, so any two pins change together."""

from array import array

import rp2pio

from .modulator import Modulator

_CLOCK_HZ = 200_000  # 250 cycles a half-bit, and a whole divider of 125 MHz
_CARRIER_LOOPS = 3998  # 160 ms is 32,000 cycles: 5 + 8 * 3999 + 3
_PROGRAM = array(
    "H",
    (
        0x80A0,  # 0  pull block
        0x6020,  # 1  out x, 32
        0x80A0,  # 2  pull block
        0x6050,  # 3  out y, 16             the number of bits, less one
        0xA40B,  # 4  mov pins, ~null [4]   TX_ENABLE rises
        0x0745,  # 5  jmp x-- 5 [7]
        0x80E0,  # 6  pull ifempty block    each bit
        0x6021,  # 7  out x, 1
        0x002E,  # 8  jmp !x 14
        0xF800,  # 9  set pins, 0 side 1    a one: +1.1 rad
        0xE03E,  # 10 set x, 30
        0x074B,  # 11 jmp x-- 11 [7]
        0xF001,  # 12 set pins, 1 side 0    then -1.1 rad
        0x0012,  # 13 jmp 18
        0xF001,  # 14 set pins, 1 side 0    a zero: -1.1 rad
        0xE03E,  # 15 set x, 30
        0x0750,  # 16 jmp x-- 16 [7]
        0xF900,  # 17 set pins, 0 side 1 [1]  then +1.1 rad
        0xE33D,  # 18 set x, 29 [3]
        0x0753,  # 19 jmp x-- 19 [7]
        0x0086,  # 20 jmp y-- 6
        0xA142,  # 21 nop [1]
        0xE000,  # 22 set pins, 0           a cycle early, rather than outlast TX_ENABLE
        0xB003,  # 23 mov pins, null side 0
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
