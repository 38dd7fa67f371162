"""Which reader a file needs: by its first bytes where they tell, and otherwise by its name."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError
from ..inputs.text import wide_encoding
from .formats import RAW_FORMATS, SIGMF_SUFFIXES
from .levels import LogicCapture
from .logic_csv import read_csv
from .samples import Samples, open_raw, open_sigmf, open_sound
from .sigrok import read_session
from .vcd import read_vcd

_SOUND_MARKS = (b"RIFF", b"RIFX", b"RF64", b"riff", b"fLaC", b"OggS")


@contextmanager
def open_capture(path: Path, form: str | None = None, rate_hz: float | None = None) -> Iterator[LogicCapture | Samples]:
    """`form` is one of `formats.FORMATS`, and `rate_hz` overrides what the file says."""
    if not path.is_file():
        cause = "is not a plain file; save the capture to one" if path.exists() else "No such file or directory"
        raise InputError(f"{path}: {cause}")
    chosen = form or _recognise(path)
    if chosen == "vcd":
        capture = read_vcd(path)
        capture.resolution_s = max(capture.resolution_s, 1 / rate_hz if rate_hz else 0)
        yield capture
    elif chosen == "sr":
        yield read_session(path, rate_hz)
    elif chosen == "csv":
        yield read_csv(path, rate_hz)
    elif chosen in ("sound", "audio", "iq"):
        with open_sound(path, rate_hz) as samples:
            if chosen == "iq" and samples.channels != 2:
                raise InputError(f"{path}: IQ needs two channels, and this has {samples.channels}")
            if chosen != "sound":
                samples.is_iq = chosen == "iq"
            yield samples
    else:
        opened = open_sigmf(path, rate_hz) if chosen == "sigmf" else open_raw(path, RAW_FORMATS[f".{chosen}"], rate_hz)
        with opened as samples:
            yield samples


def _recognise(path: Path) -> str:
    with open(path, "rb") as stream:
        head = stream.read(65_536)
    suffix = path.suffix.lower()
    if not head:
        raise InputError(f"{path}: is empty")
    if head.startswith(_SOUND_MARKS):
        return "sound"
    if suffix in SIGMF_SUFFIXES:
        return "sigmf"
    if suffix in RAW_FORMATS:
        return suffix[1:]
    if path.name.lower().endswith("_fc.raw"):  # gqrx
        return "cf32"
    if head.startswith(b"PK") or suffix == ".sr":
        return "sr"
    text = head.decode(wide_encoding(head) or "latin-1", "replace").lower()
    if suffix == ".vcd" or any(word in text for word in ("$timescale", "$enddefinitions", "$var ")):
        return "vcd"
    return "sound" if suffix in (".wav", ".flac", ".aiff", ".aif") else "csv"
