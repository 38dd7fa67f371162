import numpy as np
import pytest

from beacon406_tools.measure.checks import passed
from beacon406_tools.measure.judge import judge
from beacon406_tools.measure.logic import find_bursts
from host_tests.tools.measure.made_signals import (
    LONG,
    RLS,
    SELF_TEST,
    SHORT,
    Made,
    failures,
    pins,
    pwm_pins,
    rewritten,
    verdicts,
)

TRON_60S = Made(frame=SHORT, preamble=0.16052, bit_rate=399.84, symmetry=0.019)
TRON_SA20 = Made(frame=RLS, preamble=0.1593, bit_rate=399.91, symmetry=0.029, tail=0.002)
PLB_100 = Made(bit_rate=398.6)


def sampled(traces, rate):
    return {name: [(np.ceil(t * rate) / rate, level) for t, level in trace] for name, trace in traces.items()}


def inverted(trace):
    return [(t, 1 - level) for t, level in trace]


def cropped(traces, start, end):
    def crop(trace):
        return [(start, [v for t, v in trace if t <= start][-1])] + [(t, v) for t, v in trace if start < t < end]

    return find_bursts({name: crop(trace) for name, trace in traces.items()}, end, start_s=start)


@pytest.mark.parametrize("made", [TRON_60S, TRON_SA20, PLB_100])
@pytest.mark.parametrize("build", [lambda made: pins([made]), pwm_pins, lambda made: pwm_pins(made, 62_500, 0.5)])
def test_approved_beacons_read_back_within_a_tenth_of_each_tolerance(made, build):
    (burst,) = find_bursts(build(made), 2)
    assert burst.hex == made.frame
    assert burst.start_s == pytest.approx(made.start)
    assert burst.duration_ms == pytest.approx((made.end - made.start) * 1e3, abs=0.44)
    assert burst.preamble_ms == pytest.approx(made.preamble * 1e3, abs=0.16)
    assert burst.bit_rate == pytest.approx(made.bit_rate, abs=0.04)
    assert burst.symmetry == pytest.approx(made.symmetry, abs=0.005)
    assert passed(judge([burst]))


@pytest.mark.parametrize(
    ("made", "failed"),
    [
        (Made(preamble=0.1583), "Preamble"),
        (Made(preamble=0.1617), "Preamble"),
        (Made(bit_rate=395.9), "Bit rate"),
        (Made(bit_rate=404.1), "Bit rate"),
        (Made(frame=RLS, bit_rate=400.45), "Bit rate"),
        (Made(symmetry=0.052), "Symmetry"),
        (Made(symmetry=-0.052), "Symmetry"),
        (Made(tail=0.0053), "Burst length, long"),
        (Made(frame=SHORT, tail=0.0045), "Burst length, short"),
        (Made(frame=rewritten(LONG, {30: "0"}, mend=False)), "Coding, BCH-1"),
        (Made(frame=rewritten(LONG, {144: "1"}, mend=False)), "Coding, BCH-2"),
        (Made(frame=rewritten(LONG, {21: "0"})), "Frame sync"),
        (Made(frame=rewritten(LONG, {7: "0"})), "Bit sync"),
        (Made(frame=rewritten(LONG, {25: "0"})), "Format flag"),
        (Made(frame=LONG + "F", preamble=0.159, bit_rate=403.9), "Line coding"),
    ],
)
def test_just_outside_a_limit_fails_that_check_alone(made, failed):
    found = failures(judge(find_bursts(pins([made]), 2)))
    assert found - {"Burst length, long"} == {failed} - {"Burst length, long"}
    assert failed in found


def test_self_test_may_stop_at_bit_112_but_distress_may_not():
    assert passed(judge(find_bursts(pins([Made(frame=SELF_TEST[:28])]), 2)))
    assert "Format flag" in failures(judge(find_bursts(pins([Made(frame=LONG[:28])]), 2)))


@pytest.mark.parametrize("line", ["PHASE_POS", "PHASE_NEG"])
@pytest.mark.parametrize("flip", [list, inverted])
@pytest.mark.parametrize("enable", [True, False])
@pytest.mark.parametrize("frame", [LONG, SHORT, RLS])
def test_one_data_line_of_either_polarity_and_rest_level(line, flip, enable, frame):
    traces = pins([Made(frame=frame)])
    lone = {"DATA": flip(traces[line])} | ({"TX_ENABLE": flip(traces["TX_ENABLE"])} if enable else {})
    (burst,) = find_bursts(lone, 2)
    assert (burst.hex, burst.fault) == (frame, "")
    assert burst.start_s == pytest.approx(0.3)
    assert burst.preamble_ms == (pytest.approx(160) if enable else None)


def test_active_low_and_complementary_pairs():
    traces = pins([Made()])
    low = {name: inverted(trace) for name, trace in traces.items()}
    for variant in (low, traces | {"PHASE_NEG": inverted(traces["PHASE_POS"])}):
        (burst,) = find_bursts(variant, 2)
        assert burst.hex == LONG
        assert passed(judge([burst]))


def test_swapped_phase_pins_fail_the_sense():
    traces = pins([Made()])
    traces["PHASE_POS"], traces["PHASE_NEG"] = traces["PHASE_NEG"], traces["PHASE_POS"]
    assert failures(judge(find_bursts(traces, 2))) == {"Phase sense"}


@pytest.mark.parametrize("count", [1, 15])
@pytest.mark.parametrize(("pin", "other"), [("PHASE_POS", "PHASE_NEG"), ("PHASE_NEG", "PHASE_POS")])
@pytest.mark.parametrize("damage", ["low", "high", "keyed", "shorted"])
def test_phase_pin_that_is_dead_stuck_or_shorted_fails_by_name(count, pin, other, damage):
    traces = pins([Made(1 + 50 * n) for n in range(count)])
    traces[pin] = {"low": [(0, 0)], "high": [(0, 1)], "keyed": traces["TX_ENABLE"], "shorted": traces[other]}[damage]
    (check,) = [check for check in judge(find_bursts(traces, 50 * count)) if check.parameter == "Line coding"]
    assert check.verdict == "fail" and pin in check.note


def test_glitches_change_nothing():
    random = np.random.default_rng(4)
    traces = {}
    for name, trace in pins([TRON_SA20]).items():
        times, levels = np.array(trace).T
        spikes = random.uniform(0.01, 1.5, 60)
        held = levels[np.searchsorted(times, spikes) - 1]
        traces[name] = sorted([*trace, *zip(spikes, 1 - held, strict=True), *zip(spikes + 1e-6, held, strict=True)])
    (burst,) = find_bursts(traces, 2)
    assert burst.hex == RLS
    assert burst.symmetry == pytest.approx(0.029, abs=0.001)


@pytest.mark.parametrize("rate", [2500, 4000, 5000, 10_000, 20_000])
@pytest.mark.parametrize("made", [Made(symmetry=0.04, preamble=0.1615), TRON_SA20, PLB_100])
def test_coarse_sampling_never_fails_a_good_beacon(rate, made):
    (burst,) = find_bursts(sampled(pins([made]), rate), 2, resolution_s=1 / rate)
    assert burst.hex == made.frame
    assert passed(judge([burst]))


def test_coarse_sampling_does_not_pass_what_it_cannot_see():
    bursts = find_bursts(sampled(pins([Made(start=0.30012, symmetry=0.07)]), 4000), 2, resolution_s=1 / 4000)
    assert verdicts(judge(bursts))["Symmetry"] == "not measured"


@pytest.mark.parametrize("names", [("TX_ENABLE", "PHASE_POS", "PHASE_NEG"), ("PHASE_POS",)])
@pytest.mark.parametrize("into", [0.05, 0.17, 0.3, 0.45, 0.51])
def test_bursts_cut_by_the_capture_fail_nothing(names, into):
    traces = pins([Made(start) for start in (1, 51, 101)])
    bursts = cropped({name: traces[name] for name in names}, 1 + into, 101 + into)
    assert [burst.hex for burst in bursts if not burst.cut] == [LONG] * (2 if into < 0.16 else 1)
    assert passed(judge(bursts))


def test_stuck_transmitter_fails_even_if_the_capture_ends_first():
    traces = pins([Made(tail=100)])
    assert failures(judge(find_bursts(traces, 200))) == {"Burst length, long", "Longest emission"}
    assert failures(judge(cropped(traces, 0, 60))) == {"Burst length, open", "Longest emission"}
    early = judge(cropped(traces, 0, 10))
    assert failures(early) == {"Burst length, open"}
    assert verdicts(early)["Longest emission"] == "not measured"


def test_no_burst_and_a_bare_carrier_never_pass():
    assert not passed(judge(find_bursts(pins([]), 100)))
    assert "Line coding" in failures(judge(find_bursts({"TX_ENABLE": [(0, 0), (1, 1), (1.52, 0)]}, 2)))
