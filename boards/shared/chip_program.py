"""The PIO program that plays a second-generation burst (T.018 2.2.3, 2.3.3), for both runtimes.

`out` drives CHIP_I, `set` CHIP_Q and side-set TX_ENABLE, so they may be any three pins. The words are those of
`beacon406.sgb.spreading`; both registers shift left, with autopull at 16 bits. The program counts the chips itself,
so TX_ENABLE falls without the CPU.
"""

from array import array

_CYCLES_PER_SECOND = 6 * 38_400
PROGRAM = array(
    "H",
    (
        0x80A0,  # 0  pull block          side 0
        0xE032,  # 1  set x, 18           side 0   38,400 is 10010 11000 000000
        0xA0C1,  # 2  mov isr, x          side 0
        0xE038,  # 3  set x, 24           side 0
        0x4025,  # 4  in x, 5             side 0
        0x4066,  # 5  in null, 6          side 0
        0xA046,  # 6  mov y, isr          side 0
        0x0088,  # 7  jmp y-- 8           side 0
        0x7001,  # 8  out pins, 1         side 1   a chip of I
        0x7021,  # 9  out x, 1            side 1
        0x102D,  # 10 jmp !x 13           side 1
        0xF001,  # 11 set pins, 1         side 1   a chip of Q, three cycles later
        0x100E,  # 12 jmp 14              side 1
        0xF100,  # 13 set pins, 0 [1]     side 1
        0x1088,  # 14 jmp y-- 8           side 1
        0xB203,  # 15 mov pins, null [2]  side 1   I ends
        0xE000,  # 16 set pins, 0         side 0   and Q, half a chip later
    ),
)


def clock_hz(system_hz: int, transmitter: dict, runtime_rounds_up: bool) -> int:
    """The frequency to ask for, so that the machine gets the divider nearest to the true chip rate.

    The divider has steps of 1/256, which is 7.2 ppm at 125 MHz. MicroPython rounds it down and CircuitPython up.
    """
    true_hz = system_hz + system_hz * transmitter.get("crystal_trim_ppm", 0) // 1_000_000
    steps = (256 * true_hz + _CYCLES_PER_SECOND // 2) // _CYCLES_PER_SECOND
    return (256 * system_hz + (steps - 1 if runtime_rounds_up else 0)) // steps
