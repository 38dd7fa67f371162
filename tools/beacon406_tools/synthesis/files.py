"""Blocks of samples into WAV, raw and SigMF files."""

import json
import tarfile
import wave
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from beacon406 import __version__

from ..captures.formats import RAW_FORMATS, SIGMF_SUFFIXES, SampleFormat, sidecar
from ..output import replacing


def _encoded(block: np.ndarray, form: SampleFormat) -> bytes:
    if form.scale != 1:
        block = np.rint(block.clip(-1, 1) * (form.scale - 1) + form.zero)
    return block.astype(form.dtype).tobytes()


def write_audio(path: str | Path, blocks: Iterable[np.ndarray], rate_hz: float, channels: int = 1) -> None:
    with replacing(path) as scratch, open(scratch, "wb") as stream, wave.open(stream, "wb") as file:
        file.setparams((channels, 2, round(rate_hz), 0, "NONE", ""))
        for block in blocks:
            file.writeframesraw(_encoded(block, RAW_FORMATS[".cs16"]))


def write_iq(path: Path, blocks: Iterable[np.ndarray], rate_hz: float, channel_mhz: float | None) -> None:
    """A raw file gets SigMF metadata beside it, since it cannot hold its own sample rate."""
    suffix = path.suffix.lower()
    if suffix == ".wav":
        return write_audio(path, blocks, rate_hz, channels=2)
    if suffix == ".sigmf":
        with replacing(path) as scratch, TemporaryDirectory(dir=scratch.parent) as folder:
            write_iq(Path(folder, path.stem + ".sigmf-data"), blocks, rate_hz, channel_mhz)
            with tarfile.open(scratch, "w") as archive:
                archive.add(folder, path.stem)
        return None
    form = RAW_FORMATS.get(suffix, RAW_FORMATS[".cf32"])
    header = {
        "core:datatype": form.datatype,
        "core:sample_rate": rate_hz,
        "core:version": "1.2.0",
        "core:recorder": f"beacon406 {__version__}",
        "core:description": "Simulated Cospas-Sarsat bursts, for decoders. Never transmit this.",
    }
    if suffix in SIGMF_SUFFIXES:
        data_path, meta_path = path.with_suffix(".sigmf-data"), path.with_suffix(".sigmf-meta")
    else:
        data_path, meta_path = path, sidecar(path)
        header["core:dataset"] = path.name
    capture = {"core:sample_start": 0} | ({"core:frequency": round(channel_mhz * 1e6)} if channel_mhz else {})
    with replacing(meta_path) as meta, replacing(data_path) as data, open(data, "wb") as stream:
        meta.write_text(json.dumps({"global": header, "captures": [capture], "annotations": []}, indent=2) + "\n")
        for block in blocks:
            stream.write(_encoded(block, form))
    return None
