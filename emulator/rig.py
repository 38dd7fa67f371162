"""The built files on the emulated Pico, and a reading of its pins that owes nothing to the firmware."""

from bisect import bisect
from dataclasses import dataclass

import numpy as np
from scipy import signal

from beacon406_tools import config
from beacon406_tools.build import board_files

from .pico import Pico

HALF_BIT_S = 0.00125
LONG = bytes.fromhex("FFFE2F8C9DFE7018CCD0153323784FBEA8E5")
SHORT = bytes.fromhex("FFFE2F4C9EA000CC007CEA5A5A01")
SWITCHES = ("on", "test", "off", "water", "bracket", "g_switch", "avionics", "ground")
OUTPUTS = ("tx_enable", "phase_pos", "phase_neg", "phase_pwm", "homer_tone", "homer_enable", "gnss_power", "strobe")
OUTPUTS += ("status_led", "buzzer", "rls_led", "rlm_led")


@dataclass
class Burst:
    start_s: float
    length_s: float
    preamble_s: float
    frame: bytes
    edge_error_s: float  # the worst, against a perfect 400 bit/s from the burst's start


def level_at(edges, time_s):
    index = bisect(edges, (time_s, 2))
    return edges[index - 1][1] if index else 0


def spans(edges):
    """Each finished pulse, as (rise, fall)."""
    return [(rise, fall) for (rise, _), (fall, _) in zip(edges[::2], edges[1::2], strict=False)]


def _frame(signs):
    pairs = list(zip(signs[::2], signs[1::2], strict=True))
    assert set(pairs) <= {(1, -1), (-1, 1)}, "not biphase-L"
    return int("".join("1" if first > 0 else "0" for first, _ in pairs), 2).to_bytes(len(pairs) // 8)


def _half_bit_middles(start_s, end_s):
    return start_s + 0.16 + HALF_BIT_S * (np.arange(round((end_s - start_s - 0.16) / HALF_BIT_S)) + 0.5)


def read_burst(span, positive, negative):
    start_s, end_s = span
    offsets = [time_s - start_s for time_s, _ in positive + negative if start_s <= time_s <= end_s + 0.001]
    frame = _frame([level_at(positive, t) - level_at(negative, t) for t in _half_bit_middles(*span)])
    error_s = max(abs(t - round(t / HALF_BIT_S) * HALF_BIT_S) for t in [*offsets, end_s - start_s])
    return Burst(start_s, end_s - start_s, min(offsets), frame, error_s)


@dataclass
class FilteredBurst:
    frame: bytes
    carrier_rad: float
    peaks_rad: tuple[float, float]
    ripple_rad: float
    edges_us: np.ndarray  # each rise and fall, between 0.9 of the two peaks
    symmetry: float
    edge_spread_s: float  # of the zero crossings, against a perfect 400 bit/s


def read_filtered_burst(span, pwm):
    """PHASE_PWM through the RC filter of docs/boards.md, into a modulator of 1.1 rad for 1.32 V."""
    r1, c1, r2, c2, step_s = 1e3, 22e-9, 10e3, 2.2e-9, 0.5e-6
    start_s, end_s = span
    grid = np.arange(start_s - 0.002, end_s, step_s)
    times, levels = np.array(pwm).T
    high_s = np.interp(grid, times, np.concatenate(([0], np.cumsum(np.diff(times) * levels[:-1]))))
    ladder = [1], [r1 * c1 * r2 * c2, r1 * c1 + r2 * c2 + r1 * c2, 1]
    volts = signal.lfilter(*signal.bilinear(*ladder, 1 / step_s), 3.3 * np.diff(high_s) / step_s)
    grid, phase = grid[1:], (volts - 1.65) * 1.1 / 1.32

    middles = _half_bit_middles(*span)
    settled = np.array([phase[index : index + 400] for index in np.searchsorted(grid, middles)])
    means = settled.mean(axis=1)
    low, high = means[means < 0].mean(), means[means > 0].mean()
    message = (grid > middles[0]) & (grid < middles[-1])

    def crossings(level):
        at, above = grid[message], phase[message] > level
        found = at[1:][above[1:] != above[:-1]]
        return found[np.concatenate(([True], np.diff(found) > 50e-6))]  # the ripple may cross it again

    zeros = crossings(0)
    widths = np.diff(zeros[:29])  # the bit sync is all ones: a square wave
    late_s = (zeros - start_s) % HALF_BIT_S
    return FilteredBurst(
        _frame(np.sign(means).astype(int).tolist()),
        abs(phase[(grid > start_s) & (grid < start_s + 0.159)]).max(),
        (low, high),
        np.ptp(settled, axis=1).max(),
        abs(crossings(0.9 * high) - crossings(0.9 * low)) * 1e6,
        abs(widths[::2].mean() - widths[1::2].mean()) / (2 * widths.mean()),
        np.ptp(late_s),
    )


class Rig(Pico):
    """A board with every switch open and every output traced. `edit` may change the files before it boots."""

    def __init__(self, uf2, board="pico", edit=None, **document):
        self.config = config.resolve(document)
        files = board_files(board, self.config)
        if edit:
            edit(files)
        super().__init__(uf2, files)
        self.pin = {name: pin for name, pin in self.config.settings["pins"].items() if pin is not None}
        self.edges = {name: self.trace(self.pin[name]) for name in OUTPUTS if name in self.pin}
        for name in self.pin.keys() & SWITCHES:
            self.drive(self.pin[name], True)

    @classmethod
    def without_core(cls, uf2, board="pico", **document):
        """At the raw REPL, where `board` is the board's object and `settings` is what it was made from."""
        rig = cls(uf2, board, lambda files: files.pop("main.py"), **document)
        rig.make_board(board)
        return rig

    def make_board(self, board="pico"):
        self.enter_raw_repl()
        self.do(
            f"import beacon406.settings, gc, time\nfrom beacon406_boards.{board}.board import Board\n"
            "settings = beacon406.settings.load(open('beacon406.json').read())\nboard = Board(settings)"
        )

    def do(self, source):
        printed = self.exec(source)
        assert "Error" not in printed, printed[:500]
        return printed

    def begin(self, source):
        """Start `source` at the raw REPL and leave it running."""
        self.console.clear()
        self.type(source.encode() + b"\x04")

    def finish(self):
        self.run_until(lambda: self.console.endswith(b"\x04>"))
        return self.console[2:-2].replace(b"\x04", b"").decode().strip()

    def is_high(self, name):
        return self.mcu.gpio[self.pin[name]].value == 1

    def spans(self, name):
        return spans(self.edges[name])

    def await_burst(self, seconds=55):
        self.run_until(lambda: self.is_high("tx_enable"), seconds, wall_s=600, step_s=0.01)

    def bursts(self, first=0):
        # Now and then a long instruction or an interrupt makes a PIO step some 50 ns late, which counts as a drop.
        assert sum(pio.backlog_drops for pio in self.mcu.pio) < 10, "the emulator lost PIO time"
        phases = self.edges["phase_pos"], self.edges["phase_neg"]
        return [read_burst(span, *phases) for span in self.spans("tx_enable")[first:]]

    def stick_transmitter(self):
        """Force TX_ENABLE high behind the firmware's back, by GPIOn_CTRL.OUTOVER."""
        control = 0x40014004 + 8 * self.pin["tx_enable"]
        self.mcu.write_uint32(control, self.mcu.read_uint32(control) | 3 << 8)
