"""Compressed files: gzip, bzip2, xz, or a zip of one file. They are known by their first bytes, not their names."""

import io
import re
from contextlib import ExitStack
from typing import Any

from ..errors import InputError

_MARKS = {"gzip": rb"\x1f\x8b\x08", "bz2": rb"BZh[1-9]1AY&SY", "lzma": rb"\xfd7zXZ\x00", "zipfile": rb"PK\x03\x04"}
SUFFIXES = (".gz", ".bz2", ".xz", ".zip")


def packing(head: bytes) -> str | None:
    """The standard module that opens a file which starts so."""
    return next((module for module, mark in _MARKS.items() if re.match(mark, head)), None)


def damage() -> tuple[type[Exception], ...]:
    """What those modules raise on a damaged file."""
    import lzma
    import zipfile
    import zlib

    return zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError, OverflowError


def unpack(name: str, stream: io.BufferedReader, module: str, stack: ExitStack) -> Any:
    """What the stream holds, as a stream that `stack` closes."""
    if module != "zipfile":
        return stack.enter_context(__import__(module).open(stream))
    import zipfile

    if not stream.seekable():
        raise InputError(f"{name}: a zip file cannot be read from a pipe; give its name")
    try:
        archive = stack.enter_context(zipfile.ZipFile(stream))
        names = [each for each in archive.namelist() if not each.endswith("/") and not each.startswith("__MACOSX/")]
        if len(names) == 1:
            return stack.enter_context(archive.open(names[0]))
    except damage() as error:
        raise InputError(f"{name}: is a damaged zip file: {str(error)[:100]}") from None
    if {"[Content_Types].xml", "content.xml"} & set(names):
        raise InputError(f"{name}: is a spreadsheet's or a word processor's own file; save it as CSV or plain text")
    raise InputError(f"{name}: is a zip of {len(names)} files; unpack the one to read")
