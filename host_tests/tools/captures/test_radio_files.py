"""What SDR programs, phones and receivers record."""

import gzip
import struct
import zlib

import numpy as np
import pytest
import soundfile

from beacon406_tools.captures.formats import FORMATS
from beacon406_tools.captures.reader import TABLE
from host_tests.tools.measure.capture_files import sdriq, wav_with_chunk
from host_tests.tools.measure.made_signals import SHORT, Made, baseband, filtered, sound, verdicts

MADE, RATE, CENTRE = Made(start=0.1, frame=SHORT), 12_000, 406_038_000
Z = 0.6 * baseband([MADE], RATE, 0.6, 2000, 40)
PAIRS = np.column_stack((Z.real, Z.imag))
NOTE = f"center_frequency={CENTRE}\r\nsample_rate={RATE}\r\n"
XML = f'<?xml version="1.0"?><SDR-XML-Root><Definition RadioCenterFreq="{CENTRE}"/></SDR-XML-Root>'
C16 = (PAIRS * 32767).astype("<i2").tobytes()
RECORDINGS = {
    "PortaPack C16": {"BBD_0002.C16": C16, "BBD_0002.TXT": NOTE.encode()},
    "PortaPack C8": {"a.c8": (PAIRS * 127).round().astype("i1").tobytes(), "a.txt": NOTE.encode("utf-16")},
    "compressed": {"a.C16.gz": gzip.compress(C16), "a.TXT": NOTE.encode()},
    "SDRangel, 16 bits": {"a.sdriq": sdriq(PAIRS, RATE, CENTRE, 16)},
    "SDRangel, 24 bits, renamed": {"a.bin": sdriq(PAIRS, RATE, CENTRE, 24)},
    "SDR#": {"a_406025000Hz.wav": wav_with_chunk(PAIRS, RATE, bytes(32) + struct.pack("<I", CENTRE) + bytes(128))},
    "URH": {"HackRF-20240521_100000-406_038MHz-12KSps-12KHz.complex32s": C16},
    "stopped short": {"a 406,038MHz.wav": wav_with_chunk(PAIRS[:0], RATE, b"") + C16},
    "SDR Console": {"a.wav": wav_with_chunk(PAIRS, RATE, XML.encode("utf-16-le"))},
}


def report_of(result, kind):
    assert result.status == 0, result.err or result.out
    (report,) = result.records
    assert (report["kind"], [burst["frame"] for burst in report["bursts"]]) == (kind, [SHORT])
    return report


@pytest.mark.parametrize("maker", RECORDINGS)
def test_recording_states_its_own_rate_and_centre(cli, tmp_path, maker):
    for name, data in RECORDINGS[maker].items():
        (tmp_path / name).write_bytes(data)
    report = report_of(cli("measure", tmp_path / next(iter(RECORDINGS[maker])), "--channel", "406.040", "--json"), "iq")
    (offset,) = (check for check in report["checks"] if check["parameter"] == "Frequency offset")
    assert offset["maximum"] == pytest.approx(0, abs=1)


def test_raw_audio_needs_its_kind_and_its_rate(cli, tmp_path):
    (sound([MADE], RATE, 0.6) * 30_000).astype("<i2").tofile(path := tmp_path / "fm.raw")
    assert "--format audio --rate" in cli("measure", path).err
    assert "--rate" in cli("measure", path, "--format", "audio").err
    report_of(cli("measure", path, "--format", "audio", "--rate", "12k", "--json"), "audio")


@pytest.mark.parametrize("suffix", ["mp3", "flac", "ogg"])
def test_compressed_audio_whatever_its_name(cli, tmp_path, suffix):
    late = Made(start=2.5, frame=SHORT)  # its message lies across two of the pieces that are unpacked
    soundfile.write(path := tmp_path / f"a.{suffix}", sound([late], 24_000, 3.1, "speaker"), 24_000)
    (burst,) = report_of(cli("measure", path.rename(tmp_path / "memo"), "--json"), "audio")["bursts"]
    assert burst["start_s"] == pytest.approx(2.5, abs=0.002)


@pytest.mark.parametrize(("tone_hz", "channels"), [(1500, 1), (-1200, 1), (800, 1), (2200, 2)])
def test_sideband_audio_gives_the_frame_and_judges_nothing_that_the_receiver_shapes(cli, tmp_path, tone_hz, channels):
    z = baseband([MADE], 48_000, 0.7, tone_hz, 15)
    spectrum, hertz = np.fft.fft(z), np.fft.fftfreq(len(z), 1 / 48_000) * np.sign(tone_hz)
    heard = filtered(np.fft.ifft(spectrum * (hertz > 0)).real, 48_000, (300, 2900), "bandpass", 4)[::6]
    soundfile.write(tmp_path / "a.wav", np.outer(heard / 2, np.ones(channels)), 8000)
    found = verdicts(report_of(cli("measure", tmp_path / "a.wav", "--json"), "audio")["checks"])
    assert found["Bit rate"] == "pass"
    assert {found[row] for row in ("Phase rise", "Phase sense", "Spurious > 3 kHz")} == {"not measured"}


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.sdriq", b"\1" + sdriq(PAIRS, RATE, CENTRE, 16)[1:], "fails its checksum"),
        ("a.sdriq", bytes(28) + struct.pack("<I", zlib.crc32(bytes(28))), "says 0 bits"),
        ("a.C16", C16, "put a.TXT beside it"),
        ("a.m4a", b"\0\0\0\x1cftypM4A " + bytes(50), "convert it"),
        ("a.mp3", b"ID3\3" + bytes(5000), "damaged sound file"),
    ],
    ids=range(5),
)
def test_bad_recording_gets_one_message(cli, tmp_path, name, data, cause):
    (tmp_path / name).write_bytes(data)
    result = cli("measure", tmp_path / name)
    assert (result.status, cause in result.err, result.err.count("\n")) == (2, True, 1)


def test_compressed_sound_is_limited_by_its_unpacked_size(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("beacon406_tools.captures.sound.MAX_UNPACKED_SAMPLES", 7999)
    soundfile.write(tmp_path / "a.flac", np.zeros(8000), 8000)
    assert "unpacks to over the limit of 7,999 samples" in cli("measure", tmp_path / "a.flac").err


def test_every_format_can_be_named():
    assert set(FORMATS) == TABLE.keys() - {"sound"} | {"iq"}
