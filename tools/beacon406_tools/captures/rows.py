"""The body of a CSV file, as columns of cells, thousands of rows at a time."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import compress, repeat
from typing import NamedTuple

from ..errors import InputError
from . import cells

# A spreadsheet's #VALUE! is a bad cell, and ;0;1 a row whose first cell is empty. META and FRAME are sigrok's.
COMMENT = re.compile(r'[\s"]*(?:#(?!N/A|[A-Z/0]+[!?]|#{3,}(?:[,;\t]|$))|; ?[A-Za-z]{2}|META|FRAME|```)')
_PADDING = ' \t,;"'
_MAY_OPEN_REMARK = re.compile(r'\n[\s,;"#MF`]')


class Rows(NamedTuple):
    numbers: Sequence[int]  # of their lines
    columns: list[Sequence[str]]  # a cell may have spaces about it

    def filled(self) -> "Rows":
        """Without the rows that have nothing in these columns."""
        kept = [bool("".join(row).strip()) for row in zip(*self.columns, strict=True)]
        return Rows(list(compress(self.numbers, kept)), [list(compress(column, kept)) for column in self.columns])


def row_numbers(lines: list[str], first: int = 0) -> Sequence[int]:
    """Of the lines that are neither blank nor comments."""
    if not _MAY_OPEN_REMARK.search("\n".join(["", *lines, ""])):
        return range(first, first + len(lines))
    return [number for number, line in enumerate(lines, first) if line.strip(_PADDING) and not COMMENT.match(line)]


def read_rows(
    name: str,
    blocks: Iterable[tuple[int, list[str]]],
    delimiter: str | None,
    wanted: Sequence[int],
    width: int,
    ragged: bool = False,
) -> Iterator[Rows]:
    """The `wanted` columns. Each row must reach the last of them, unless `ragged`, and hold nothing past `width`."""
    needed = max(wanted) + 1
    for first, lines in blocks:
        numbers = row_numbers(lines, first)
        if len(numbers) < len(lines):
            lines = [lines[number - first] for number in numbers]
        if not lines:
            continue
        columns = _even_columns(lines, delimiter)
        if len(columns) < needed or any("".join(column).strip() for column in columns[width:]):
            lines = [line + (delimiter or "") * needed for line in lines] if ragged else lines
            rows = [_row(f"{name}:{n}", line, delimiter, needed, width) for n, line in zip(numbers, lines, strict=True)]
            columns = list(zip(*rows, strict=True))
        yield Rows(numbers, [columns[column] for column in wanted])


def _even_columns(lines: list[str], delimiter: str | None) -> list[Sequence[str]]:
    """The quick way, for rows of one width. It gives nothing for others."""
    text = (delimiter or " ").join(lines)
    if delimiter and '"' not in text:
        marks = set(map(str.count, lines, repeat(delimiter)))
        every, width = text.split(delimiter), max(marks) + 1
        return [every[column::width] for column in range(width)] if len(marks) == 1 else []
    with suppress(csv.Error, ValueError):
        if delimiter or '"' not in text:
            rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True) if delimiter else map(str.split, lines)
            columns: list[Sequence[str]] = list(zip(*rows, strict=True))
            return columns if len(columns[0]) == len(lines) else []  # an unclosed quote takes in other lines
    return []


def _row(place: str, line: str, delimiter: str | None, needed: int, width: int) -> list[str]:
    row = cells.split(line, delimiter)
    if len(row) > width or max(len(row), line.count(delimiter) + 1 if delimiter else 0) < needed:
        raise InputError(f"{place}: has {len(row)} columns, but the table has {width}")
    return row[:needed] + [""] * (needed - len(row))


def sections(blocks: Iterable[tuple[int, list[str]]], title: str) -> Iterator[tuple[int, tuple[int, list[str]]]]:
    """The blocks, cut where the line `title` comes again, each with how often it has."""
    count = 0
    for first, lines in blocks:
        start = 0
        with suppress(ValueError):
            while title and not COMMENT.match(title):
                end = lines.index(title, start)
                yield count, (first + start, lines[start:end])
                count, start = count + 1, end + 1
        yield count, (first + start, lines[start:])
