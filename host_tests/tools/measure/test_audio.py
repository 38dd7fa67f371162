import csv

import numpy as np
import pytest
import soundfile

from beacon406_tools.measure.audio import find_bursts
from beacon406_tools.measure.checks import passed
from beacon406_tools.measure.judge import judge
from host_tests.reference_data import data_files
from host_tests.tools.measure.decode_rate import decode_rate
from host_tests.tools.measure.made_signals import (
    LONG,
    RLS,
    SELF_TEST,
    SHORT,
    Made,
    failures,
    in_memory,
    rewritten,
    sound,
    verdicts,
    with_hiss,
)
from host_tests.tools.sweeps import sweep

SHAPES = ["phase", "coupled", "pulses", "de-emphasis", "speaker"]


def heard(values, rate=24_000):
    return find_bursts(in_memory(values, rate))


@pytest.mark.parametrize("path", sweep(data_files("recordings", "*.wav"), 2))
def test_real_recordings_decode_either_way_up_and_in_noise(cli, path):
    with open(path.with_name("expected.csv")) as table:
        expected = next(row for row in csv.DictReader(table) if row["file"] == path.name)
    result = cli("measure", path, "--json")
    assert [(b["frame"], b["hex_id"]) for b in result.records[0]["bursts"]] == [(expected["frame"], expected["hex_id"])]
    assert result.status == 0
    values, rate = soundfile.read(path, always_2d=True)
    noisy = with_hiss(-values[:, 0], rate, Made(start=0.12, frame=SHORT), 3)
    assert [burst.hex for burst in heard(noisy, rate)] == [expected["frame"]]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("rate", "made"),
    sweep(
        [
            (8000, Made(frame=SHORT, bit_rate=399.61, symmetry=0.019)),
            (11_025, Made(frame=SELF_TEST, bit_rate=403.5, symmetry=-0.04)),
            (44_100, Made(frame=RLS, bit_rate=399.91, symmetry=0.029)),
            (192_000, Made(bit_rate=396.4, rise=60e-6, fall=200e-6)),
        ],
        0,
        2,
    ),
)
def test_figures_read_back_within_a_tenth_of_each_tolerance(shape, rate, made):
    (burst,) = heard(-sound([made], rate, 1.1, shape), rate)
    assert burst.hex == made.frame
    assert burst.start_s == pytest.approx(made.start, abs=0.001)
    assert burst.bit_rate == pytest.approx(made.bit_rate, abs=0.04)
    assert burst.symmetry == pytest.approx(abs(made.symmetry), abs=0.005)
    checks = judge([burst])
    assert passed(checks)
    assert verdicts(checks)["Preamble"] == verdicts(checks)["Phase deviation +"] == "not measured"


@pytest.mark.parametrize("shape", sweep(["phase", "pulses"], 1))
@pytest.mark.parametrize(
    ("made", "failed"),
    [
        (Made(bit_rate=404.1), "Bit rate"),
        (Made(bit_rate=385), "Bit rate"),
        (Made(frame=RLS, bit_rate=399.55), "Bit rate"),
        (Made(symmetry=0.055), "Symmetry"),
        (Made(symmetry=0.15), "Symmetry"),
        (Made(frame=rewritten(LONG, {30: "0"}, mend=False)), "Coding, BCH-1"),
        (Made(frame=rewritten(LONG, {18: "1111111"})), "Frame sync"),
        (Made(frame=LONG[:28]), "Format flag"),
        (Made(frame=rewritten(LONG, {25: "0"})), "Format flag"),
    ],
)
def test_outside_a_limit_fails(shape, made, failed):
    bursts = heard(sound([made], 24_000, 1.1, shape))
    assert [burst.hex for burst in bursts] == [made.frame]
    assert failures(judge(bursts)) == {failed}


@pytest.mark.parametrize("shape", ["pulses", "de-emphasis", "speaker"])
@pytest.mark.parametrize("frame", sweep([SHORT, LONG, SELF_TEST[:28]], 0))
def test_unsquelched_receiver(shape, frame):
    made = Made(frame=frame)
    (burst,) = heard(sound([made], 24_000, 1.1, shape, carrier_db=25))
    assert burst.hex == frame
    assert burst.preamble_ms == pytest.approx(160, abs=1.5)
    assert burst.duration_ms == pytest.approx((made.end - made.start) * 1e3, abs=4)
    assert passed(judge([burst]))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("before", "after"), sweep([(0.002, 0.002), (0, 0), (-0.01, 0.1)], 1))
def test_tightly_cropped(shape, before, after):
    made = Made()
    values = sound([made], 24_000, 1.1, shape) + 0.2
    bursts = heard(values[round((0.46 - before) * 24_000) : round((made.end + after) * 24_000)])
    assert [burst.hex for burst in bursts] == [LONG]
    assert passed(judge(bursts))


@pytest.mark.parametrize("frame", [LONG, rewritten(LONG, {41: "1" * 17 + "000101111"})])
@pytest.mark.parametrize("into", sweep([0.2, 0.3, 0.48], 1))
def test_bursts_cut_by_the_capture_fail_nothing(frame, into):
    values = sound([Made(start, frame) for start in (0, 1, 2)], 24_000, 3)
    bursts = heard(values[round(into * 24_000) : round((2 + into) * 24_000)])
    assert [burst.hex for burst in bursts if not burst.cut] == [frame]


def test_each_burst_is_found_once_wherever_the_blocks_meet():
    one = sound([Made(start=0)], 8000, 0.6)
    values = np.random.default_rng(1).normal(0, 0.002, 8000 * 85)
    starts = [19.84, 39.6, 59.839, 79.9]
    for start in starts:
        values[round(start * 8000) :][: len(one)] += one
    assert [burst.start_s for burst in heard(values, 8000)] == pytest.approx(starts, abs=0.001)


def test_noise_tones_and_a_homer_are_not_bursts():
    t = np.arange(8000 * 3) / 8000
    sweep = np.sign(np.sin(2 * np.pi * np.cumsum(1333 - 948 * (t / 0.4 % 1)) / 8000))
    noise = np.random.default_rng(2).normal(size=len(t))
    for values in (noise, sweep, np.sin(2 * np.pi * 400 * t) * (t % 1 < 0.5) + noise / 10, np.zeros(len(t))):
        assert heard(values, 8000) == []


def test_hum_does_not_hide_a_burst():
    values = sound([Made()], 24_000, 1.1) + 0.4 * np.sin(2 * np.pi * 50 * np.arange(26_400) / 24_000)
    assert [burst.hex for burst in heard(values)] == [LONG]


@pytest.mark.parametrize("seed", range(6))
def test_noise_never_fails_a_good_beacons_figures(seed):
    made = Made(frame=RLS, bit_rate=400.37, symmetry=0.047)
    bursts = heard(with_hiss(sound([made], 24_000, 1.1, "phase"), 24_000, made, -3, seed))
    assert passed(judge(bursts))


@pytest.mark.parametrize(
    ("name", "snr_db"), sweep([("IQ", -6), ("Phase audio", -4), ("Discriminator audio", -4), ("FM receiver", 12)], 2)
)
def test_decode_rate_at_the_manuals_highest_levels(name, snr_db):
    assert decode_rate(name, snr_db, 5) == (1, 1, 0)
