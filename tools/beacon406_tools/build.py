"""The files that go on a board, and writing them to a folder."""

import hashlib
import subprocess
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from beacon406 import settings

from . import wiring
from .config import Config
from .desk import selection
from .desk.inlining import inlined
from .desk.sources import BOARDS as _BOARDS
from .desk.sources import CORE, PACKAGES, name_of
from .errors import InputError, excerpt, suggestion
from .output import replacing

_FOR_TYPE_CHECKERS = (CORE / "board.py", CORE / "sections.py", _BOARDS / "machine_api" / "interfaces.py")
_ADAFRUIT_GPS = "lib/adafruit_gps.py"
# How the SHA-256 of each start-up file of release 0.1.0 begins: a build may replace those too.
_RELEASED = ("c33e3aedf8f939bc", "5e4b3aadbd1c8800", "006e7962acf1cb71", "a8ae5060fc9cf5c0", "ff28fb9245d89086")


@dataclass(frozen=True)
class _Board:
    start_up: tuple[str, ...]  # the files of its folder that go at the top
    borrowed: tuple[str, ...]  # patterns in boards/
    pico_pins: bool  # its pins are GP0 to GP29, with an RP2040's functions; an RP2350 has them too
    precompiled: bool  # CircuitPython does not load MicroPython's .mpy
    plays_chips: bool = False


_EVERY_BOARD = ("shared/*.py", "chips/*.py")
_MICROPYTHON = (*_EVERY_BOARD, "machine_api/*.py")
BOARDS = {
    "pico": _Board(("main.py",), (*_MICROPYTHON, "generic/*.py"), pico_pins=True, precompiled=True, plays_chips=True),
    "generic": _Board(("main.py",), _MICROPYTHON, pico_pins=False, precompiled=True),
    "pico_circuitpython": _Board(
        ("code.py", "boot.py", "safemode.py"),
        (*_EVERY_BOARD, "generic/__init__.py", "generic/console.py", "generic/duty.py"),
        pico_pins=True,
        precompiled=False,
        plays_chips=True,
    ),
}


def board_files(board: str, config: Config, lean: bool = False) -> dict[str, bytes]:
    """Each file's path on the board, and its content. A lean build has only what this beacon can load."""
    if board not in BOARDS:
        raise InputError(f"there is no board {excerpt(board)}; {suggestion(board, tuple(BOARDS))}")
    config.require_test_coding("build")
    kind = BOARDS[board]
    try:
        _check_generation(board, config.settings)
        pins = wiring.checked(config.settings["pins"], kind.pico_pins)
    except InputError as error:
        raise InputError(f"{config.name}: {error}") from None
    start_up = [_BOARDS / board / name for name in kind.start_up]
    files = {source.name: source.read_bytes() for source in start_up}
    files[settings.FILE_NAME] = settings.dump(config.settings | {"pins": pins}).encode()
    sources = modules(board)
    shipped = selection.shipped(sources.values(), start_up, config, lean)
    for path, source in sources.items():
        if source in shipped:
            files[path] = compiled(source) if kind.precompiled else source.read_bytes()
    gnss = config.settings["gnss"]
    if not kind.precompiled and gnss["internal"] and gnss["commands"] == "mtk":
        files[_ADAFRUIT_GPS] = _adafruit_gps()
    return files


def write_folder(files: dict[str, bytes], folder: Path) -> None:
    """Write `files` and drop what a build for another board left. Nothing is written if a user's file is in the way."""
    for name, content in files.items():
        _refuse_obstacles(folder, name, content)
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with replacing(folder / name) as scratch:
            scratch.write_bytes(content)
    for board, kind in BOARDS.items():
        for name in (*kind.start_up, *modules(board)):
            path = folder / name
            if name not in files and path.is_file():
                linked = path.resolve() != folder.resolve() / name
                if not linked and _was_built(name, path.read_bytes()):
                    path.unlink()


@cache
def modules(board: str) -> Mapping[str, Path]:
    """The source of each module that some build for this board has, by its path there."""
    kind, found = BOARDS[board], {}
    own = [source for pattern in ("__init__.py", f"{board}/*.py", *kind.borrowed) for source in _BOARDS.glob(pattern)]
    for package, sources in ("beacon406", CORE.rglob("*.py")), ("beacon406_boards", own):
        for source in sorted(sources):
            if source not in _FOR_TYPE_CHECKERS and source.name not in kind.start_up:
                path = source.relative_to(PACKAGES[package]).with_suffix(".mpy" if kind.precompiled else ".py")
                found[f"lib/{package}/{path.as_posix()}"] = source
    return found


@cache
def compiled(source: Path) -> bytes:
    """A module as MicroPython bytecode."""
    import mpy_cross

    with tempfile.TemporaryDirectory() as scratch:
        text, target = Path(scratch, source.name), Path(scratch, "module.mpy")
        try:
            text.write_bytes(inlined(source))
        except SyntaxError as error:
            raise InputError(f"{error.filename}: MicroPython cannot compile it: {error}") from None
        # Tracebacks get the module's dotted name, which a board has in RAM already, for its file's.
        compiler = mpy_cross.run("-s", name_of(source), "-o", str(target), str(text), stderr=subprocess.PIPE, text=True)
        complaint = compiler.communicate()[1]
        if compiler.returncode:
            raise InputError(f"{source}: MicroPython cannot compile it: {' '.join(complaint.split())}")
        return target.read_bytes()


def _check_generation(board: str, chosen: dict) -> None:
    if chosen["message"].get("generation") != 2:
        return
    if not BOARDS[board].plays_chips:
        able = " or ".join(name for name, kind in BOARDS.items() if kind.plays_chips)
        raise InputError(f"board {board} cannot play a second-generation beacon's 38,400 chips a second; use {able}")
    if chosen["transmitter"]["modulator"] == "pwm":
        raise InputError('transmitter.modulator is "pwm", which cannot play second-generation chips; use "gpio"')


def _adafruit_gps() -> bytes:
    found = find_spec("adafruit_gps")
    if not (found and found.origin):
        raise InputError("an MTK receiver on CircuitPython needs adafruit_gps: pip install adafruit-circuitpython-gps")
    return Path(found.origin).read_bytes()


def _was_built(name: str, content: bytes) -> bool:
    if name == settings.FILE_NAME:
        return content.startswith(b'{"format"')
    if "/" in name:
        return name != _ADAFRUIT_GPS
    return hashlib.sha256(content).hexdigest().startswith(_RELEASED) or any(
        name in kind.start_up and content == (_BOARDS / board / name).read_bytes() for board, kind in BOARDS.items()
    )


def _refuse_obstacles(folder: Path, name: str, content: bytes) -> None:
    path, advice = folder / name, "move it, or choose another --out"
    for parent in path.parents:
        if (parent.exists() or parent.is_symlink()) and not parent.is_dir():
            raise InputError(f"{parent}: is a file, where the build needs a folder; {advice}")
    if path.resolve() != folder.resolve() / name:
        raise InputError(f"{path}: is reached through a link, and what that points to would be overwritten; {advice}")
    if path.exists() and not (path.is_file() and ((old := path.read_bytes()) == content or _was_built(name, old))):
        raise InputError(f"{path}: is not from a build, and would be lost; {advice}")
