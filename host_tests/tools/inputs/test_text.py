import bz2
import gzip
import io
import lzma
import zipfile

import pytest

from beacon406_tools.errors import InputError
from beacon406_tools.inputs.duration import parse_duration_ms
from beacon406_tools.inputs.text import read_blocks, read_lines


def zipped(data, names=("log.txt",)):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, data)
    return file.getvalue()


PACKERS = [gzip.compress, bz2.compress, lambda data: lzma.compress(data, preset=0), zipped]


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "log").write_bytes(data)
        return tmp_path / "log"

    return save


@pytest.mark.parametrize("pack", PACKERS)
def test_compressed_text_opens_whatever_its_name(saved, pack):
    assert list(read_lines(saved(pack("één\r\ntwo".encode("utf-16"))))) == [(1, "één"), (2, "two")]


@pytest.mark.parametrize("pack", [bytes, *PACKERS])
def test_size_is_refused_before_any_line_is_read(saved, pack):
    assert next(read_lines(saved(pack(b"a\n" * 50_000)), 100_000)) == (1, "a")
    with pytest.raises(InputError, match=r"log: (is|unpacks to) over the limit of 100,000 bytes"):
        next(read_lines(saved(pack(b"a\n" * 50_001)), 100_000))


def test_log_cut_short_gives_what_it_holds_and_then_says_so(saved):
    lines = []
    with pytest.raises(InputError, match="cut short"):
        for _, line in read_lines(saved(gzip.compress(b"one\ntwo\n")[:-6])):
            lines.append(line)
    assert lines == ["one", "two"]


@pytest.mark.parametrize(
    ("names", "cause"), [(("a", "b"), "a zip of 2 files"), (("[Content_Types].xml", "xl/x"), "save it as CSV")]
)
def test_zip_of_several_files_is_refused(saved, names, cause):
    with pytest.raises(InputError, match=cause):
        next(read_lines(saved(zipped(b"a", names))))


def test_blocks_hold_the_same_lines(saved):
    lines = [str(n) * 20 for n in range(9000)]
    blocks = list(read_blocks(saved("\r\n".join(lines).encode("utf-8-sig")), 10**6))
    assert len(blocks) > 1
    assert [pair for first, block in blocks for pair in enumerate(block, first)] == list(enumerate(lines, 1))


@pytest.mark.parametrize(
    ("text", "ms"),
    [
        *(("1 s", 1000), ("0:00:01", 1000), ("01:02:03,250", 3_723_250), ("1 day, 0:00:01.5", 86_401_500)),
        *(("2 Hours 5 mins", 7_500_000), ("3 sec", 3000), ("250 msec", 250), ("1 minute 30 seconds", 90_000)),
    ],
)
def test_durations_as_people_write_them(text, ms):
    assert parse_duration_ms(text) == ms


def test_minutes_and_seconds_could_be_hours_and_minutes():
    with pytest.raises(InputError, match="ambiguous"):
        parse_duration_ms("1:30")
