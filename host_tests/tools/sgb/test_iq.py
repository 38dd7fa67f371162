from functools import cache

import numpy as np
import pytest

from beacon406_tools.measure.capture import examine
from beacon406_tools.measure.checks import passed
from beacon406_tools.measure.judge import judge
from beacon406_tools.sgb.iq import find_bursts
from host_tests.tools.measure import made_signals
from host_tests.tools.sgb.made_chips import EXAMPLE, SELF_TEST, Made, baseband, failures, in_memory

RATES = {"Chip rate", "Chip rate, preamble"}
SLOW = pytest.mark.slow
UNREAD = {"Bursts decoded", "Spreading"}


def heard(z, rate=153_600):
    return examine(in_memory(z, rate)).bursts


@cache
def sound():
    return baseband([Made()], snr_db=10)


@pytest.mark.parametrize(
    ("made", "rate", "offset", "mirrored"),
    [
        (Made(), 153_600, 1200, False),
        (Made(digits=SELF_TEST, rate=38_400.4), 96_000, -1200, True),
        pytest.param(Made(roll_off=0.8, rate=38_399.6), 192_000, 800, True, marks=SLOW),
        pytest.param(Made(), 76_800, -1200, False, marks=SLOW),
        pytest.param(Made(digits=SELF_TEST), 1_024_000, -250_000, False, marks=SLOW),
    ],
)
def test_figures_read_back_at_0_db(made, rate, offset, mirrored):
    z = baseband([made], rate, offset=-offset if mirrored else offset, snr_db=0) + 0.5  # and a receiver's DC
    (burst,) = heard(z.conj() if mirrored else z, rate)
    assert (burst.hex, burst.self_test, burst.mirrored) == (made.digits, made.digits == SELF_TEST, mirrored)
    assert (burst.start_s, burst.duration_ms / 1000) == pytest.approx((0.1, 1), abs=1e-3)
    assert (burst.chip_rate, burst.frequency_offset_hz) == pytest.approx((made.rate, offset), abs=0.06)
    assert burst.iq_offset_chips == pytest.approx(0.5, abs=0.005)
    verdicts = {check.parameter: check.verdict for check in judge([burst])}
    assert "fail" not in verdicts.values()
    assert {verdicts[name] for name in ("Chip rate", "I/Q offset", "Preamble")} == {"pass"}
    assert verdicts["Burst length"] == "pass" or rate < 100_000  # where the band is all signal, 0 dB blurs its ends


@pytest.mark.parametrize(
    ("made", "snr_db", "failed"),
    [
        (Made(rate=38_401), 0, RATES),
        (Made(rate=38_000), 0, {*RATES, "Burst length"}),
        pytest.param(Made(rate=38_450), 30, {*RATES, "Burst length"}, marks=SLOW),
        pytest.param(Made(drift=-0.8), 0, {"Chip rate variation"}, marks=SLOW),
        (Made(lag=0.52), 0, {"I/Q offset"}),
        pytest.param(Made(lag=0), 0, {"I/Q offset"}, marks=SLOW),
        (Made(length=1.002), 0, {"Burst length"}),
        pytest.param(Made(length=0.6), 0, {"Burst length", *UNREAD}, marks=SLOW),
        pytest.param(Made(q_gain=0.8), 0, {"I/Q amplitudes"}, marks=SLOW),
        pytest.param(Made(preamble="10" * 25), 0, {"Preamble"}, marks=SLOW),
        pytest.param(Made(digits=EXAMPLE[:-1] + "8"), 0, {"Coding, BCH"}, marks=SLOW),
        pytest.param(Made(states=(1, 0x123456)), 0, UNREAD, marks=SLOW),
        (Made(states=(0x654321, 0x123456)), 0, UNREAD),
        (Made(ramp=1e-3), 40, {"Power rise", "Power fall"}),
        pytest.param(Made(ramp=4e-4, length=0.9992), 40, set(), marks=SLOW),
    ],
)
def test_each_fault_fails_its_own_check(made, snr_db, failed):
    bursts = heard(baseband([made], offset=500, snr_db=snr_db))
    assert (len(bursts), failures(judge(bursts))) == (1, failed)


def test_frequency_is_judged_against_the_channel():
    bursts = heard(sound())
    assert failures(judge(bursts, channel_offset_hz=1190)) == set()
    assert failures(judge(bursts, channel_offset_hz=1210)) == {"Frequency offset"}


@pytest.mark.parametrize(("hertz_a_second", "failed"), [(16, set()), (-20, {"Frequency variation"})])
def test_carrier_may_move_by_3_hz_in_a_preambles_time(hertz_a_second, failed):
    t = np.arange(len(sound())) / 153_600
    assert failures(judge(heard(sound() * np.exp(1j * np.pi * hertz_a_second * t**2)))) == failed


@SLOW
def test_a_stuck_transmitter_is_followed_to_its_end():
    z = baseband([Made(length=2.5)], 76_800, 2.8, snr_db=6)
    (burst,) = heard(z, 76_800)
    assert (burst.hex, burst.duration_ms) == (EXAMPLE, pytest.approx(2500, abs=0.5))
    assert failures(judge(heard(z[:150_000], 76_800))) == {"Burst length, open"}


@pytest.mark.parametrize(
    ("first", "last", "whole"), [(0.1, 1.1, True), (0.2, 1.2, True), (0.5, 1.2, False), (0, 0.8, False)]
)
def test_a_burst_at_the_captures_end_fails_nothing_of_its_own(first, last, whole):
    (burst,) = heard(sound()[round(first * 153_600) : round(last * 153_600)])
    assert (burst.hex, burst.cut, burst.duration_ms) == (EXAMPLE if whole else None, not whole, None)
    assert failures(judge([burst])) == (set() if whole else {"Bursts decoded"})


@SLOW
def test_both_generations_in_one_capture_are_each_judged_by_their_own_standard():
    z = baseband([Made()], seconds=2.5, offset=10_000) + made_signals.baseband(
        [made_signals.Made(1.6)], 153_600, 2.5, -9000, 30
    )
    bursts = heard(z)
    assert [burst.hex for burst in bursts] == [EXAMPLE, made_signals.LONG]
    checks = judge(bursts)
    assert passed(checks)
    assert {"Chip rate", "Bit rate"} <= {check.parameter for check in checks if check.verdict == "pass"}


def test_a_burst_of_noise_is_no_beacon():
    z = baseband([], seconds=1.5, snr_db=0)
    z[30_000:180_000] += 3 * np.convolve(baseband([], seconds=1, snr_db=0, seed=2), np.ones(3) / 3)[:150_000]
    assert find_bursts(in_memory(z)) == find_bursts(in_memory(z), thorough=True) == ([], [])
