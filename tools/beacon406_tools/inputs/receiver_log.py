"""A receiver's log, streamed: text, binary or packed, with comments, timestamps or UBX frames among the sentences."""

import codecs
import re
from collections.abc import Callable, Iterator
from os import PathLike
from typing import Any

from beacon406.gnss.nmea import MAX_SENTENCE, Fix, NmeaParser

from ..config.schema import SECTIONS
from ..errors import InputError
from .text import display_name, open_bytes, wide_encoding

MAX_LOG_BYTES = 500_000_000  # unpacked: six days of a busy line at 9600 baud

_CHUNK = 1 << 16
_MAX_EPOCH_BYTES = 1 << 13
_LINE = re.compile(rb"[^\r\n]*(?:\r+\n|\r|\n)|[^\r\n]+")
_BEFORE_SENTENCE = re.compile(rb"(?=\$)")
_SENTENCE = re.compile(rb"\$[A-Z][A-Z0-9]{3,9},")
_COMMENT = re.compile(rb"\s*#[\t -~]*\s*")
_LOWER_CASE = re.compile(rb"\$[a-z]{5},[ -#%-)+-~]{0,120}\*")
_TIME = re.compile(rb"\$[A-OQ-Z][A-Z0-9](GGA|RMC|GNS|GLL(?=,))(?:(?<=GLL)(?:,[^,]{0,20}){4})?,([0-9]*(?:\.[0-9]*)?)")


def _chunks(path: str | PathLike) -> Iterator[bytes]:
    with open_bytes(path, None if path == "-" else MAX_LOG_BYTES) as stream:  # a live receiver has no end
        chunks = iter(lambda: stream.read1(_CHUNK), b"")
        if wide := wide_encoding(stream.peek(256)):
            yield from (text.encode("latin-1", "replace") for text in codecs.iterdecode(chunks, wide, "replace"))
        else:
            yield from chunks


def _lines(path: str | PathLike) -> Iterator[tuple[int, bytes]]:
    """(line number, bytes with their line end). An endless line comes in pieces, cut between sentences."""
    number, rest = 1, b""
    for chunk in _chunks(path):
        *whole, rest = _LINE.findall(rest + chunk) or [b""]
        if rest.endswith(b"\n"):
            whole, rest = [*whole, rest], b""
        for line in whole:
            yield number, line
            number += 1
        if len(rest) > _CHUNK:
            last = rest.rfind(b"$", -2 * MAX_SENTENCE)
            cut = last if last >= 0 else len(rest)
            yield number, rest[:cut]
            rest = rest[cut:]
    yield number, rest


def _clean_lines(path: str | PathLike) -> Iterator[tuple[int, bytes]]:
    for number, line in _lines(path):
        if not _COMMENT.fullmatch(line.removeprefix(codecs.BOM_UTF8)):
            yield number, _LOWER_CASE.sub(lambda sentence: sentence[0].upper(), line)


class NotNmea(InputError):
    """The log has ended without anything like a sentence."""


def read_epochs(path: str | PathLike) -> Iterator[bytes]:
    """All of the log's bytes but its comments, cut where the time of the position sentences changes."""
    epoch, time, kinds = bytearray(), None, set()
    for _, line in _clean_lines(path):
        for piece in _BEFORE_SENTENCE.split(line):
            match = _TIME.match(piece)
            stamp = float(match[2]) if match and match[2].strip(b".") else None
            repeated = bool(match) and piece[1:6] in kinds
            if repeated or (None not in (stamp, time) and stamp != time) or len(epoch) > _MAX_EPOCH_BYTES:
                yield bytes(epoch)
                epoch, time, kinds = bytearray(), None, set()
            epoch += piece
            if match:
                kinds.add(piece[1:6])
                time = time if stamp is None else stamp
    if epoch:
        yield bytes(epoch)


def read_fixes(
    path: str | PathLike, gnss_settings: dict | None = None, on_drop: Callable[[int, bytes, str], object] | None = None
) -> Iterator[Fix]:
    """The fixes that the firmware's parser accepts. `on_drop` gets a line number, a sentence and the reason."""
    fixes: list[Fix] = []
    number, is_nmea = 0, False
    gate: Any = gnss_settings or {name: key.default for name, key in SECTIONS["gnss"].items()}
    parser = NmeaParser(gate, fixes.append)
    if on_drop:
        parser.on_drop = lambda sentence, reason: on_drop(number, sentence, reason)
    try:
        for number, line in _clean_lines(path):  # noqa: B007
            is_nmea = is_nmea or bool(_SENTENCE.search(line))
            # A dollar sign ends whatever is unfinished, so that it is reported on its own line.
            parser.feed(line + b"$" if line.endswith((b"\r", b"\n")) else line)
            while len(fixes) > 1 or (fixes and (parser.pending or parser.lost)):  # until then a GSA may add to it
                yield fixes.pop(0)
    except InputError:  # an archive that is cut short
        yield from fixes
        raise
    parser.feed(b"$")
    parser.flush()
    yield from fixes
    if not is_nmea:
        raise NotNmea(f"{display_name(path)}: holds no sentence; is it NMEA, logged at the right baud rate?")
