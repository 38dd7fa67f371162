"""Value change dumps (IEEE 1364), from analysers and from HDL simulators.

A vector is read as one signal for each bit, and x and z as low. Real and string variables are skipped.
"""

import re
from argparse import ArgumentTypeError
from array import array
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..errors import InputError, excerpt
from ..inputs.text import count_lines, read_lines
from ..measure.logic import Line
from .formats import frequency
from .levels import MAX_EDGES, MAX_SECONDS, MAX_SIGNALS, LogicCapture, distinct, refuse_past_limit

MAX_BYTES = 1_000_000_000
MAX_LINES = 2 * MAX_EDGES  # a time and a change
MAX_VECTOR_BITS = 32
MAX_SCOPE_DEPTH = 100
_UNITS = {"s": 1, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9, "ps": 1e-12, "fs": 1e-15}
_LEVELS = dict.fromkeys("0xXzZuUwWlL-", 0) | dict.fromkeys("1hH", 1)
_TO_BINARY = str.maketrans({letter: str(level) for letter, level in _LEVELS.items()})
_Words = Iterator[tuple[int, str]]


@dataclass
class _Variable:
    width: int
    ticks: array = field(default_factory=lambda: array("d"))
    values: array = field(default_factory=lambda: array("I"))


@dataclass
class _Header:
    tick_s: float = 0
    sample_s: float = 0
    variables: dict[str, _Variable] = field(default_factory=dict)  # by identifier code
    names: list[tuple[str, str, str]] = field(default_factory=list)  # scope, name, code


def read_vcd(path: Path) -> LogicCapture:
    if count_lines(path, MAX_BYTES) > MAX_LINES:
        raise InputError(f"{path}: is over the limit of {MAX_LINES:,} lines; leave out clocks and other busy channels")
    words = ((number, word) for number, line in read_lines(path, MAX_BYTES) for word in line.split())
    header = _read_header(path, words)
    first, last = _read_changes(path, words, header)
    uses = Counter(name for name, _ in {(name, code) for _, name, code in header.names})
    found: dict[tuple[str, str, int], Line] = {}
    bits: dict[str, list[Line]] = {}
    for scope, name, code in header.names:
        variable = header.variables[code]
        if code not in bits:
            bits[code] = [_line(variable, bit, first, header.tick_s) for bit in range(variable.width)]
        for bit, line in enumerate(bits[code]):
            label = f"{scope}.{name}" if uses[name] > 1 else name
            found[f"{label}[{bit}]" if variable.width > 1 else label, code, bit] = line
    lines = dict(zip(distinct([label for label, _, _ in found]), found.values(), strict=True))
    return LogicCapture("VCD", lines, first * header.tick_s, last * header.tick_s, max(header.tick_s, header.sample_s))


def _line(variable: _Variable, bit: int, first: int, tick_s: float) -> Line:
    ticks, levels = np.array(variable.ticks), (np.array(variable.values) >> bit & 1).astype(np.int8)
    initial = int(levels[0]) if len(ticks) and ticks[0] <= first else 0
    return Line(initial, ticks[np.diff(levels, prepend=initial) != 0] * tick_s)


def _until_end(words: _Words) -> list[str]:
    body = []
    for _, word in words:
        if word.lower() == "$end":
            break
        if len(body) < 100:
            body.append(word)
    return body


def _read_header(path: Path, words: _Words) -> _Header:
    header, scopes, signals = _Header(), [], 0
    for number, word in words:
        if not word.startswith("$"):  # a title, or sigrok's META line
            continue
        keyword, body = word.lower(), _until_end(words)
        if keyword == "$timescale":
            match = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]{1,9})?)(\D{1,2})", "".join(body).lower())
            if not (match and float(match[1]) and match[2] in _UNITS):
                raise InputError(f"{path}:{number}: {excerpt(' '.join(body))} is not a timescale, such as 1 us")
            header.tick_s = float(match[1]) * _UNITS[match[2]]
        elif keyword == "$comment" and body[:1] == ["Acquisition"]:  # sigrok: "... channels at 20 kHz"
            with suppress(ArgumentTypeError, ZeroDivisionError):
                header.sample_s = 1 / frequency("".join(body[-2:]))
        elif keyword == "$scope":
            scopes.append("".join(body[1:])[:100])
            if len(scopes) > MAX_SCOPE_DEPTH:
                raise InputError(f"{path}:{number}: scopes are nested past the limit of {MAX_SCOPE_DEPTH}")
        elif keyword == "$upscope":
            del scopes[-1:]
        elif keyword == "$var":
            if len(body) < 4 or not re.fullmatch(r"[0-9]{1,9}", body[1]):
                raise InputError(f"{path}:{number}: $var needs a type, a width, a code and a name")
            width = int(body[1]) if int(body[1]) <= MAX_VECTOR_BITS and body[0] not in ("real", "string") else 0
            signals += max(header.variables.setdefault(body[2], _Variable(width)).width, 1)
            if signals > MAX_SIGNALS:
                raise InputError(f"{path}:{number}: over the limit of {MAX_SIGNALS:,} signals")
            name = re.sub(r" ?\[\d+:\d+\]$", "", " ".join(body[3:])[:200]).replace(" [", "[")
            header.names.append((".".join(scopes), name, body[2]))
        elif keyword == "$enddefinitions":
            if not header.tick_s:
                raise InputError(f"{path}: has no $timescale, so its times have no unit; add one, such as 1 us")
            return header
    raise InputError(f"{path}: ends before $enddefinitions, so it is not a whole VCD file")


def _read_changes(path: Path, words: _Words, header: _Header) -> tuple[int, int]:
    """Returns the first and the last time, in ticks."""
    first, now, edges = None, 0, 0
    for number, word in words:
        lead = word[0]
        if lead == "#":
            digits = word[1:].removesuffix(".0")
            if not (digits.isascii() and digits.isdigit() and len(digits) < 30):
                raise InputError(f"{path}:{number}: {excerpt(word)} is not a time, such as #1250")
            if (tick := int(digits)) < now:
                raise InputError(f"{path}:{number}: time goes back, from #{now} to #{tick}")
            if tick * header.tick_s > MAX_SECONDS:
                raise InputError(f"{path}:{number}: #{tick} is past the limit of {MAX_SECONDS:g} s")
            now, first = tick, tick if first is None else first
            continue
        if lead in _LEVELS:
            value, code = _LEVELS[lead], word[1:] or next(words, (0, ""))[1]
        elif lead in "bBrRsS":
            binary, code = word[1:].translate(_TO_BINARY) if lead in "bB" else "0", next(words, (0, ""))[1]
            if not binary or binary.strip("01"):
                raise InputError(f"{path}:{number}: {excerpt(word)} is not a binary value")
            value = int(binary[-MAX_VECTOR_BITS:], 2)
        elif lead == "$":
            if word.lower() == "$comment":
                _until_end(words)
            continue
        else:
            raise InputError(f"{path}:{number}: {excerpt(word)} is neither a time nor a value change")
        if (variable := header.variables.get(code)) is None:
            raise InputError(f"{path}:{number}: no $var has the code {excerpt(code)}")
        if variable.width:
            variable.ticks.append(now)
            variable.values.append(value)
            edges += variable.width
            if edges > MAX_EDGES:
                refuse_past_limit(f"{path}:{number}", edges)
    return first or 0, now
