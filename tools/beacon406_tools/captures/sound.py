"""Sound files, through libsndfile: WAV, FLAC, Ogg, MP3 and others. Two channels may be I and Q."""

import os
import re
import struct
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, BinaryIO

import numpy as np

from ..errors import InputError
from .formats import RAW_FORMATS
from .raw import stated_in_name
from .samples import Samples, checked, fetcher

MAX_UNPACKED_SAMPLES = 1_000_000_000  # of all channels: nearly six hours of one at 48 kHz
_LOSSY = ("MP3", "OGG")
_PLAIN = {"PCM_U8": ".cu8", "PCM_16": ".cs16", "FLOAT": ".cf32"}
_PIECE = 1 << 16
_UNKNOWN_LENGTH = 2**62


@contextmanager
def open_sound(path: Path, rate_hz: float | None) -> Iterator[Samples]:
    import soundfile

    def fetch(first: int, count: int) -> np.ndarray:
        file.seek(min(first, file.frames))
        return file.read(count, "float32", always_2d=True)

    try:
        with ExitStack() as stack:
            with _decoder_kept_quiet():
                file = stack.enter_context(
                    soundfile.SoundFile(stack.enter_context(open(path, "rb")).fileno(), closefd=False)
                )
            is_iq = None if file.channels == 2 else False
            centre = _centre_hz(path) or stated_in_name(path)[1]
            samples = Samples(file.format, rate_hz or file.samplerate, file.frames, file.channels, fetch, is_iq, centre)
            if not file.frames and path.stat().st_size > 4096:
                samples = _unfinished(path, file.subtype, samples, stack.enter_context(open(path, "rb")))
            if file.format in (*_LOSSY, "FLAC") and file.frames < _UNKNOWN_LENGTH:
                _refuse_past_limit(path, file.frames * file.channels)
            if file.format in _LOSSY:
                samples = _unpacked(path, file, samples, stack.enter_context(TemporaryFile()))
            yield checked(path, samples)
    except soundfile.LibsndfileError as error:
        raise InputError(f"{path}: is a damaged sound file: {error.error_string}") from None


def _unfinished(path: Path, subtype: str, samples: Samples, stream: BinaryIO) -> Samples:
    """A recorder that was stopped short leaves a length of zero in the header. The samples run to the file's end."""
    if subtype not in _PLAIN or not any(name == b"data" for name, _ in _chunks(stream)):
        raise InputError(f"{path}: its header was never finished; mend it with sox --ignore-length")
    form, offset = RAW_FORMATS[_PLAIN[subtype]], stream.tell()
    count = (path.stat().st_size - offset) // (form.size // 2 * samples.channels)
    return replace(samples, count=count, fetch=fetcher(stream, form, samples.channels, offset))


def _refuse_past_limit(path: Path, count: int) -> None:
    if count > MAX_UNPACKED_SAMPLES:
        raise InputError(f"{path}: unpacks to over the limit of {MAX_UNPACKED_SAMPLES:,} samples")


def _unpacked(path: Path, file: Any, samples: Samples, scratch: BinaryIO) -> Samples:
    """Read once from end to end, since a seek in these formats does not land on the sample."""
    count = 0
    with _decoder_kept_quiet():
        while len(block := _next_block(file)):
            count += len(block)
            _refuse_past_limit(path, count * file.channels)
            scratch.write((np.nan_to_num(block).clip(-1.99, 1.99) * 2**14).astype("<i2").tobytes())  # they overshoot
    return replace(samples, count=count, fetch=fetcher(scratch, RAW_FORMATS[".cs16"], file.channels))


def _next_block(file: Any) -> np.ndarray:
    # soundfile seeks after each read unless it takes the file for a stream, and that leaves a click in MP3.
    file.seekable = lambda: False
    return file.read(_PIECE, "float32", always_2d=True)


@contextmanager
def _decoder_kept_quiet() -> Iterator[None]:
    """The MP3 library writes its own notes to standard error."""
    with ExitStack() as stack:
        with suppress(OSError):  # it may be closed
            kept = os.dup(2)
            stack.callback(os.close, kept)
            stack.callback(os.dup2, kept, 2)
            os.dup2(stack.enter_context(open(os.devnull, "wb")).fileno(), 2)
        yield


def _centre_hz(path: Path) -> float | None:
    """From a WAV's `auxi` chunk: after two times of 16 bytes (SDR#, HDSDR, SDRuno), or in XML (SDR Console)."""
    with open(path, "rb") as stream:
        for name, size in _chunks(stream):
            if name == b"auxi":
                chunk = stream.read(min(size, 100_000))
                if b"<?xml" in (text := chunk.replace(b"\0", b"")):
                    return (xml := re.search(rb'RadioCenterFreq="([0-9]{1,12})', text)) and float(xml[1])
                return int.from_bytes(chunk[32:36], "little") or None
    return None


def _chunks(stream: BinaryIO) -> Iterator[tuple[bytes, int]]:
    """A WAV's first chunks, by name and size. The stream stands at the start of each one's contents."""
    if re.fullmatch(rb"(?:RIFF|RF64)....WAVE", stream.read(12), re.DOTALL):
        for _ in range(100):
            name, size = struct.unpack("<4sI", stream.read(8).ljust(8, b"\0"))
            yield name, size
            stream.seek(size + size % 2, os.SEEK_CUR)
