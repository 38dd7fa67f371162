"""Audio and IQ, opened so that any stretch can be read without holding the rest."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ..errors import InputError
from ..terminal import progress
from .formats import SampleFormat

MIN_RATE_HZ, MAX_RATE_HZ = 4000, 20_000_000
MAX_SECONDS = 7 * 86_400
MAX_CHANNELS = 32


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
        progress(first / max(self.count, 1))
        block = self.fetch(first, max(0, min(count, self.count - first)))
        if block.size and not (block.min() >= -1e9 and block.max() <= 1e9):
            block = np.nan_to_num(block, posinf=0, neginf=0).clip(-1e9, 1e9)
        return block

    def read_iq(self, first: int, count: int) -> np.ndarray:
        return np.ascontiguousarray(self.read(first, count)).view(np.complex64)[:, 0]


def checked(path: Path, samples: Samples) -> Samples:
    if not MIN_RATE_HZ <= samples.rate_hz <= MAX_RATE_HZ:
        raise InputError(f"{path}: a sample rate of {samples.rate_hz:g} Hz is outside {MIN_RATE_HZ} to {MAX_RATE_HZ:,}")
    if samples.duration_s > MAX_SECONDS or samples.channels > MAX_CHANNELS:
        raise InputError(f"{path}: is past the limits of {MAX_SECONDS // 86_400} days and {MAX_CHANNELS} channels")
    if not samples.count:
        raise InputError(f"{path}: holds no samples")
    return samples


def fetcher(stream: BinaryIO, form: SampleFormat, channels: int, offset: int = 0) -> Callable[[int, int], np.ndarray]:
    """For samples that lie one after another in a file."""
    size = form.size // 2 * channels

    def fetch(first: int, count: int) -> np.ndarray:
        stream.seek(offset + first * size)
        data = stream.read(count * size)
        with np.errstate(over="ignore", invalid="ignore"):
            block = np.frombuffer(data, form.dtype, len(data) // size * channels).astype(np.float32)
        if form.scale != 1:
            block -= form.zero
            block /= form.scale
        return block.reshape(-1, channels)

    return fetch


@contextmanager
def open_span(
    path: Path, kind: str, form: SampleFormat, rate_hz: float, centre_hz: float | None, offset: int, size: int
) -> Iterator[Samples]:
    """IQ in `size` bytes from `offset`, or as many of them as the file has."""
    count = max(0, min(size, path.stat().st_size - offset)) // form.size
    with open(path, "rb") as stream:
        yield checked(path, Samples(kind, rate_hz, count, 2, fetcher(stream, form, 2, offset), True, centre_hz))


def __getattr__(name: str) -> Any:
    """The readers' names may be imported from here too. Their modules import this one, so they are found late."""
    homes = {"open_raw": "raw", "open_sound": "sound", "open_sigmf": "sigmf", "MAX_METADATA_BYTES": "sigmf"}
    if name not in homes:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{homes[name]}", __package__), name)
