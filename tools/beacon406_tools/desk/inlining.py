"""What MicroPython's `const()` does, done for a source that must not import it, and across modules.

A board keeps every name of a loaded module in RAM. So a private constant's value takes the place of its name, and
blocks for the type checker fall to the compiler as dead code. A public integer is put in where it is used, which saves
a look-up, and stays where it is defined. No line moves, so tracebacks still point into the source.
"""

import ast
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from .sources import origin, parsed, submodule

_CONSTANT = re.compile(r"_?[A-Z][A-Z0-9_]*")
_SMALL = range(-1 << 30, 1 << 30)  # a larger integer is an object, of which each module would get its own


def inlined(source: Path) -> bytes:
    lines = source.read_bytes().splitlines(keepends=True)
    for node, text in sorted(_module(source).edits(), key=lambda edit: (-edit[0].lineno, -edit[0].col_offset)):
        first, last = node.lineno - 1, node.end_lineno - 1
        line = lines[first][: node.col_offset] + text.encode() + lines[last][node.end_col_offset :]
        lines[first : last + 1] = [line, *[b"\n"] * (last - first)]
    return b"".join(lines)


@cache
def _module(source: Path) -> "_Module":
    return _Module(source)


class _Module:
    def __init__(self, source: Path) -> None:
        self._tree = parsed(source)
        self._fixed = _fixed_names(self._tree)
        self._modules: dict[str, Path] = {}
        self._rewritten: dict[ast.AST, str] = {}
        self.constants: dict[str, Any] = {}
        for statement in self._tree.body:
            if isinstance(statement, ast.ImportFrom) and (found := origin(source, statement)):
                self._take_import(statement, found)
            elif isinstance(statement, ast.Assign) and len(statement.targets) == 1:
                with suppress(ValueError):
                    self._take_assignment(statement)

    def edits(self, parent: ast.AST | None = None) -> Iterator[tuple[Any, str]]:
        """Each node to replace, with its new text."""
        for node in ast.iter_child_nodes(parent or self._tree):
            if node in self._rewritten:
                yield node, self._rewritten[node]
            elif self._is_constant(node) and node.lineno == node.end_lineno:  # type: ignore[attr-defined]
                yield node, f"({self._value(node)!r})"
            elif not isinstance(node, ast.JoinedStr):
                yield from self.edits(node)

    def _take_import(self, statement: ast.ImportFrom, found: Path) -> None:
        kept = []
        for alias in statement.names:
            name = alias.asname or alias.name
            if name in self._fixed:
                if module := submodule(found, alias.name):
                    self._modules[name] = module
                elif alias.name in _module(found).constants:
                    self.constants[name] = _module(found).constants[alias.name]
                    if not alias.asname:  # `import X as X` passes a name on
                        continue
            kept.append(alias)
        if len(kept) < len(statement.names):
            shorter = ast.ImportFrom(statement.module, kept, statement.level)
            self._rewritten[statement] = ast.unparse(shorter) if kept else "pass"

    def _take_assignment(self, statement: ast.Assign) -> None:
        target, value = statement.targets[0], self._value(statement.value)
        targets, values = (target.elts, value) if isinstance(target, ast.Tuple) else ([target], [value])
        named = dict(zip(map(ast.unparse, targets), values, strict=True))
        if not all(name in self._fixed and _CONSTANT.fullmatch(name) for name in named):
            return
        if all(name[0] == "_" or name == "TYPE_CHECKING" for name in named):
            self.constants |= named
            self._rewritten[statement] = "pass"
        else:
            self.constants |= {name: each for name, each in named.items() if type(each) is int and each in _SMALL}

    def _is_constant(self, node: ast.AST) -> bool:
        match node:
            case ast.Name(name, ast.Load()):
                return name in self.constants
            case ast.Attribute(ast.Name(module), name, ast.Load()) if module in self._modules:
                return name in _module(self._modules[module]).constants
        return False

    def _value(self, node: ast.AST) -> Any:
        """Raises ValueError for what is known only on the board."""
        match node:
            case ast.Constant(int() | str() | bytes() | None as value):
                return value
            case ast.Name(name) if self._is_constant(node):
                return self.constants[name]
            case ast.Attribute(ast.Name(module), name) if self._is_constant(node):
                return _module(self._modules[module]).constants[name]
            case ast.Call(ast.Name("const"), [argument]):
                return self._value(argument)
            case ast.Tuple(items):
                return tuple(map(self._value, items))
            case ast.UnaryOp(operator, operand):
                return _worked_out(ast.UnaryOp(operator, self._integer(operand)))
            case ast.BinOp(left, operator, right):
                return _worked_out(ast.BinOp(self._integer(left), operator, self._integer(right)))
        raise ValueError

    def _integer(self, node: ast.AST) -> ast.Constant:
        if type(value := self._value(node)) is not int:
            raise ValueError
        return ast.Constant(value)


def _worked_out(arithmetic: ast.expr) -> int:
    value = eval(compile(ast.fix_missing_locations(ast.Expression(arithmetic)), "", "eval"))
    if type(value) is not int:
        raise ValueError
    return value


def _fixed_names(tree: ast.Module) -> set[str]:
    """The names that are bound just once, in whatever scope, and stand in no f-string or `__all__`."""
    bindings: Counter[str | None] = Counter()
    for node in ast.walk(tree):
        match node:
            case ast.Name(name, ast.Store() | ast.Del()) | ast.arg(name) | ast.ExceptHandler(name=name):
                bindings[name] += 1
            case ast.FunctionDef(name) | ast.ClassDef(name):
                bindings[name] += 1
            case ast.alias(name, other):
                bindings[other or name] += 1
            case ast.JoinedStr() | ast.Assign([ast.Name("__all__")]):
                bindings.update(re.findall(r"\w+", ast.unparse(node)) * 2)
    return {name for name, count in bindings.items() if name and count == 1}
