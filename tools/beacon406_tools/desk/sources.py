"""The firmware's source files: where they are, and what they import."""

import ast
from collections.abc import Iterable, Iterator
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import beacon406

CORE = Path(beacon406.__file__).parent
BOARDS = Path(import_module("beacon406_boards").__path__[0])  # installed from boards/, a name that type checkers miss
PACKAGES = {"beacon406": CORE, "beacon406_boards": BOARDS}


def chip_description(machine: str) -> Any:
    """The module of boards/chips for a machine's name, such as "Raspberry Pi Pico with RP2040", or None."""
    return import_module("beacon406_boards.chips").description(machine.strip())


@cache
def parsed(source: Path) -> ast.Module:
    return ast.parse(source.read_bytes(), source)


@cache
def name_of(source: Path) -> str:
    for package, folder in PACKAGES.items():
        if source.is_relative_to(folder):
            return ".".join((package, *source.relative_to(folder).with_suffix("").parts)).removesuffix(".__init__")
    return source.stem


def origin(source: Path, statement: ast.ImportFrom) -> Path | None:
    """The file that a statement of `source` imports from, if it is the firmware's."""
    parts = statement.module.split(".") if statement.module else []
    if statement.level:
        return _file_of(source.parents[statement.level - 1].joinpath(*parts))
    return _named(parts)


def submodule(package: Path, name: str) -> Path | None:
    return _file_of(package.parent / name) if package.name == "__init__.py" else None


def reachable(starts: Iterable[Path], avoiding: Iterable[Path] = ()) -> set[Path]:
    """Every file that running `starts` could load, by way of none of `avoiding`."""
    avoided, found, waiting = set(avoiding), set(), list(starts)
    while waiting:
        source = waiting.pop()
        if source not in found and source not in avoided:
            found.add(source)
            waiting += _needs(source)
    return found


@cache
def _needs(source: Path) -> list[Path]:
    packages = (_file_of(folder) for folder in source.parents[:2])
    return [file for file in (*packages, *_imports(source, parsed(source))) if file]


def _imports(source: Path, node: ast.AST) -> Iterator[Path | None]:
    if isinstance(node, ast.ImportFrom) and (found := origin(source, node)):
        yield from (found, *(submodule(found, alias.name) for alias in node.names))
    elif isinstance(node, ast.Import):
        yield from (_named(alias.name.split(".")) for alias in node.names)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value.startswith("beacon406_boards."):
        yield _named(node.value.split("."))  # main.py names its board
    children = ast.iter_child_nodes(node)
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        children = node.orelse
    for child in children:
        yield from _imports(source, child)


def _named(parts: list[str]) -> Path | None:
    return _file_of(PACKAGES[parts[0]].joinpath(*parts[1:])) if parts[0] in PACKAGES else None


def _file_of(module: Path) -> Path | None:
    return next((file for file in (module / "__init__.py", module.with_suffix(".py")) if file.is_file()), None)
