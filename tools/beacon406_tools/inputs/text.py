"""Text files as editors save them: any byte-order mark, UTF-16, any line end. `-` is standard input."""

import codecs
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike

from ..errors import InputError

MAX_LINE_CHARACTERS = 1_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def display_name(path: str | PathLike) -> str:
    return "standard input" if path == "-" else str(path)


@contextmanager
def open_bytes(path: str | PathLike) -> Iterator[io.BufferedReader]:
    if path == "-":
        stream = io.BufferedReader(sys.stdin.buffer)  # type: ignore[arg-type]
        try:
            yield stream
        finally:
            stream.detach()
        return
    try:
        stream = open(path, "rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    with stream:
        yield stream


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


def read_lines(path: str | PathLike, max_characters: int | None = None) -> Iterator[tuple[int, str]]:
    """Stream (line number, line without its end)."""
    with open_bytes(path) as stream:
        wide = wide_encoding(stream.peek(256))
        text = io.TextIOWrapper(stream, wide or "utf-8", "replace" if wide else "beacon406-legacy")
        number = total = 0
        try:
            while line := text.readline(MAX_LINE_CHARACTERS + 1):
                number += 1
                total += len(line)
                if len(line) > MAX_LINE_CHARACTERS:
                    raise InputError(
                        f"{display_name(path)}:{number}: a line of over {MAX_LINE_CHARACTERS:,} characters"
                    )
                if max_characters and total > max_characters:
                    raise InputError(f"{display_name(path)}: over the limit of {max_characters:,} characters")
                yield number, line.lstrip("\ufeff").rstrip("\n\x1a").replace("\xa0", " ")
        finally:
            text.detach()
