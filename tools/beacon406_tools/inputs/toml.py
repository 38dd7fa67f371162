"""TOML as people save it: any encoding or line end, a title on top, keys and true/false in any letter case."""

import re
import tomllib
from os import PathLike
from typing import Any

from ..errors import InputError
from .text import display_name, read_lines

MAX_CHARACTERS = 1_000_000
MAX_NESTING = 8
_FLAG = re.compile(r"^(\s*[\w.-]+\s*=\s*)(true|false)(?=\s*(?:#|$))", re.IGNORECASE)
_DEEP_KEY = re.compile(rf"(?:[^=#.]*+\.){{{MAX_NESTING * 4}}}")
_THOUSANDS_COMMA = re.compile(r"\s*[\w.-]+\s*=\s*[+-]?(?!0,)[0-9]+,[0-9]{3}\s*(?:#|$)")  # 9,600, but not 0,001
_LEADING_ZERO = re.compile(r"\s*([\w.-]+)\s*=\s*(0[0-9]{1,30})\s*(?:#|$)")
_DECIMAL_COMMA = re.compile(r"^(\s*[\w.-]+\s*=\s*[+-]?[0-9]+),([0-9]+)(?=\s*(?:#|$))")


def read_toml(path: str | PathLike, top_keys: tuple[str, ...]) -> dict[str, Any]:
    """`top_keys` tell a title from a first line that has lost its equals sign."""
    name, lines, begun = display_name(path), [], False
    for number, line in read_lines(path, MAX_CHARACTERS):
        words = re.findall(r"[\w-]+", line.lower()[:200])
        if not begun and not line.lstrip().startswith("#"):
            begun = bool(re.match(r"\s*(\[|[^=]*\w[\"']?\s*=)", line[:200]) or (words and words[0] in top_keys))
            line = line if begun else ""
        if _DEEP_KEY.match(line):  # the parser's time grows with the square of a dotted key's length
            raise InputError(f"{name}:{number}: nested more than {MAX_NESTING} deep")
        if _THOUSANDS_COMMA.match(line):
            raise InputError(f"{name}:{number}: this comma is ambiguous; write a decimal point, and no separator")
        if padded := _LEADING_ZERO.match(line):
            key, figures = padded[1][:60], padded[2]
            raise InputError(
                f"{name}:{number}: {key} has a leading zero, which TOML does not allow; write {key} = {int(figures)}"
                f', or "{figures}" in quotes if it is text or hex'
            )
        lines.append(_FLAG.sub(lambda flag: flag[1] + flag[2].lower(), _DECIMAL_COMMA.sub(r"\1.\2", line)))
    if not begun:
        raise InputError(f"{name}: holds no settings; expected TOML lines such as {top_keys[0]} = ...")
    try:
        return _lower_keys(tomllib.loads("\n".join(lines) + "\n"), name, 0)
    except RecursionError:
        raise InputError(f"{name}: nested more than {MAX_NESTING} deep") from None
    except InputError:
        raise
    except ValueError as error:
        hint = "; text and durations need straight quotes" if str(error).startswith(("Invalid v", "Expected n")) else ""
        raise InputError(f"{name}: not valid TOML: {str(error)[:200]}{hint}") from None


def _lower_keys(value: Any, name: str, depth: int) -> Any:
    if depth > MAX_NESTING:
        raise InputError(f"{name}: nested more than {MAX_NESTING} deep")
    if isinstance(value, list):
        return [_lower_keys(item, name, depth + 1) for item in value]
    if not isinstance(value, dict):
        return value
    table = {}
    for key, item in value.items():
        plain = key.lower().replace("-", "_")
        if plain in table:
            raise InputError(f"{name}: {plain} is given twice, spelt differently; keep one")
        table[plain] = _lower_keys(item, name, depth + 1)
    return table
