"""sigrok and PulseView sessions: a zip of metadata and packed samples, read a piece at a time."""

import lzma
import re
import zipfile
import zlib
from argparse import ArgumentTypeError
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..measure.logic import Line
from .formats import frequency
from .levels import LogicCapture, distinct, refuse_past_limit

MAX_SAMPLE_BYTES = 64_000_000_000
_PIECE = 1 << 22
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError, OverflowError)


def read_session(path: Path, rate_hz: float | None) -> LogicCapture:
    try:
        with zipfile.ZipFile(path) as archive:
            return _read(path, archive, rate_hz)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{path}: is a damaged sigrok session: {error}") from None


def _read(path: Path, archive: zipfile.ZipFile, rate_hz: float | None) -> LogicCapture:
    if "metadata" not in archive.namelist():
        raise InputError(f"{path}: is a zip file but not a sigrok session; from Saleae Logic, export raw data as CSV")
    with archive.open("metadata") as file:
        rows = [line.partition("=") for line in file.read(100_000).decode(errors="replace").splitlines()]
    settings = {key.strip(): value.strip() for key, _, value in rows}
    try:
        rate_hz = rate_hz or frequency(settings.get("samplerate", ""))
    except ArgumentTypeError:
        rate_hz = 0
    if rate_hz < 1:
        raise InputError(f"{path}: its metadata gives no sample rate; give it with --rate")
    stem = settings.get("capturefile", "logic-1")
    members = [m for m in archive.infolist() if re.fullmatch(re.escape(stem) + r"(-[0-9]{1,9})?", m.filename)]
    members.sort(key=lambda member: (len(member.filename), member.filename))
    width = int(settings.get("unitsize", "1"))
    probes = {int(key[5:]) - 1: name for key, name in settings.items() if re.fullmatch(r"probe[1-9][0-9]{0,2}", key)}
    if not (members and probes and 1 <= width <= 32 and max(probes) < 8 * width):
        raise InputError(f"{path}: holds no logic channels, or its metadata does not describe them")
    if sum(member.file_size for member in members) > MAX_SAMPLE_BYTES:
        raise InputError(
            f"{path}: unpacks to over the limit of {MAX_SAMPLE_BYTES // 10**9} GB; use a lower sample rate"
        )

    flips: dict[int, list[np.ndarray]] = {bit: [np.empty(0)] for bit in probes}
    opening = previous = spare = b""
    count = edges = 0
    for member in members:
        with archive.open(member) as file:
            while piece := file.read(_PIECE):
                data = spare + piece
                whole = len(data) // width * width
                data, spare = data[:whole], data[whole:]
                if not data:
                    continue
                opening = opening or data[:width]
                samples = np.frombuffer((previous or opening) + data, np.uint8).reshape(-1, width)
                moved = np.unique(np.flatnonzero(samples[1:] != samples[:-1]) // width)
                toggles = samples[moved] ^ samples[moved + 1]
                for bit, found in flips.items():
                    found.append((moved[toggles[:, bit // 8] >> bit % 8 & 1 == 1] + count) / rate_hz)
                    edges += len(found[-1])
                refuse_past_limit(str(path), edges)
                previous, count = data[-width:], count + whole // width
    levels = int.from_bytes(opening, "little")
    lines = [Line(levels >> bit & 1, np.concatenate(found)) for bit, found in flips.items()]
    named = dict(zip(distinct(list(probes.values())), lines, strict=True))
    return LogicCapture("sigrok session", named, 0, count / rate_hz, 1 / rate_hz)
