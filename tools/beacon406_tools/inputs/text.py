"""Text files as editors save them: any byte-order mark, UTF-16, any line end, compressed. `-` is standard input."""

import codecs
import io
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from math import inf
from os import PathLike
from typing import Any

from ..errors import InputError
from ..terminal import progress
from .packed import damage, packing, unpack

MAX_LINE_CHARACTERS = 1_000_000
MAX_UNPACKED_BYTES = 500_000_000
_PIECE = 1 << 16
_BLOCK_CHARACTERS = 500_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def display_name(path: str | PathLike) -> str:
    return "standard input" if path == "-" else str(path)


class _Limited(io.RawIOBase):
    """A stream that is refused once it has given `limit` bytes, or turns out to be damaged."""

    def __init__(self, source: Any, name: str, limit: float, packed: bool, size: int = 0) -> None:
        self._source, self._name, self._limit, self._packed = source, name, limit, packed
        self.count, self._size = 0, size

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._source.read1(len(buffer))
        except damage():
            if not self._packed:
                raise
            raise _Damaged(f"{self._name}: is cut short or damaged, {self.count:,} unpacked bytes in") from None
        self.count += len(data)
        if self.count > self._limit:
            raise _oversize(self._name, self._limit, self._packed)
        if self._size:
            progress(self.count / self._size)
        buffer[: len(data)] = data
        return len(data)


class _Damaged(InputError):
    """What came before the damage has been read."""


def _oversize(name: str, limit: float, packed: bool = False) -> InputError:
    return InputError(f"{name}: {'unpacks to' if packed else 'is'} over the limit of {limit:,} bytes")


@contextmanager
def open_bytes(path: str | PathLike, max_bytes: int | None = None) -> Iterator[io.BufferedReader]:
    """A file's bytes, unpacked if it is compressed. Past `max_bytes` of them it is refused: a pipe when it gets there,
    and a file before anything is read. A compressed one never gives more than MAX_UNPACKED_BYTES.
    """
    name, limit = display_name(path), max_bytes or inf
    with ExitStack() as stack:
        if path == "-":
            source: Any = io.BufferedReader(sys.stdin.buffer)  # type: ignore[arg-type]
            stack.callback(source.detach)
        else:
            try:
                source = stack.enter_context(open(path, "rb"))
            except OSError as error:
                raise InputError(f"{path}: {error.strerror}") from None
        start = source.tell() if source.seekable() else None
        size = 0
        if module := packing(source.peek(10)):
            limit = min(limit, MAX_UNPACKED_BYTES)
            if start is not None:  # unpacking is far quicker than any parser, and a stated size may be false
                trial = _Limited(unpack(name, source, module, stack), name, limit, True)
                with suppress(_Damaged):
                    while trial.read(_PIECE):
                        pass
                size = trial.count
                source.seek(start)
            source = unpack(name, source, module, stack)
        elif start is not None:
            if (size := source.seek(0, io.SEEK_END) - start) > limit:
                raise _oversize(name, limit)
            source.seek(start)
        yield io.BufferedReader(_Limited(source, name, limit, bool(module), size), _PIECE)


def wide_encoding(head: bytes) -> str | None:
    """The UTF-16 or UTF-32 codec that a file's first bytes call for, marked or not."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:256:2], head[1:256:2]
    for encoding, letters, zeros in (("utf-16-le", even, odd), ("utf-16-be", odd, even)):
        if len(zeros) >= 2 and 0 not in letters and zeros.count(0) > len(zeros) * 3 // 4:
            return encoding
    return None


def _legacy_byte(error: UnicodeError) -> tuple[str, int]:
    # Outside ASCII our formats hold only comments and the degree, prime and micro signs of Windows-1252.
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("beacon406-legacy", _legacy_byte)


@contextmanager
def open_text(path: str | PathLike, max_bytes: int | None = None) -> Iterator[io.TextIOWrapper]:
    with open_bytes(path, max_bytes) as stream:
        wide = wide_encoding(stream.peek(256))
        yield io.TextIOWrapper(stream, wide or "utf-8", "replace" if wide else "beacon406-legacy")


def _long_line(path: str | PathLike, number: int) -> InputError:
    return InputError(f"{display_name(path)}:{number}: a line of over {MAX_LINE_CHARACTERS:,} characters")


def read_lines(path: str | PathLike, max_characters: int | None = None) -> Iterator[tuple[int, str]]:
    """Stream (line number, line without its end). The limit is on bytes, so that a file's size settles it at once."""
    with open_text(path, max_characters) as text:
        number = 0
        while line := text.readline(MAX_LINE_CHARACTERS + 1):
            number += 1
            if len(line) > MAX_LINE_CHARACTERS:
                raise _long_line(path, number)
            yield number, line.lstrip("\ufeff").rstrip("\n\x1a").replace("\xa0", " ")


def read_blocks(path: str | PathLike, max_bytes: int) -> Iterator[tuple[int, list[str]]]:
    """The same lines, thousands at a time, with the number of the first. It is for tables, and is ten times as fast."""
    with open_text(path, max_bytes) as text:
        number = 1
        while block := text.read(_BLOCK_CHARACTERS):
            block += text.readline(MAX_LINE_CHARACTERS + 1)
            block = block.rstrip("\0")  # an instrument may fill out its last sector
            lines = block.replace("\ufeff", "").replace("\x1a", "").replace("\xa0", " ").removesuffix("\n").split("\n")
            if len(lines[-1]) > MAX_LINE_CHARACTERS:
                raise _long_line(path, number + len(lines) - 1)
            yield number, lines
            number += len(lines)


def count_lines(path: str | PathLike, max_bytes: int) -> int:
    """Quickly, so that a file which would take minutes to read is refused first."""
    feeds = returns = 0
    with open_bytes(path, max_bytes) as stream:
        while piece := stream.read(_PIECE):
            feeds, returns = feeds + piece.count(b"\n"), returns if feeds else returns + piece.count(b"\r")
    return feeds or returns
