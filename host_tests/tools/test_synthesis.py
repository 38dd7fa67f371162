import numpy as np
import pytest
import sigmf
import soundfile

from beacon406_tools.synthesis import write_iq, write_wav
from host_tests.tools.measure.made_signals import LONG, SHORT, Made, bits_of

BURSTS = [(5.2, bytes.fromhex(LONG))]  # across the boundary of two blocks


def test_iq_is_the_standards_signal(tmp_path):
    write_iq(tmp_path / "a.sigmf-meta", BURSTS, 6, offset_hz=1500, channel_mhz=406.04)
    recording = sigmf.fromfile(tmp_path / "a.sigmf-meta")
    recording.validate()
    assert recording.get_captures()[0]["core:frequency"] == 406_040_000
    z = recording.read_samples()
    t = np.arange(len(z)) / 48_000
    on = abs(z) ** 2 > 0.9 * abs(z).max() ** 2
    assert (len(z), t[on][0], t[on][-1]) == pytest.approx((288_000, 5.2, 5.72), abs=5e-5)
    phase = np.angle(z * np.exp(-2j * np.pi * 1500 * (t - 5.2)))
    assert abs(phase - Made(5.2, rise=100e-6, fall=100e-6).phase(t))[on].max() < 0.3
    assert phase[257_310:274_560:120] == pytest.approx([1.1 if bit else -1.1 for bit in bits_of(LONG)], abs=1e-3)


def test_noise_has_the_level_asked_for_and_follows_the_seed(tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        write_iq(tmp_path / f"{name}.cf32", [(1, bytes.fromhex(SHORT))], 2, snr_db=10, seed=seed)
    a, b, c = (np.fromfile(tmp_path / f"{name}.cf32", np.complex64) for name in "abc")
    assert abs(a[48_500:55_000].mean()) ** 2 / a[:47_000].var() == pytest.approx(10, rel=0.05)
    assert (a == b).all()
    assert (a != c).all()


def test_discriminator_audio_is_the_phases_slope(tmp_path):
    for shape in ("phase", "discriminator"):
        write_wav(tmp_path / f"{shape}.wav", BURSTS, 6, shape=shape)
    phase, pulses = (soundfile.read(tmp_path / f"{shape}.wav")[0] for shape in ("phase", "discriminator"))
    assert np.corrcoef(phase, np.cumsum(pulses))[0, 1] > 0.98


OTHER_FORMATS = [
    pytest.param(f"a.{suffix}", marks=pytest.mark.slow)
    for suffix in ("cf32", "cs16", "wav", "sigmf-meta", "sigmf-data")
]


@pytest.mark.parametrize("name", ["a.cu8", "a.sigmf", *OTHER_FORMATS])
def test_every_iq_format_reads_back_with_no_option(cli, tmp_path, name):
    write_iq(tmp_path / name, [(0.6, bytes.fromhex(LONG))], 1.4, rate_hz=96_000, offset_hz=-7000, snr_db=30)
    (report,) = cli("measure", tmp_path / name, "--json").records
    assert (report["passed"], [burst["frame"] for burst in report["bursts"]]) == (True, [LONG])
    assert report["bursts"][0]["frequency_offset_hz"] == pytest.approx(-7000, abs=0.1)


@pytest.mark.parametrize(
    "options", [["--wav"], ["--iq"], ["--offset", "-2k", "--snr", "12", "--rate", "22050", "--wav"]]
)
def test_what_simulate_writes_passes(cli, tmp_path, options):
    path = tmp_path / ("a.cf32" if options == ["--iq"] else "a.wav")
    events = cli("simulate", "--profile", "elt-dt", "--duration", "10s", "--json", *options, path).records
    sent = [(pytest.approx(event["t"], abs=0.001), event["frame"]) for event in events if event["event"] == "burst"]
    result = cli("measure", path, "--json")
    assert [(burst["start_s"], burst["frame"]) for burst in result.records[0]["bursts"]] == sent
    assert (result.status, len(sent)) == (0, 2)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.mp3", [], "suffix"),
        ("a.cf32", ["--duration", "48h"], "GB"),
        ("a.cu8", ["--offset", "30k"], "--offset"),
        ("a.cu8", ["--rate", "100"], "--rate"),
        ("a.cu8", ["--snr", "nan"], "--snr"),
    ],
)
def test_what_cannot_be_written_is_refused_first(cli, tmp_path, name, options, message):
    result = cli("simulate", "--iq", tmp_path / name, *options)
    assert (result.status, result.out, list(tmp_path.iterdir())) == (2, "", [])
    assert message in result.err
