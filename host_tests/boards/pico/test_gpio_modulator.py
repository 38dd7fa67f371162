"""The shipped modulator and its PIO program on rp2040py's PIO block alone: no UF2 is needed."""

import importlib
import operator
import random
import sys
import time

import pytest

from beacon406_boards.chips import rp2040
from emulator.bare_pio import BareChip
from emulator.rig import LONG, SHORT, level_at, read_burst, spans


class Bench:
    def __init__(self, monkeypatch, wiring=(2, 3, 4)):
        self.chip = BareChip()
        self.tx_enable, self.positive, self.negative = map(self.chip.trace, wiring)
        monkeypatch.setattr(time, "ticks_us", self.chip.ticks_us, raising=False)
        monkeypatch.setattr(time, "ticks_diff", operator.sub, raising=False)
        for name, module in self.chip.modules.items():
            monkeypatch.setitem(sys.modules, name, module)
        monkeypatch.setattr("beacon406_boards.machine_api.chip", rp2040)
        module = importlib.import_module("beacon406_boards.pico.gpio_modulator")
        del sys.modules[module.__name__], sys.modules["beacon406_boards.pico.modulator"]
        self.modulator = module.GpioModulator(
            {"pins": dict(zip(("tx_enable", "phase_pos", "phase_neg"), wiring, strict=True))}
        )

    def send(self, frame):
        self.modulator.start(bytearray(frame))
        assert self.modulator.is_on()
        self.chip.run(2)  # the CPU does nothing more
        assert [edges[-1][1] for edges in (self.tx_enable, self.positive, self.negative)] == [0, 0, 0]
        return read_burst(spans(self.tx_enable)[-1], self.positive, self.negative)


@pytest.mark.parametrize(("frame", "length_s"), [(LONG, 0.52), (SHORT, 0.44)], ids=["long", "short"])
@pytest.mark.parametrize("wiring", [(2, 3, 4), (28, 17, 5), (9, 0, 29)])
def test_burst_has_t001_timing_on_any_pins_and_ends_unaided(monkeypatch, frame, length_s, wiring):
    bench = Bench(monkeypatch, wiring)
    burst = bench.send(frame)
    assert burst.frame == frame
    assert burst.length_s == pytest.approx(length_s, abs=1e-8)
    assert burst.preamble_s == pytest.approx(0.16, abs=1e-8)
    assert burst.edge_error_s < 1e-8
    assert len(bench.tx_enable) == 2
    assert not any(level_at(bench.negative, rise_s) for rise_s, _ in spans(bench.positive))


def test_frames_of_either_length_follow_one_another(monkeypatch):
    bench, chance = Bench(monkeypatch), random.Random(406)
    for frame in [bytes(18), b"\xff" * 14, *(chance.randbytes(chance.choice((14, 18))) for _ in range(20))]:
        assert bench.send(frame).frame == frame


@pytest.mark.parametrize("after_s", [0.001, 0.1, 0.2, 0.51])
def test_cut_drops_every_pin_and_spoils_no_later_burst(monkeypatch, after_s):
    bench = Bench(monkeypatch)
    bench.modulator.start(bytearray(LONG))
    bench.chip.run(after_s)
    bench.modulator.cut()
    bench.chip.run(1)
    assert not bench.modulator.is_on()
    ((rise_s, fall_s),) = spans(bench.tx_enable)
    assert fall_s - rise_s == pytest.approx(after_s, abs=0.001)
    assert all(time_s <= fall_s for time_s, _ in bench.positive + bench.negative)
    assert bench.send(SHORT).frame == SHORT
