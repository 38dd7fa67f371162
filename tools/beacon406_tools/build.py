"""The files that go on a board, and writing them to a folder."""

import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import beacon406
from beacon406 import settings

from . import wiring
from .config import Config
from .errors import InputError, excerpt, suggestion
from .output import replacing

_CORE = Path(beacon406.__file__).parent
_BOARDS = Path(import_module("beacon406_boards").__path__[0])  # installed from boards/, a name that type checkers miss
_FOR_TYPE_CHECKERS = (_CORE / "board.py", _BOARDS / "machine_api" / "interfaces.py")
_ADAFRUIT_GPS = "lib/adafruit_gps.py"


@dataclass(frozen=True)
class _Board:
    start_up: tuple[str, ...]  # the files of its folder that go at the top
    borrowed: tuple[str, ...]  # patterns in boards/
    rp2040: bool
    precompiled: bool  # CircuitPython does not load MicroPython's .mpy


_EVERY_BOARD = ("shared/*.py", "chips/*.py")
_MICROPYTHON = (*_EVERY_BOARD, "machine_api/*.py")
BOARDS = {
    "pico": _Board(("main.py",), (*_MICROPYTHON, "generic/*.py"), rp2040=True, precompiled=True),
    "generic": _Board(("main.py",), _MICROPYTHON, rp2040=False, precompiled=True),
    "pico_circuitpython": _Board(
        ("code.py", "boot.py", "safemode.py"),
        (*_EVERY_BOARD, "generic/__init__.py", "generic/console.py", "generic/duty.py"),
        rp2040=True,
        precompiled=False,
    ),
}


def board_files(board: str, config: Config) -> dict[str, bytes]:
    """Each file's path on the board, and its content."""
    if board not in BOARDS:
        raise InputError(f"there is no board {excerpt(board)}; {suggestion(board, tuple(BOARDS))}")
    config.require_test_coding("build")
    kind = BOARDS[board]
    try:
        pins = wiring.checked(config.settings["pins"], kind.rp2040)
    except InputError as error:
        raise InputError(f"{config.name}: {error}") from None
    files = {name: (_BOARDS / board / name).read_bytes() for name in kind.start_up}
    files[settings.FILE_NAME] = settings.dump(config.settings | {"pins": pins}).encode()
    for path, source in _modules(board):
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
        for name in (*kind.start_up, *(path for path, _ in _modules(board))):
            path = folder / name
            linked = path.resolve() != folder.resolve() / name
            if name not in files and path.is_file() and not linked and _was_built(name, path.read_bytes()):
                path.unlink()


def _modules(board: str) -> Iterator[tuple[str, Path]]:
    kind = BOARDS[board]
    own = [_BOARDS / "__init__.py", *(_BOARDS / board).glob("*.py")]
    own += [source for pattern in kind.borrowed for source in _BOARDS.glob(pattern)]
    for package, root, sources in ("beacon406", _CORE, _CORE.rglob("*.py")), ("beacon406_boards", _BOARDS, own):
        for source in sorted(sources):
            if source not in _FOR_TYPE_CHECKERS and source.name not in kind.start_up:
                path = source.relative_to(root).with_suffix(".mpy" if kind.precompiled else ".py")
                yield f"lib/{package}/{path.as_posix()}", source


@cache
def compiled(source: Path) -> bytes:
    """A module as MicroPython bytecode."""
    import mpy_cross

    with tempfile.TemporaryDirectory() as scratch:
        target = Path(scratch, "module.mpy")
        # A loaded module keeps its source's name in RAM, so it gets the shortest.
        compiler = mpy_cross.run("-s", source.name, "-o", str(target), str(source), stderr=subprocess.PIPE, text=True)
        complaint = compiler.communicate()[1]
        if compiler.returncode:
            raise InputError(f"{source}: MicroPython cannot compile it: {' '.join(complaint.split())}")
        return target.read_bytes()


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
    return any(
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
        raise InputError(f"{path}: is not from this release's build, and would be lost; {advice}")
