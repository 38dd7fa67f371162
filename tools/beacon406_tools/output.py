"""Writing results: JSON lines, and files that appear whole or not at all."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Any

from .errors import InputError, in_words, is_lack_of_room


def print_json(record: dict) -> None:
    print(json.dumps(record, allow_nan=False))


class _Unread:
    """Standard output, for work that must finish even if its reader goes away, as `head` does."""

    def __init__(self) -> None:
        self._stream = sys.stdout

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with suppress(BrokenPipeError):
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with suppress(BrokenPipeError):
            self._stream.flush()


def outliving_the_reader() -> "redirect_stdout[Any]":
    return redirect_stdout(_Unread())


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path, with the same suffix, that takes the place of `path` if the block succeeds."""
    _refuse_unwritable(path)
    try:
        with _scratch_for(path) as scratch:
            yield scratch
    except OSError as error:
        if not is_lack_of_room(error):
            raise
        raise InputError(in_words(error, f"{path}: was not written")) from None


@contextmanager
def _scratch_for(path: str | Path) -> Iterator[Path]:
    given = Path(path)
    if _is_stream(given):
        yield given
        return
    target = given.resolve()
    scratch = target.with_name(f".{os.getpid()}-{target.name}")
    try:
        scratch.touch()
    except OSError as error:
        raise InputError(in_words(error, f"{path}: cannot be written")) from None
    try:
        yield scratch
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def check_outputs(inputs: list[str | None], outputs: list[str | None]) -> None:
    """Stop before any work if an output cannot be written, or would take the place of an input or another output."""
    taken = {Path(name).resolve() for name in inputs if name}
    for name in filter(None, outputs):
        path = Path(name).resolve()
        if path in taken and not path.is_char_device():
            raise InputError(f"{name}: is named twice, and writing it would lose the other; choose another name")
        _refuse_unwritable(name)
        taken.add(path)


def _is_stream(path: Path) -> bool:
    """A device or a pipe is written to, not replaced."""
    return path.exists() and not path.is_file()


def _refuse_unwritable(name: str | Path) -> None:
    given = Path(name)
    if given.is_dir():
        raise InputError(f"{name}: is a folder; name a file to write")
    if _is_stream(given):
        return
    # Replacing needs only the folder's permission, and an administrator needs none: the file's own says what is meant.
    if given.exists() and not (given.stat().st_mode & 0o222 and os.access(given, os.W_OK)):
        raise InputError(f"{name}: is read-only, so it is not replaced; choose another name, or make it writable")
    folder = given.resolve().parent
    if not folder.is_dir():
        raise InputError(f"{name}: cannot be written: there is no folder {given.parent}")
    if not os.access(folder, os.W_OK):
        raise InputError(f"{name}: cannot be written: its folder is read-only")
