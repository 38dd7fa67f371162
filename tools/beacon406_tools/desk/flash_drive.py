"""Flashing a CircuitPython board through its drive. code.py goes first and comes back last, as main.py does."""

import errno
import os
import re
import secrets
import shutil
import string
from collections.abc import Callable, Mapping
from pathlib import Path

from serial.tools.list_ports import comports

from .. import wiring
from ..errors import InputError
from .layout import PACKAGES, TooFullError, is_ours, pins_of, spare_name
from .ports import Port
from .sources import chip_description

OLDEST = 9
_ENTRY = "code.py"
_START_UP = (_ENTRY, "code.txt", "boot.py", "boot.txt", "safemode.py")  # a .txt runs in place of the .py
_STAMP = "flashed.txt"  # when it changes, the board switches itself off: the host cannot reach its store
_BANNER = "boot_out.txt"
_CLUSTER_BYTES = 1024


def mount_points() -> list[Path]:
    if os.name == "nt":
        return [Path(f"{letter}:/") for letter in string.ascii_uppercase[2:]]
    patterns = [f"{folder}/CIRCUITPY*" for folder in ("media", "media/*", "run/media/*", "mnt", "Volumes")]
    return [path for pattern in patterns for path in Path("/").glob(pattern)]


def find_drive(name: str | None) -> Path:
    if name:
        drive = Path(name)
        if not drive.is_dir():
            raise InputError(f"{name}: no such folder; name the CIRCUITPY drive")
        marks = (_BANNER, _STAMP, "lib/beacon406")
        if "CIRCUITPY" not in drive.name and any(drive.iterdir()) and not any((drive / m).exists() for m in marks):
            raise InputError(f"{name}: is not a CIRCUITPY drive: it holds other files, and no {_BANNER}")
        return drive
    drives = [path for path in mount_points() if os.path.isfile(path / _BANNER)]
    if not drives:
        raise InputError("no CIRCUITPY drive found: plug in a Pico that runs CircuitPython, mount it, or use --drive")
    if len(drives) > 1:
        raise InputError(f"{len(drives)} drives found: {', '.join(map(str, drives))}; choose one with --drive")
    return drives[0]


def port_of(drive: Path) -> Port | None:
    """The serial port of the board that this drive belongs to."""
    uid = re.search(r"UID:(\w+)", _banner(drive))
    ports = sorted(port for port in comports() if uid and (port.serial_number or "").upper() == uid[1].upper())
    return Port(ports[0].device, ports[0].serial_number) if ports else None


def check(drive: Path, files: Mapping[str, bytes]) -> str | None:
    """Refuse a drive that will not do, before anything is changed. Returns the runtime's name, if the drive tells."""
    found = re.search(r"CircuitPython (\d+)\S* on .*?; (.*)", _banner(drive))
    runtime = found and found[0].partition(" on ")[0]
    if found and int(found[1]) < OLDEST:
        raise InputError(f"{drive}: the board runs {runtime}: install {OLDEST} or later from circuitpython.org")
    if found and not chip_description(found[2]):
        raise InputError(f"{drive}: the board ({found[2].strip()}) is not an RP2040 or an RP2350; use a Pico")
    if found:
        wiring.check_on(found[2], pins_of(files))
    sizes = [len(content) for content in files.values()]
    needed = sum(sizes) + max(sizes) + _CLUSTER_BYTES * len(sizes)
    free = shutil.disk_usage(drive).free + sum(path.stat().st_size for path in _in_packages(drive))
    if needed > free:
        raise TooFullError(
            f"{drive}: the drive is too full: the beacon needs {needed // 1024} kB, and {free // 1024} kB can be had. "
            "Nothing was changed; delete other files, hidden ones too, and flash again"
        )
    return runtime


def copy(drive: Path, files: Mapping[str, bytes], advance: Callable[[str, int], None]) -> dict:
    try:
        set_aside = _silence(drive)
        wanted = {drive / path for path in files}
        for path in _in_packages(drive):
            if path not in wanted:
                path.unlink(missing_ok=True)
        _put(drive / _STAMP, secrets.token_hex(8).encode())
        copied = 0
        for path in sorted(files, key=lambda path: (path == _ENTRY, path in _START_UP)):
            copied += _put(drive / path, files[path])
            advance(path, len(files[path]))
        if hasattr(os, "sync"):
            os.sync()
    except OSError as error:
        cure = "delete other files" if error.errno == errno.ENOSPC else "plug the board in again"
        cause = f"{error.filename or drive}: {error.strerror}"
        raise InputError(f"{cause}: {cure}, then flash again. A partly flashed board stays silent") from None
    return {"copied": copied, "set_aside": set_aside}


def _banner(drive: Path) -> str:
    path = drive / _BANNER
    return path.read_bytes()[:4096].decode(errors="replace") if path.is_file() else ""


def _in_packages(drive: Path) -> list[Path]:
    return [path for package in PACKAGES for path in (drive / "lib" / package).rglob("*") if path.is_file()]


def _silence(drive: Path) -> list[str]:
    set_aside = []
    for name in _START_UP:
        path = drive / name
        if not path.is_file():
            continue
        if is_ours(path.read_bytes()):
            path.unlink()
        else:
            set_aside.append(spare_name(name, lambda spare: (drive / spare).exists()))
            path.rename(drive / set_aside[-1])
    return set_aside


def _put(path: Path, content: bytes) -> bool:
    """Write and verify a file, unless it is already right."""
    if path.is_file() and path.read_bytes() == content:
        return False
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".new-{path.name}")
    try:
        with scratch.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
            if hasattr(os, "posix_fadvise"):  # so that the check reads the board, not the host's cache
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        if scratch.read_bytes() != content:
            raise OSError(errno.EIO, "reads back differently", str(path))
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)
    return True
