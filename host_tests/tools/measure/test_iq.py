from dataclasses import replace

import numpy as np
import pytest

from beacon406_tools.measure.checks import passed
from beacon406_tools.measure.iq import find_bursts
from beacon406_tools.measure.judge import judge
from host_tests.tools.measure.made_signals import (
    ELT_DT,
    LONG,
    RLS,
    SHORT,
    Made,
    baseband,
    failures,
    in_memory,
    resampled,
    verdicts,
)
from host_tests.tools.sweeps import sweep

UNEVEN = Made(
    frame=RLS,
    preamble=0.1593,
    bit_rate=399.91,
    symmetry=0.029,
    tail=0.002,
    positive=1.16,
    negative=-1.05,
    rise=140e-6,
    fall=185e-6,
    power_rise=2e-3,
)


def heard(z, rate=48_000):
    return find_bursts(in_memory(z, rate))


@pytest.mark.parametrize(
    ("made", "rate", "offset", "dc", "snr_db"),
    sweep(
        [
            (UNEVEN, 24_000, -3210.5, 0.3, 35),
            (UNEVEN, 48_000, 0, 0, None),
            (UNEVEN, 48_000, 0, -0.5 - 0.5j, 35),
            (UNEVEN, 96_000, 37, 2, 30),
            (Made(frame=SHORT, preamble=0.16052, bit_rate=399.61, symmetry=0.019), 250_000, 61_000, 3j, 25),
            (Made(bit_rate=398.6, rise=80e-6, fall=80e-6, power_rise=0.05e-3), 2_400_000, -480_000, 0.1, 20),
        ],
        0,
        2,
        4,
    ),
)
def test_figures_read_back_within_a_tenth_of_each_tolerance(made, rate, offset, dc, snr_db):
    (burst,) = heard(baseband([made], rate, 0.9, offset, snr_db) + dc, rate)
    assert burst.hex == made.frame
    assert burst.start_s == pytest.approx(made.start, abs=0.00016)
    assert burst.duration_ms == pytest.approx((made.end - made.start) * 1e3, abs=0.44)
    assert burst.preamble_ms == pytest.approx(made.preamble * 1e3, abs=0.16)
    assert burst.bit_rate == pytest.approx(made.bit_rate, abs=0.04)
    assert burst.symmetry == pytest.approx(made.symmetry, abs=0.005)
    assert burst.phase_positive_rad == pytest.approx(made.positive, abs=0.01)
    assert burst.phase_negative_rad == pytest.approx(made.negative, abs=0.01)
    assert (burst.rise_us, burst.fall_us) == pytest.approx((made.rise * 1e6, made.fall * 1e6), abs=10)
    assert burst.power_rise_ms == pytest.approx(made.power_rise * 1e3, abs=0.2)
    assert burst.frequency_offset_hz == pytest.approx(offset, abs=0.1)
    assert passed(judge([burst]))


@pytest.mark.parametrize(
    ("made", "failed"),
    [
        (Made(positive=1.21), "Phase deviation +"),
        (Made(positive=0.99), "Phase deviation +"),
        (Made(negative=-1.21), "Phase deviation -"),
        (Made(rise=256e-6), "Phase rise"),
        (Made(fall=45e-6), "Phase fall"),
        (Made(frame=ELT_DT, fall=156e-6), "Phase fall"),
        (Made(power_rise=5.2e-3), "Power rise"),
        (Made(frame=ELT_DT, power_rise=2.2e-3), "Power rise"),
        (Made(preamble=0.1618), "Preamble"),
        (Made(preamble=0.1582), "Preamble"),
        (Made(tail=0.0055), "Burst length, long"),
        (Made(bit_rate=404.1), "Bit rate"),
        (Made(symmetry=0.054), "Symmetry"),
    ],
)
def test_just_outside_a_limit_fails_that_check_alone(made, failed):
    assert failures(judge(heard(baseband([made], 96_000, 1, 5000, 45), 96_000))) == {failed}


@pytest.mark.parametrize(("hertz", "limit"), sweep([(-5000, -20), (9800, -30), (-18_000, -35), (30_000, -40)], 0))
def test_spur_against_the_mask(hertz, limit):
    made, t = Made(rise=200e-6, fall=200e-6), np.arange(96_000) / 96_000
    z = baseband([made], 96_000, 1, 1000, 50)
    spur = np.sqrt(made.power(t)) * np.exp(2j * np.pi * (1000 + hertz) * t) * 10 ** (limit / 20)
    (failed,) = failures(judge(heard(z + 1.1 * spur, 96_000)))
    assert failed.startswith("Spurious")
    assert passed(judge(heard(z + 0.6 * spur, 96_000)))
    birdie = 3 * np.exp(2j * np.pi * (1000 + hertz) * t) * 10 ** (limit / 20)
    assert passed(judge(heard(z + birdie, 96_000)))


def test_frequency_is_judged_only_against_a_given_channel():
    bursts = heard(baseband([Made()], 48_000, 1, 7010))
    assert verdicts(judge(bursts))["Frequency offset"] == "not measured"
    assert verdicts(judge(bursts, channel_offset_hz=6020))["Frequency offset"] == "pass"
    assert verdicts(judge(bursts, channel_offset_hz=6000))["Frequency offset"] == "fail"


def test_inverted_spectrum_and_a_drifting_receiver():
    t = np.arange(48_000) / 48_000
    (burst,) = heard((baseband([UNEVEN], 48_000, 1, 4000, 40) * np.exp(1j * np.pi * 8 * t**2)).conj())
    assert burst.hex == RLS
    assert (burst.phase_positive_rad, burst.phase_negative_rad) == pytest.approx((1.16, -1.05), abs=0.01)
    assert (burst.rise_us, burst.fall_us) == pytest.approx((140, 185), abs=10)
    assert passed(judge([burst]))


@pytest.mark.parametrize("snr_db", [25, 15, 8, 2, -4])
@pytest.mark.parametrize("seed", sweep(range(3), 0))
def test_noise_never_fails_a_beacon_that_is_just_inside_its_limits(snr_db, seed):
    made = replace(UNEVEN, preamble=0.1586, positive=1.19, rise=240e-6, fall=55e-6, power_rise=4.6e-3, symmetry=0.047)
    bursts = heard(baseband([made], 48_000, 1, -2000, snr_db, seed))
    assert [burst.hex for burst in bursts] == [RLS]
    assert not failures(judge(bursts))


@pytest.mark.parametrize("rate", [8000, 12_000, 24_000])
def test_a_narrow_capture_neither_fails_nor_passes_what_it_cannot_hold(rate):
    z = resampled(baseband([Made(frame=ELT_DT, rise=135e-6, fall=60e-6)], 96_000, 1, 200), 96_000, rate)
    checks = judge(heard(z, rate))
    assert passed(checks)
    assert verdicts(checks)["Spurious > 12 kHz"] == "not measured"


@pytest.mark.parametrize("offset", sweep([0, 5000], 0))
@pytest.mark.parametrize(("start", "end"), [(0.29, 0.83), (0.35, 0.82), (0.455, 1)])
def test_tightly_cropped(offset, start, end):
    bursts = heard(baseband([Made()], 48_000, 1, offset, 30)[round(start * 48_000) : round(end * 48_000)])
    assert [burst.hex for burst in bursts] == [LONG]
    assert bursts[0].preamble_ms == (pytest.approx(160, abs=0.16) if start < 0.3 else None)
    assert passed(judge(bursts))


@pytest.mark.parametrize("into", sweep([0.1, 0.25, 0.48], 0))
def test_bursts_cut_by_the_capture_fail_nothing(into):
    z = baseband([Made(start) for start in (0.1, 2.6, 5.1)], 24_000, 6, 1500, 30)
    bursts = [b for b in heard(z[round((0.1 + into) * 24_000) : round((5.1 + into) * 24_000)], 24_000) if not b.cut]
    assert [burst.hex for burst in bursts] == [LONG] * (2 if into < 0.16 else 1)
    assert passed(judge(bursts[:1]))


def test_two_beacons_beside_a_stronger_steady_carrier():
    z = baseband([Made(0.3)], 96_000, 2, -9000, 40) + 0.2 * baseband([Made(1.2, SHORT)], 96_000, 2, 12_000)
    z += 5 * np.exp(2j * np.pi * 0.4 * np.arange(len(z)))
    assert [burst.hex for burst in heard(z, 96_000)] == [LONG, SHORT]


@pytest.mark.parametrize("offset", sweep([0, 900], 0))
def test_stuck_transmitter(offset):
    z = baseband([Made(start=3, tail=46)], 8000, 52, offset, 30)
    (burst,) = heard(z, 8000)
    assert burst.duration_ms == pytest.approx(46_520, abs=1)
    assert failures(judge([burst])) == {"Burst length, long", "Longest emission"}
    assert failures(judge(heard(z[:80_000], 8000))) == {"Burst length, open"}


@pytest.mark.parametrize("offset", [0, 20, 3000])
@pytest.mark.parametrize(("start", "tail"), sweep([(2, 0.48), (2, 1.5), (2, 2.48), (0.7, 1), (3.1, 9)], 0))
def test_carrier_that_stays_on_keeps_its_frame_and_its_length(offset, start, tail):
    made, t = Made(start=start, tail=tail), np.arange(14 * 12_000) / 12_000
    stronger_after = 1 + 0.01 * (t > start + 0.52)
    (burst,) = heard(baseband([made], 12_000, 14, offset, 40) * stronger_after, 12_000)
    assert (burst.hex, burst.duration_ms) == (LONG, pytest.approx(520 + tail * 1e3, abs=1))


def test_a_bare_carrier_fails_and_noise_is_nothing():
    (burst,) = heard(baseband([Made(positive=0, negative=0)], 48_000, 1.2, 700, 30))
    assert (burst.frame, burst.duration_ms) == (None, pytest.approx(520, abs=0.5))
    assert "Line coding" in failures(judge([burst]))
    assert heard(baseband([], 48_000, 10, snr_db=0) + 4) == []
