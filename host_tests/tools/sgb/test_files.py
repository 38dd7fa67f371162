"""Second-generation signals through files and the command line."""

import numpy as np
import pytest

from beacon406_tools.errors import InputError
from beacon406_tools.synthesis import write_iq, write_wav
from host_tests.tools.sgb.made_chips import EXAMPLE, SELF_TEST, Made, baseband, frame


def test_iq_is_half_sine_oqpsk(tmp_path):
    write_iq(tmp_path / "a.cf32", [(0.9, frame(SELF_TEST))], 2, offset_hz=1200)  # across the boundary of two blocks
    z = np.fromfile(tmp_path / "a.cf32", np.complex64)
    expected = baseband([Made(0.9, SELF_TEST)], seconds=2, offset=1200, seed=0)
    assert abs(z / 0.8 - expected)[138_244:291_840].max() < 1e-3
    assert not np.concatenate((z[:138_240], z[291_843:])).any()


@pytest.mark.parametrize(
    ("name", "rate"),
    [
        pytest.param("a.cu8", 250_000, marks=pytest.mark.slow),
        ("a.wav", 192_000),
        pytest.param("a.sigmf", None, marks=pytest.mark.slow),
    ],
)
def test_formats_read_back_at_0_db_with_no_option(cli, tmp_path, name, rate):
    write_iq(tmp_path / name, [(0.2, frame(EXAMPLE))], 1.4, rate_hz=rate, offset_hz=-1200, snr_db=0)
    result = cli("measure", tmp_path / name, "--json")
    (burst,) = result.records[0]["bursts"]
    assert (result.status, result.records[0]["kind"], burst["generation"]) == (0, "iq", 2)
    assert (burst["frame"], burst["hex_id"], burst["bch"]) == (EXAMPLE, "9934039823D000000000000", "ok")
    assert (burst["duration_ms"], burst["frequency_offset_hz"]) == pytest.approx((1000, -1200), abs=0.5)


@pytest.mark.slow
def test_a_damaged_message_fails_and_is_shown_corrected(cli, tmp_path):
    damaged = EXAMPLE[:20] + "0" + EXAMPLE[21:]
    write_iq(tmp_path / "a.cs16", [(0.1, frame(damaged))], 1.2)
    result = cli("measure", tmp_path / "a.cs16", "--html", tmp_path / "a.html")
    assert result.status == 1
    assert result.out.index(damaged) < result.out.index(f"corrected  {EXAMPLE}")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert all(text in page for text in (damaged, "23 Hex ID", "9934039823D000000000000", "38400.00", "T.018 3.5"))


def test_what_cannot_hold_a_spread_burst_is_refused(tmp_path):
    bursts = [(0.1, frame(EXAMPLE))]
    with pytest.raises(InputError, match="FM receiver's audio holds none of it; write IQ with --iq"):
        write_wav(tmp_path / "a.wav", bursts, 2)
    with pytest.raises(InputError, match="from 76800"):
        write_iq(tmp_path / "a.cf32", bursts, 2, rate_hz=48_000)
    with pytest.raises(InputError, match="--offset"):
        write_iq(tmp_path / "a.cf32", bursts, 2, rate_hz=96_000, offset_hz=20_000)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("profile", "options"),
    [
        ("sgb-plb", ["--vcd", "a.vcd"]),
        pytest.param("sgb-elt-dt", ["--snr", "0", "--offset", "-1200", "--iq", "a.cu8"], marks=pytest.mark.slow),
    ],
)
def test_what_simulate_writes_passes(cli, tmp_path, profile, options):
    path = tmp_path / options[-1]
    events = cli("simulate", "--profile", profile, "--duration", "13s", "--json", *options[:-1], path).records
    sent = [(pytest.approx(event["t"], abs=1e-5), event["frame"]) for event in events if event["event"] == "burst"]
    result = cli("measure", path, "--json")
    bursts = [(burst["start_s"], burst["frame"]) for burst in result.records[0]["bursts"]]
    assert (result.status, len(bursts), bursts) == (0, 2, sent[:2])
    passes = {check["parameter"] for check in result.records[0]["checks"] if check["verdict"] == "pass"}
    assert passes >= {"Burst length", "Chip rate", "I/Q offset", "Preamble", "Coding, BCH", "Rotating fields"}


def test_simulate_refuses_audio_before_it_runs(cli, tmp_path):
    result = cli("simulate", "--profile", "sgb-plb", "--wav", tmp_path / "a.wav")
    assert (result.status, result.out, list(tmp_path.iterdir())) == (2, "", [])
    assert "--iq" in result.err
