"""Just enough of MicroPython's `rp2` and `machine` to run a PIO modulator on rp2040py's PIO block, with no UF2.

Encodings and registers are those of the RP2040 datasheet, 3.4 and 3.7.
"""

from types import FunctionType, SimpleNamespace

from rp2040py.simulator import Simulator

_CTRL, _FLEVEL, _TXF0, _INSTR_MEM0 = 0x50200000, 0x5020000C, 0x50200010, 0x50200048
_CLKDIV, _EXECCTRL, _SHIFTCTRL, _INSTR, _PINCTRL = 0x502000C8, 0x502000CC, 0x502000D0, 0x502000D8, 0x502000DC
_GPIO0_CTRL, _GPIO_OUT_CLR, _GPIO_OE_SET = 0x40014004, 0xD0000018, 0xD0000024
_SIO, _PIO0 = 5, 6
_SYSTEM_HZ = 125_000_000
_OPERANDS = {"pins": 0, "x": 1, "y": 2, "null": 3, "isr": 6, "osr": 7, "not_x": 1, "x_dec": 2, "y_dec": 4}


class _Instruction:
    """With one side-set bit that is not optional."""

    def __init__(self, word, target=None):
        self.word, self.target = word, target

    def side(self, level):
        self.word |= level << 12
        return self

    def __getitem__(self, delay):
        assert 0 <= delay < 16
        self.word |= delay << 8
        return self


def assemble(function):
    program, labels = [], {}

    def emit(opcode, high, low, target=None):
        program.append(_Instruction(opcode << 13 | high << 5 | low & 31, target))
        return program[-1]

    words = {
        "jmp": lambda *arguments: emit(0, arguments[0] if len(arguments) > 1 else 0, 0, arguments[-1]),
        "out": lambda destination, count: emit(3, destination, count),
        "mov": lambda destination, source: emit(5, destination, source),
        "nop": lambda: emit(5, 2, 2),
        "set": lambda destination, value: emit(7, destination, value),
        "invert": lambda source: source | 8,
        "label": lambda name: labels.update({name: len(program)}),
    }
    FunctionType(function.__code__, words | _OPERANDS)()
    return [instruction.word | (labels[instruction.target] if instruction.target else 0) for instruction in program]


class BareChip:
    """Stands in for state machine 0 and for `mem32`; `modules` goes in `sys.modules`. No CPU is emulated."""

    def __init__(self):
        self._mcu = Simulator().rp2040
        self._cycles = 0
        chip = self

        class Pin:
            OUT = PULL_DOWN = None

            def __init__(self, number):
                self.number = number

            def init(self, *_, value):
                assert value == 0
                chip[_GPIO_OUT_CLR] = chip[_GPIO_OE_SET] = 1 << self.number
                chip[_GPIO0_CTRL + 8 * self.number] = _SIO

        self.modules = {
            "machine": SimpleNamespace(Pin=Pin, mem32=self),
            "micropython": SimpleNamespace(const=int),
            "rp2": SimpleNamespace(
                PIO=SimpleNamespace(OUT_LOW=None),
                StateMachine=lambda _: self,
                asm_pio=lambda autopull, **_: lambda function: (assemble(function), autopull),
            ),
        }

    def __getitem__(self, address):
        return self._mcu.read_uint32(address)

    def __setitem__(self, address, value):
        self._mcu.write_uint32(address, value)
        self._mcu.pio[0].check_changed_pins()

    def trace(self, pin):
        edges = []

        def record(state, previous):
            if 1 in (state, previous):
                edges.append((self._cycles / _SYSTEM_HZ, int(state == 1)))

        self._mcu.gpio[pin].add_listener(record)
        return edges

    def run(self, seconds):
        pio, end = self._mcu.pio[0], self._cycles + round(seconds * _SYSTEM_HZ)
        while self._cycles < end:
            cycles = min(end - self._cycles, max(1, (pio.next_due_fp - pio.cycle_fp + 255) >> 8))
            self._cycles += cycles
            pio.advance(cycles)

    def ticks_us(self):
        self.run(10e-6)
        return self._cycles * 1_000_000 // _SYSTEM_HZ

    def init(self, program, freq, sideset_base, out_base, set_base):
        words, autopull = program
        self.active(0)
        for index, word in enumerate(words):
            self[_INSTR_MEM0 + 4 * index] = word
        self[_CLKDIV] = _SYSTEM_HZ * 256 // freq << 8
        self[_EXECCTRL] = len(words) - 1 << 12
        self[_SHIFTCTRL] = autopull << 17
        for pin in sideset_base, out_base, set_base:
            self[_PINCTRL] = 1 << 26 | pin.number << 5
            self.exec(0xE000)  # set pins, 0
            self.exec(0xE081)  # set pindirs, 1
            self[_GPIO0_CTRL + 8 * pin.number] = _PIO0
        counts = 1 << 29 | 1 << 26 | 1 << 20
        self[_PINCTRL] = counts | sideset_base.number << 10 | set_base.number << 5 | out_base.number

    def active(self, on):
        self[_CTRL] = on

    def restart(self):
        self[_CTRL] |= 0x10
        self.exec(0)

    def exec(self, word):
        self[_INSTR] = word

    def tx_fifo(self):
        return self[_FLEVEL] & 15

    def put(self, words):
        for word in words:
            waited_us = self.ticks_us() + 10_000
            while self.tx_fifo() == 4:
                assert self.ticks_us() < waited_us, "the FIFO stays full"
            self[_TXF0] = word
