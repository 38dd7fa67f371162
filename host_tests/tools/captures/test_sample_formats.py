import json

import numpy as np
import pytest
import sigmf
import soundfile

from host_tests.tools.measure.made_signals import LONG, Made, baseband, failures, sound, verdicts
from host_tests.tools.sweeps import sweep

Z = 0.6 * baseband([Made()], 48_000, 1, 3300, 40)
PAIRS = np.column_stack((Z.real, Z.imag))
RAW = {
    "cf32": PAIRS.astype("<f4"),
    "cs16": (PAIRS * 32767).astype("<i2"),
    "cs8": (PAIRS * 127).round().astype("i1"),
    "cu8": (PAIRS * 127 + 127.5).round().astype("u1"),
}


def read(result, kind):
    assert result.status == 0, result.err or result.out
    (report,) = result.records
    assert (report["kind"], [burst["frame"] for burst in report["bursts"]]) == (kind, [LONG])
    return report


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE"])
def test_wav_of_every_width(cli, tmp_path, subtype):
    soundfile.write(tmp_path / "a.wav", sound([Made()], 22_050, 1), 22_050, subtype)
    read(cli("measure", tmp_path / "a.wav", "--json"), "audio")


@pytest.mark.parametrize("shape", ["phase", "pulses"])
@pytest.mark.parametrize(("left", "right"), sweep([(1, 0), (0, 1), (1, 1), (1, -1), (0.02, 1)], 3))
def test_stereo_audio_is_not_taken_for_iq(cli, tmp_path, shape, left, right):
    values = np.outer(sound([Made()], 44_100, 1, shape), (left, right)) + np.random.default_rng(1).normal(
        0.05, 0.01, (44_100, 2)
    )
    soundfile.write(tmp_path / "a.wav", values, 44_100)
    read(cli("measure", tmp_path / "a.wav", "--json"), "audio")


@pytest.mark.parametrize("offset", [0, 3300])
def test_two_channel_wav_is_found_to_be_iq(cli, tmp_path, offset):
    z = 0.6 * baseband([Made()], 48_000, 1, offset)
    soundfile.write(tmp_path / "a.wav", np.column_stack((z.real, z.imag)), 48_000)
    report = read(cli("measure", tmp_path / "a.wav", "--json"), "iq")
    assert report["bursts"][0]["frequency_offset_hz"] == pytest.approx(offset, abs=0.1)


def test_wav_cut_short_by_a_crash_or_holding_nan(cli, tmp_path):
    values = sound([Made()], 8000, 2)
    values[[5, 9]] = np.nan, np.inf
    soundfile.write(path := tmp_path / "a.wav", values, 8000, "FLOAT")
    path.write_bytes(path.read_bytes()[:-20_001])
    read(cli("measure", path, "--json"), "audio")


@pytest.mark.parametrize("form", sweep(RAW, 3))
def test_raw_iq(cli, tmp_path, form):
    (path := tmp_path / f"a.{form}").write_bytes(RAW[form].tobytes() + b"\0")
    assert "--rate" in cli("measure", path).err
    report = read(cli("measure", path, "--rate", "48k", "--json"), "iq")
    assert report["bursts"][0]["phase_positive_rad"] == pytest.approx(1.1, abs=0.01)
    read(cli("measure", path.rename(tmp_path / "a.bin"), "--format", form, "--rate", "48000", "--json"), "iq")


@pytest.mark.parametrize(
    ("name", "form"), [("g001_406.037M_48k.cu8", "cu8"), ("gqrx_20240521_100000_406037000_48000_fc.raw", "cf32")]
)
def test_rate_and_centre_from_the_files_name(cli, tmp_path, name, form):
    RAW[form].tofile(tmp_path / name)
    report = read(cli("measure", tmp_path / name, "--channel", "406.040", "--json"), "iq")
    assert verdicts(report["checks"])["Frequency offset"] == "pass"


@pytest.mark.parametrize(
    ("datatype", "data"), sweep([("cf32_le", RAW["cf32"]), ("ci16_be", RAW["cs16"].astype(">i2"))], 1)
)
def test_sigmf_as_its_own_library_writes_it(cli, tmp_path, datatype, data):
    data.tofile(tmp_path / "a.sigmf-data")
    header = {"core:datatype": datatype, "core:sample_rate": 48_000}
    recording = sigmf.SigMFFile(data_file=tmp_path / "a.sigmf-data", global_info=header)
    recording.add_capture(0, {"core:frequency": 406_037_000})
    recording.tofile(tmp_path / "a.sigmf-meta")
    recording.archive(tmp_path / "b.sigmf")
    for name in ("a.sigmf-meta", "a.sigmf-data", "b.sigmf"):
        read(cli("measure", tmp_path / name, "--json"), "iq")
    wrong = cli("measure", tmp_path / "b.sigmf", "--channel", "406.037", "--json")
    assert failures(wrong.records[0]["checks"]) == {"Frequency offset"}


@pytest.mark.parametrize(
    ("meta", "message"),
    [
        ("{", "is not SigMF's JSON"),
        ("[" * 100_000, "is not SigMF's JSON"),
        ("[]", 'no "global"'),
        (json.dumps({"global": {"core:datatype": "rf32_le"}}), "core:datatype is 'rf32_le'"),
        (json.dumps({"global": {"core:datatype": "cu8", "core:sample_rate": "fast"}}), "core:sample_rate"),
        (json.dumps({"global": {"core:datatype": "cu8", "core:sample_rate": 10}}), "10 Hz is outside"),
        (json.dumps({"global": {"core:dataset": "gone.bin"}}), "are not beside it"),
    ],
    ids=range(7),
)
def test_bad_sigmf_metadata(cli, tmp_path, meta, message):
    (tmp_path / "a.sigmf-meta").write_text(meta)
    (tmp_path / "a.sigmf-data").write_bytes(bytes(64))
    result = cli("measure", tmp_path / "a.sigmf-meta")
    assert result.status == 2
    assert message in result.err


def test_a_folder_a_missing_file_and_a_report_over_the_capture(cli, tmp_path):
    soundfile.write(path := tmp_path / "a.wav", np.zeros(100), 8000)
    for arguments in ([tmp_path], [tmp_path / "gone.wav"], [path, "--html", path], [path, "--format", "iq"]):
        assert cli("measure", *arguments).status == 2
    assert cli("measure", path).status == 1
