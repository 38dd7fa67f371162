"""Samples with no header. Their rate and centre are in a file beside them, or in their name, or must be given."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError
from ..inputs.text import read_lines
from . import cells
from .formats import RAW_FORMATS, SampleFormat
from .samples import MAX_RATE_HZ, MIN_RATE_HZ, Samples, checked, fetcher, open_span
from .sigmf import stated_in_sigmf

MAX_NOTE_BYTES = 100_000


@contextmanager
def open_raw(path: Path, form: SampleFormat, rate_hz: float | None) -> Iterator[Samples]:
    """IQ."""
    rates, centres = zip(stated_in_sigmf(path), _stated_in_note(path), stated_in_name(path), strict=True)
    if not (rate_hz := rate_hz or next(filter(None, rates), None)):
        note = f", or put {path.stem}.TXT beside it" * (path.suffix.lower() in (".c16", ".c8"))
        raise InputError(f"{path}: a raw file does not say its sample rate; give it, such as --rate 2.4M{note}")
    centre = next(filter(None, centres), None)
    with open_span(path, form.datatype, form, rate_hz, centre, 0, path.stat().st_size) as samples:
        yield samples


@contextmanager
def open_raw_audio(path: Path, rate_hz: float | None) -> Iterator[Samples]:
    """One channel of signed 16 bits, as rtl_fm writes it."""
    if not (rate_hz := rate_hz or stated_in_name(path)[0]):
        raise InputError(f"{path}: raw audio does not say its sample rate; give rtl_fm's -r or -s, such as --rate 12k")
    with open(path, "rb") as stream:
        fetch = fetcher(stream, RAW_FORMATS[".cs16"], 1)
        yield checked(path, Samples("raw", rate_hz, path.stat().st_size // 2, 1, fetch, False))


def _stated_in_note(path: Path) -> tuple[float | None, float | None]:
    """A PortaPack writes lines such as sample_rate=500000 to a file of the same name."""
    stated = {}
    for note in (path.with_suffix(".TXT"), path.with_suffix(".txt")):
        if note.is_file() and note != path and note.stat().st_size <= MAX_NOTE_BYTES:
            lines = (line.lower().strip(' \t,;"').partition("=") for _, line in read_lines(note, MAX_NOTE_BYTES))
            stated = {key.strip(): cells.number(value) for key, _, value in lines}
    return stated.get("sample_rate"), stated.get("center_frequency")


def stated_in_name(path: Path) -> tuple[float | None, float | None]:
    """The sample rate and the centre, as gqrx, rtl_433, SDR# and SDR++ put them in a file's name."""
    name = path.stem.lower()
    if match := re.search(r"_(\d{6,10})_(\d{4,8})_fc$", name):
        return float(match[2]), float(match[1])
    # URH writes 406_037MHz, and others use the locale's comma or put the digits in groups.
    name = re.sub(r"(?<![\d.])(4[01]\d)[_,](\d{1,6}mhz)", r"\1.\2", name)
    name = re.sub(r"(?<!\d)(4[01]\d)[_,.](\d{3})[_,.](\d{3}hz)", r"\1\2\3", name)
    rate = centre = None
    for figure, prefix, unit in re.findall(r"(?<![a-z\d.])(\d{1,10}(?:\.\d{1,6})?)([km]?)(hz|sps|)(?![a-z\d])", name):
        hertz = float(figure) * {"": 1, "k": 1e3, "m": 1e6}[prefix]
        if (prefix or unit) and 400e6 < hertz < 412e6:
            centre = hertz
        elif (prefix == "k" or unit) and MIN_RATE_HZ <= hertz <= MAX_RATE_HZ and (unit == "sps" or not unit):
            rate = hertz
    return rate, centre
