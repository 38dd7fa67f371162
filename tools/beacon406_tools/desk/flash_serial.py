"""Flashing a MicroPython board. main.py goes first and comes back last, so a board left half done is silent."""

import base64
import errno
import hashlib
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import PurePosixPath

from mpremote.transport import TransportError

from beacon406 import counters

from .. import wiring
from ..errors import InputError
from .layout import PACKAGES, TooFullError, is_ours, pins_of, spare_name
from .ports import Port
from .repl import Repl, stop

OLDEST = (1, 25)
_ENTRY = "main.py"
_SCRATCH = "main.new"
_CHUNK_BYTES = 4096
_ENTRY_BYTES = 96  # of a long name in a FAT folder

_ON_BOARD = """\
import binascii, hashlib, os
def sizes(folder, deep):
    found = {}
    for name, kind, *more in os.ilistdir(folder or '.'):
        path = folder + '/' + name if folder else name
        if kind != 0x4000:
            found[path] = more[1] if len(more) > 1 else os.stat(path)[6]
        elif deep:
            found.update(sizes(path, deep))
    return found
def put(path, mode, text):
    with open(path, mode) as file:
        file.write(binascii.a2b_base64(text))
def digest(path):
    sha = hashlib.sha256()
    with open(path, 'rb') as file:
        while block := file.read(2048):
            sha.update(block)
    return sha.digest()
"""


class _Store:
    """The board's counters, as `beacon406.counters` wants to see them."""

    def __init__(self, repl: Repl, present: Mapping[str, int]) -> None:
        self._repl, self._present = repl, present

    def read_store(self, copy: int) -> bytes | None:
        name = f"counters{copy}.bin"
        return bytes(self._repl.fs_readfile(name)) if name in self._present else None

    def write_store(self, copy: int, record: bytes) -> None:
        self._repl.fs_writefile(f"counters{copy}.bin", bytes(record))


def flash(
    board: str,
    files: Mapping[str, bytes],
    port: Port,
    advance: Callable[[str, int], None],
    smaller: Callable[[], Mapping[str, bytes]] | None = None,
) -> dict:
    """Put `files` on the board and restart it. `advance` is told of each file, with its size, once it is verified.

    If they will not fit, `smaller` is asked for others.
    """
    repl = stop(port)
    try:
        try:
            _check_runtime(repl, board, files)
            present = _survey(repl)
            block, _, _, free = repl.value("os.statvfs(os.getcwd())[:4]")
            try:
                check_space(files, present, block, free)
            except TooFullError:
                if not smaller:
                    raise
                check_space(files := smaller(), present, block, free)
        except InputError as error:
            repl.restart()
            raise InputError(f"{port.name}: {error}") from None
        set_aside = _silence(repl, present)
        if not repl.runtime.registers:  # only a reset stops other chips' watchdogs
            repl.restart()
            repl = port.after_restart(stop)
        repl.enter_raw_repl(soft_reset=True)
        copied = _copy(repl, files, present, advance)
        repl.restart()
    except (OSError, TransportError) as error:
        said = str(error).strip().rpartition("\n")[2]
        if getattr(error, "errno", None) == errno.ENOSPC or "ENOSPC" in said or said == f"OSError: {errno.ENOSPC}":
            cause = "the board's flash is full: delete files from it (mpremote tree, mpremote rm)"
        else:
            cause = f"flashing stopped ({said}): check the cable"
        raise InputError(f"{port.name}: {cause}, then flash again. A partly flashed board stays silent") from None
    finally:
        repl.hang_up()
    return {"runtime": str(repl.runtime), "copied": copied, "set_aside": set_aside}


def _check_runtime(repl: Repl, board: str, files: Mapping[str, bytes]) -> None:
    runtime = repl.runtime
    install = f"install MicroPython {OLDEST[0]}.{OLDEST[1]} or later from micropython.org/download"
    if runtime.name != "micropython":
        raise InputError(f"the board runs {runtime}: use --board pico_circuitpython, or {install}")
    if runtime.version < OLDEST:
        raise InputError(f"the board runs {runtime}, which is too old: {install}")
    if board == "pico" and not runtime.registers:
        raise InputError(f"the board ({runtime.machine}) is not an RP2040 or an RP2350: use --board generic")
    wiring.check_on(runtime.machine, pins_of(files))
    for path, content in files.items():
        if path.endswith(".mpy") and content[1] != runtime.mpy_version:
            raise InputError(
                f"{runtime} loads .mpy version {runtime.mpy_version}, but mpy-cross writes version {content[1]}: "
                f"run pip install 'mpy-cross=={runtime.version[0]}.{runtime.version[1]}.*'"
            )


def _survey(repl: Repl) -> dict[str, int]:
    """The size of each file at the top and in our packages. A copy of those at the top would hide the one in lib."""
    repl.exec(_ON_BOARD)
    present = repl.value("sizes('', False)")
    for folder in (*PACKAGES, *(f"lib/{package}" for package in PACKAGES)):
        if repl.fs_isdir(folder):
            present |= repl.value(f"sizes({folder!r}, True)")
    return present


def _folders(files: Mapping[str, object]) -> list[str]:
    return sorted({str(folder) for path in files for folder in PurePosixPath(path).parents[:-1]})


def _blocks(sizes: Mapping[str, int], block: int) -> int:
    """At least what these files and their folders take, on littlefs or on FAT."""
    entries = Counter(path.rpartition("/")[0] for path in [*sizes, *_folders(sizes)])
    folders = sum(max(2, -(-(entries[folder] + 1) * _ENTRY_BYTES // block)) for folder in _folders(sizes))
    return folders + sum(-(-size // block) for size in sizes.values())


def check_space(files: Mapping[str, bytes], present: Mapping[str, int], block: int, free: int) -> None:
    """`present` has the size of each file on the board, and `free` is in blocks."""
    sizes = {path: len(content) for path, content in files.items()}
    needed = _blocks(sizes, block) + -(-max(sizes.values()) // block) + 4  # and a file's old copy, and the counters
    # littlefs keeps a small file in its folder's own blocks, so that one makes room only for another as small.
    # A main.py may be someone else's, and stay.
    freed = {
        path: size if size > block // 4 or sizes.get(path, block) <= block // 4 else 0
        for path, size in present.items()
        if path != _ENTRY and (path in files or "/" in path)
    }
    free += _blocks(freed, block)
    if needed > free:
        raise TooFullError(
            f"the board's flash is too full: the beacon needs {needed * block >> 10} kB, and {free * block >> 10} kB "
            "can be had. Nothing was changed; delete other files (mpremote tree, mpremote rm) and flash again"
        )


def _silence(repl: Repl, present: Mapping[str, int]) -> list[str]:
    """Take main.py away. Someone else's is kept under another name, which is returned."""
    if _ENTRY not in present:
        return []
    if is_ours(repl.value(f"open({_ENTRY!r}, 'rb').read(4096)")):
        repl.fs_rmfile(_ENTRY)
        return []
    name = spare_name(_ENTRY, present.__contains__)
    repl.exec(f"os.rename({_ENTRY!r}, {name!r})")
    return [name]


def _write(repl: Repl, path: str, content: bytes) -> None:
    """In base64: mpremote's own `cp` sends escaped text, which for .mpy files is twice as long."""
    for start in range(0, len(content) or 1, _CHUNK_BYTES):
        text = base64.b64encode(content[start : start + _CHUNK_BYTES])
        repl.exec(f"put({path!r}, {'ab' if start else 'wb'!r}, {text!r})")


def _copy(
    repl: Repl, files: Mapping[str, bytes], present: Mapping[str, int], advance: Callable[[str, int], None]
) -> int:
    repl.exec(_ON_BOARD)
    for path in present:
        if "/" in path and path not in files:  # a leftover .py would be imported in place of its .mpy
            repl.fs_rmfile(path)
    for folder in reversed(_folders(present)):
        if folder not in _folders(files) and not repl.fs_listdir(folder):
            repl.fs_rmdir(folder)
    for folder in _folders(files):
        if folder not in _folders(present) and not repl.fs_isdir(folder):
            repl.fs_mkdir(folder)
    counters.switch_off(_Store(repl, present))  # type: ignore[arg-type]

    def holds(path: str, content: bytes) -> bool:
        return repl.value(f"digest({path!r})") == hashlib.sha256(content).digest()

    copied = 0
    for path in sorted(files, key=lambda path: path == _ENTRY):
        content, target = files[path], _SCRATCH if path == _ENTRY else path
        if present.get(target) != len(content) or not holds(target, content):
            _write(repl, target, content)
            if not holds(target, content):
                raise OSError(f"{path} reads back differently")
            copied += 1
        advance(path, len(content))
    repl.exec(f"os.rename({_SCRATCH!r}, {_ENTRY!r})")
    return copied
