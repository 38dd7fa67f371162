import numpy as np
import pytest

from beacon406_tools.measure.checks import passed
from beacon406_tools.measure.logic import Line
from beacon406_tools.sgb import chips
from beacon406_tools.sgb.judge import judge
from beacon406_tools.sgb.logic import chip_signals, find_bursts
from host_tests.tools.sgb.made_chips import EXAMPLE, SELF_TEST, STATES, Made, edited, failures, frame, pins

RATES = {"Chip rate", "Chip rate, preamble"}
UNREAD = {"Bursts decoded", "Spreading"}


@pytest.mark.parametrize("digits", [EXAMPLE, SELF_TEST])
def test_drawn_pins_are_the_standards(digits):
    expected = pins([Made(0, digits, length=1)])
    for pin in chips.PINS:
        assert np.allclose(chips.flips_us(frame(digits), pin, 1e6) / 1e6, expected[pin].flips, rtol=0, atol=1e-9)


@pytest.mark.parametrize("sample_rate", [None, 100_000, 384_000, 1e6, 24e6])
def test_figures_read_back_at_any_sample_rate(sample_rate):
    made = Made(0.10001, SELF_TEST, rate=38_400.3, lag=0.504)
    (burst,) = find_bursts(pins([made], sample_rate), 2, resolution_s=1 / sample_rate if sample_rate else 0)
    assert (burst.hex, burst.self_test, burst.chip_errors) == (SELF_TEST, True, 0)
    assert (burst.duration_ms, burst.preamble_ms) == pytest.approx((1000, 166.67), abs=0.03)
    for name, truth in (("chip_rate", 38_400.3), ("iq_offset_chips", 0.504), ("preamble_chip_rate_variation", 0)):
        assert getattr(burst, name) == pytest.approx(truth, abs=burst.uncertainty[name] + 1e-5)
    assert burst.chip_rate == pytest.approx(38_400.3, abs=0.06)
    assert passed(judge([burst]))


@pytest.mark.parametrize(
    ("made", "failed"),
    [
        (Made(rate=38_400.7), RATES),
        (Made(rate=38_399.3), RATES),
        (Made(rate=19_200), {*RATES, "Burst length"}),
        (Made(drift=0.7), {"Chip rate variation", "Chip rate variation, preamble"}),
        (Made(lag=0.512), {"I/Q offset"}),
        (Made(lag=0), {"I/Q offset"}),
        (Made(lag=-0.5), {"I/Q offset"}),
        (Made(length=1.0012), {"Burst length"}),
        (Made(length=0.9988), {"Burst length"}),
        (Made(length=0.6), {"Burst length", *UNREAD}),
        (Made(length=46), {"Burst length", "Longest emission"}),
        (Made(preamble="0" * 49 + "1"), {"Preamble"}),
        (Made(digits=EXAMPLE[:-1] + "8"), {"Coding, BCH"}),
        (Made(digits=edited(EXAMPLE, spare=0)), {"Bits 141-154"}),
        (Made(states=(1, 0x123456)), UNREAD),
        (Made(states=STATES[False][::-1]), UNREAD),
        (Made(states=(1, 1)), UNREAD),
        (Made(states=(1, STATES[True][1])), UNREAD),
        (Made(states=(1, 0)), UNREAD),
    ],
)
def test_each_fault_fails_its_own_check(made, failed):
    assert failures(judge(find_bursts(pins([made]), 50))) == failed


def test_one_wrong_chip_fails_and_a_glitch_does_not():
    lines = pins([Made()])
    for width, failed in ((1, {"Wrong chips"}), (0.05, set())):
        wrong = 0.1 + (20_000.5 + np.array([-width, width]) / 2) / 38_400
        spoiled = Line(0, np.sort(np.concatenate((lines["CHIP_I"].flips, wrong))))
        assert failures(judge(find_bursts(lines | {"CHIP_I": spoiled}, 2))) == failed


def test_an_inverted_channel_fails():
    lines = pins([Made()])
    assert failures(judge(find_bursts(lines | {"CHIP_Q": lines["CHIP_Q"].inverted()}, 2))) == {
        "Preamble",
        "Coding, BCH",
    }


@pytest.mark.parametrize("keyed", [True, False])
@pytest.mark.parametrize(("start", "read"), [(0.15, 2), (0.7, 1), (1.099, 1)])
def test_bursts_cut_by_the_capture_fail_nothing(keyed, start, read):
    lines = pins([Made(0.1), Made(5.05), Made(10)])
    lines = {name: line.between(start, 10.5) for name, line in lines.items() if keyed or name != "TX_ENABLE"}
    bursts = find_bursts(lines, 10.5, start_s=start)
    assert [burst.hex for burst in bursts if not burst.cut] == [EXAMPLE] * read
    assert passed(judge(bursts))


def test_channels_are_found_by_their_shape():
    enable, i, q = pins([Made()]).values()
    clock, lamp = Line(0, np.arange(0, 2, 1e-5)), Line(0, np.array([0.5, 1.5]))
    lines = {"D0": clock, "D1": q, "D2": lamp, "D3": enable.inverted(), "D4": i}
    signals = chip_signals(lines, {})
    assert signals == {"CHIP_I": "D4", "CHIP_Q": "D1", "TX_ENABLE": "D3"}
    (burst,) = find_bursts({signal: lines[name] for signal, name in signals.items()}, 2)
    assert burst.duration_ms == pytest.approx(1000, abs=0.02)
    assert chip_signals({"D0": clock, "D2": lamp}, {}) == {}


def test_a_coarse_capture_says_what_would_do():
    (burst,) = find_bursts(pins([Made()], 20_000), 2, resolution_s=1 / 20_000)
    assert "100 kHz" in burst.fault


def test_named_chip_pins_that_never_move_are_this_generations_fault():
    lines = pins([Made(states=(0, 0), digits="0" * 63)])
    assert chip_signals(lines, {name: name for name in lines}) == {"CHIP_I": "CHIP_I", "CHIP_Q": "CHIP_Q"}
    assert [burst.fault for burst in find_bursts(lines, 2)] == ["CHIP_I carries no chips"]
