"""Audio and IQ files, opened so that any stretch can be read without holding the rest."""

import json
import re
import tarfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import InputError, excerpt
from .formats import SampleFormat, sample_format, sidecar

MIN_RATE_HZ, MAX_RATE_HZ = 4000, 20_000_000
MAX_SECONDS = 7 * 86_400
MAX_CHANNELS = 32
MAX_METADATA_BYTES = 16_000_000


@dataclass
class Samples:
    kind: str
    rate_hz: float
    count: int
    channels: int
    fetch: Callable[[int, int], np.ndarray]
    is_iq: bool | None  # None: two channels, which may be either
    centre_hz: float | None = None

    @property
    def duration_s(self) -> float:
        return self.count / self.rate_hz

    def read(self, first: int, count: int) -> np.ndarray:
        """A row of floats for each sample from `first` on, as far as the file goes."""
        block = self.fetch(first, max(0, min(count, self.count - first)))
        if block.size and not (block.min() >= -1e9 and block.max() <= 1e9):
            block = np.nan_to_num(block, posinf=0, neginf=0).clip(-1e9, 1e9)
        return block

    def read_iq(self, first: int, count: int) -> np.ndarray:
        return np.ascontiguousarray(self.read(first, count)).view(np.complex64)[:, 0]


def _checked(path: Path, samples: Samples) -> Samples:
    if not MIN_RATE_HZ <= samples.rate_hz <= MAX_RATE_HZ:
        raise InputError(f"{path}: a sample rate of {samples.rate_hz:g} Hz is outside {MIN_RATE_HZ} to {MAX_RATE_HZ:,}")
    if samples.duration_s > MAX_SECONDS or samples.channels > MAX_CHANNELS:
        raise InputError(f"{path}: is past the limits of {MAX_SECONDS // 86_400} days and {MAX_CHANNELS} channels")
    if not samples.count:
        raise InputError(f"{path}: holds no samples")
    return samples


@contextmanager
def open_sound(path: Path, rate_hz: float | None) -> Iterator[Samples]:
    import soundfile

    def fetch(first: int, count: int) -> np.ndarray:
        file.seek(min(first, file.frames))
        return file.read(count, "float32", always_2d=True)

    try:
        with open(path, "rb") as stream, soundfile.SoundFile(stream.fileno(), closefd=False) as file:
            if not file.frames and path.stat().st_size > 4096:
                raise InputError(f"{path}: its header was never finished; mend it with sox --ignore-length")
            is_iq = None if file.channels == 2 else False
            centre = _in_name(path)[1]
            yield _checked(
                path, Samples(file.format, rate_hz or file.samplerate, file.frames, file.channels, fetch, is_iq, centre)
            )
    except soundfile.LibsndfileError as error:
        raise InputError(f"{path}: is a damaged sound file: {error.error_string}") from None


@contextmanager
def open_raw(path: Path, form: SampleFormat, rate_hz: float | None) -> Iterator[Samples]:
    """The rate is the one given, or that of SigMF metadata beside the file, or the one in its name."""
    stated, centre = _in_name(path)
    for meta in (sidecar(path), path.with_suffix(".sigmf-meta")):
        if meta.is_file():
            header, capture = _metadata(meta, _head(meta))
            if header.get("core:dataset") == path.name or meta == sidecar(path):
                stated, centre = _figure(header, "core:sample_rate"), _figure(capture, "core:frequency")
                break
    if not (rate_hz := rate_hz or stated):
        raise InputError(f"{path}: a raw file does not say its sample rate; give it, such as --rate 2.4M")
    with _open_span(path, form.datatype, form, rate_hz, centre, 0, path.stat().st_size) as samples:
        yield samples


@contextmanager
def open_sigmf(path: Path, rate_hz: float | None) -> Iterator[Samples]:
    """Either file of a pair, or an archive."""
    if path.suffix.lower() == ".sigmf":
        meta = data = path
        text, offset, size = _archived(path)
        header, capture = _metadata(path, text)
    else:
        meta = path if path.suffix.lower() == ".sigmf-meta" else path.with_suffix(".sigmf-meta")
        if not meta.is_file():
            raise InputError(f"{path}: {meta.name} is not beside it; without that, give --format and --rate")
        header, capture = _metadata(meta, _head(meta))
        name = Path(str(header.get("core:dataset") or meta.with_suffix(".sigmf-data").name)[:250]).name
        data = meta.parent / name if meta == path else path
        if not (name.isprintable() and len(name.encode()) < 256 and data.is_file()):
            raise InputError(f"{meta}: its samples, {excerpt(name)}, are not beside it")
        offset, size = 0, data.stat().st_size
    form = sample_format(str(header.get("core:datatype")).lower())
    if form is None or header.get("core:num_channels", 1) != 1:
        datatype = excerpt(header.get("core:datatype"))
        raise InputError(f"{meta}: core:datatype is {datatype}; one complex channel is needed, such as cf32_le")
    if not (rate_hz := rate_hz or _figure(header, "core:sample_rate")):
        raise InputError(f"{meta}: core:sample_rate is missing or not a number; give it with --rate")
    skipped = int(_figure(capture, "core:header_bytes") or 0)
    size -= skipped + int(_figure(header, "core:trailing_bytes") or 0)
    centre = _figure(capture, "core:frequency")
    with _open_span(data, f"SigMF {form.datatype}", form, rate_hz, centre, offset + skipped, size) as samples:
        yield samples


@contextmanager
def _open_span(
    path: Path, kind: str, form: SampleFormat, rate_hz: float, centre_hz: float | None, offset: int, size: int
) -> Iterator[Samples]:
    def fetch(first: int, count: int) -> np.ndarray:
        stream.seek(offset + first * form.size)
        data = stream.read(count * form.size)
        with np.errstate(over="ignore", invalid="ignore"):
            block = np.frombuffer(data, form.dtype, len(data) // form.size * 2).astype(np.float32)
        if form.scale != 1:
            block -= form.zero
            block /= form.scale
        return block.reshape(-1, 2)

    size = max(0, min(size, path.stat().st_size - offset))
    with open(path, "rb") as stream:
        yield _checked(path, Samples(kind, rate_hz, size // form.size, 2, fetch, True, centre_hz))


def _head(path: Path) -> bytes:
    with open(path, "rb") as stream:
        return stream.read(MAX_METADATA_BYTES + 1)


def _archived(path: Path) -> tuple[bytes, int, int]:
    """An archive's metadata, and where its samples lie."""
    try:
        with tarfile.open(path, "r:") as archive:
            members = {Path(member.name).suffix: member for member in archive if member.isfile()}
            data, meta = members[".sigmf-data"], archive.extractfile(members[".sigmf-meta"])
            return meta.read(MAX_METADATA_BYTES + 1) if meta else b"", data.offset_data, data.size
    except (tarfile.TarError, KeyError, ValueError, OverflowError):
        raise InputError(f"{path}: is not a SigMF archive: a plain tar file of .sigmf-meta and .sigmf-data") from None


def _metadata(path: Path, text: bytes) -> tuple[dict, dict]:
    """The global object and the first capture."""
    if len(text) > MAX_METADATA_BYTES:
        raise InputError(f"{path}: metadata over the limit of {MAX_METADATA_BYTES // 10**6} MB")
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not SigMF's JSON: {error}") from None
    match document:
        case {"global": dict(header), "captures": [dict(capture), *_]}:
            return header, capture
        case {"global": dict(header)}:
            return header, {}
    raise InputError(f'{path}: has no "global" object, so it is not SigMF metadata')


def _figure(record: dict, key: str) -> float | None:
    value = record.get(key)
    return float(value) if isinstance(value, int | float) and 0 < value < 1e15 else None


def _in_name(path: Path) -> tuple[float | None, float | None]:
    """The sample rate and the centre, as gqrx, rtl_433, SDR# and SDR++ put them in a file's name."""
    name = path.stem.lower()
    if match := re.search(r"_(\d{6,10})_(\d{4,8})_fc$", name):
        return float(match[2]), float(match[1])
    rate = centre = None
    for figure, prefix, unit in re.findall(r"(?<![a-z\d.])(\d{1,10}(?:\.\d{1,6})?)([km]?)(hz|sps|)(?![a-z\d])", name):
        hertz = float(figure) * {"": 1, "k": 1e3, "m": 1e6}[prefix]
        if (prefix or unit) and 400e6 < hertz < 412e6:
            centre = hertz
        elif (prefix == "k" or unit) and MIN_RATE_HZ <= hertz <= MAX_RATE_HZ and (unit == "sps" or not unit):
            rate = hertz
    return rate, centre
