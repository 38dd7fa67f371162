"""The names of sample formats and frequencies, as files and users give them."""

import re
from argparse import ArgumentTypeError
from pathlib import Path
from typing import NamedTuple

from ..errors import excerpt

FORMATS = ("vcd", "sr", "csv", "audio", "iq", "sigmf", "sdriq", "cf32", "cs16", "cs8", "cu8")
SIGMF_SUFFIXES = (".sigmf-meta", ".sigmf-data", ".sigmf")


class SampleFormat(NamedTuple):
    datatype: str  # SigMF's name
    dtype: str  # numpy's, of I or Q alone
    scale: float  # full scale
    zero: float = 0

    @property
    def size(self) -> int:
        return 2 * int(self.dtype[2])


def sample_format(datatype: str) -> SampleFormat | None:
    """A complex SigMF datatype, such as ci16_le."""
    match = re.fullmatch(r"c(f32|f64|[iu](?:8|16|32))(?:_([lb])e)?", datatype)
    if not match:
        return None
    kind, bits = match[1][0], int(match[1][1:])
    scale = 1 if kind == "f" else 2 ** (bits - 1)
    order = ">" if match[2] == "b" else "<"
    return SampleFormat(datatype, f"{order}{kind}{bits // 8}", scale, scale - 0.5 if kind == "u" else 0)


RAW_FORMATS: dict[str, SampleFormat] = {
    f".{suffix}": form
    for datatype, suffixes in (
        ("cf32_le", "cf32 fc32 cfile complex"),
        ("ci16_le", "cs16 ci16 sc16 c16 complex32s"),
        ("cu8", "cu8 complex16u"),
        ("ci8", "cs8 ci8 c8 complex16s"),
    )
    for suffix in suffixes.split()
    if (form := sample_format(datatype))
}


def sidecar(path: Path) -> Path:
    """Where a raw file's SigMF metadata is kept."""
    return path.with_name(path.name + ".sigmf-meta")


def frequency(text: str) -> float:
    """Hertz, from 48000, 48k, 2.4e6, 2,4 MHz or 1 Msps."""
    number = r"[-+]?(?:\d{1,12}(?:\.\d{0,12}|,\d{1,2})?|\.\d{1,12})(?:e[-+]?\d{1,2})?"
    match = re.fullmatch(rf"({number})\s*([kmg]?)(?:hz|sps|s/s)?", text.strip().lower())
    if not match:
        raise ArgumentTypeError(f"{excerpt(text)} is not a frequency; write it like 48000, 250k or 2.4M")
    return round(float(match[1].replace(",", ".")) * 1000 ** ("", "k", "m", "g").index(match[2]), 9)


def radio_frequency(text: str) -> float:
    """Hertz, from 406.04 or 406040000."""
    hertz = frequency(text.replace(",", "."))
    hertz *= 1e6 if hertz < 1000 else 1
    if not 380e6 < hertz < 430e6:
        raise ArgumentTypeError(f"{excerpt(text)} is not near 406 MHz; write it like 406.040")
    return round(hertz, 3)
