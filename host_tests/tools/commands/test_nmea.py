import bz2
import gzip
import lzma
import tracemalloc

import pytest

from beacon406_tools.inputs import receiver_log
from beacon406_tools.inputs.receiver_log import read_epochs, read_fixes
from host_tests.beacons import sentence
from host_tests.saved_forms import FORMS

LINES = [
    sentence(body).decode().strip()
    for second in range(3)
    for body in (
        f"GNRMC,12000{second}.00,A,0030.000,S,0003{second}.000,W,0.0,0.0,010124,,,A",
        f"GNGGA,12000{second}.00,0030.000,S,0003{second}.000,W,1,08,0.9,12.5,M,46.9,M,,",
    )
]
CLEAN = "\n".join(LINES) + "\n"
MEANT = [(f"12:00:0{second}", -0.5, pytest.approx(-(30 + second) / 60, abs=1e-7)) for second in range(3)]
UBX = b"\xb5\x62\x01\x07\x08\x00$GN\r\n\x00\xff*\x12\x34"
LOGGED = FORMS | {
    "timestamps": lambda text: "".join(f"[2024-01-01 12:00:00.123] {line}\n" for line in text.split()).encode(),
    "binary frames": lambda text: b"".join(UBX + line.encode() + b"\r\n" for line in text.split()),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz of UTF-16": lambda text: lzma.compress(text.encode("utf-16")),
    "no line ends": lambda text: text.replace("\n", "").encode(),
}


@pytest.mark.parametrize("form", LOGGED)
def test_log_as_people_save_it(cli, tmp_path, form):
    (tmp_path / "log").write_bytes(LOGGED[form](CLEAN))
    result = cli("nmea", tmp_path / "log", "--json")
    assert [(fix["utc"], fix["latitude"], fix["longitude"]) for fix in result.records] == MEANT
    assert (result.status, result.err) == (0, "")
    assert len(list(read_epochs(tmp_path / "log"))) == 3


def test_what_is_dropped_goes_to_standard_error_with_its_line(cli):
    result = cli("nmea", "-", "--json", stdin=f"{LINES[0]}\n{LINES[1]}\n{LINES[2][:-2]}00\n".encode())
    assert len(result.records) == 1 and "standard input:3: dropped, bad checksum" in result.err


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_log_is_refused_past_the_limit_by_its_unpacked_size(cli, tmp_path, monkeypatch, pack):
    monkeypatch.setattr(receiver_log, "MAX_LOG_BYTES", 5000)
    (tmp_path / "log").write_bytes(pack(CLEAN.encode() * 50))
    result = cli("nmea", tmp_path / "log", "--json")
    assert (result.status, result.out) == (2, "") and "limit" in result.err


def test_compressed_log_that_is_cut_short_gives_its_fixes_and_says_so(cli, tmp_path):
    (tmp_path / "log").write_bytes(gzip.compress(CLEAN.encode())[:-8])
    result = cli("nmea", tmp_path / "log", "--json")
    assert (result.status, len(result.records)) == (2, 3)


def test_gsa_after_the_fix_is_heeded(cli):
    log = f"{LINES[0]}\n{LINES[1]}\n".encode() + sentence("GNGSA,A,2,01,02,03,04,,,,,,,,,2.0,0.9,1.5")
    (fix,) = cli("nmea", "-", "--json", stdin=log).records
    assert fix["altitude_m"] is None


def test_file_that_is_not_nmea_is_said_to_be_so(cli):
    result = cli("nmea", "-", stdin=b"hello\n")
    assert (result.status, result.out) == (2, "") and "is it NMEA" in result.err


def test_log_without_a_position_sentence_is_no_error(cli):
    result = cli("nmea", "-", stdin=sentence("GPGSV,1,1,00"))
    assert (result.status, result.out) == (0, "") and "no fix" in result.err


@pytest.mark.parametrize(
    "piece", [CLEAN, CLEAN.replace("\n", ""), "$GNGGA," + "1," * 200], ids=["lines", "one", "junk"]
)
def test_ten_times_the_log_takes_no_more_memory(tmp_path, monkeypatch, piece):
    monkeypatch.setattr(receiver_log, "_CHUNK", 4096)

    def peak(copies):
        (tmp_path / "log").write_text(piece * copies)
        tracemalloc.start()
        for _ in read_fixes(tmp_path / "log"):
            pass
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(500) < 1.5 * peak(50)
