"""SigMF: a pair of files, an archive, or metadata beside a raw file."""

import json
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError, excerpt
from .formats import sample_format, sidecar
from .samples import Samples, open_span

MAX_METADATA_BYTES = 16_000_000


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
    with open_span(data, f"SigMF {form.datatype}", form, rate_hz, centre, offset + skipped, size) as samples:
        yield samples


def stated_in_sigmf(path: Path) -> tuple[float | None, float | None]:
    """A raw file's sample rate and centre."""
    for meta in (sidecar(path), path.with_suffix(".sigmf-meta")):
        if meta.is_file():
            header, capture = _metadata(meta, _head(meta))
            if header.get("core:dataset") == path.name or meta == sidecar(path):
                return _figure(header, "core:sample_rate"), _figure(capture, "core:frequency")
    return None, None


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
