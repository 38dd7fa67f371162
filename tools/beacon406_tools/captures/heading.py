"""What a CSV file says about itself: where its rows begin, its columns' names and units, and its preamble's figures.

No maker is known by name. The rows show which columns hold values, and whatever stands above them is the heading.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from . import cells
from .rows import COMMENT, row_numbers
from .times import is_clock

MAX_HEADING_LINES = 1000
MAX_COLUMNS = 1024
_SAMPLED_ROWS = 60
_WORD = re.compile(
    r"(?:0x|#?h|\$)[0-9a-f]+|(?:0b|#?b)[01 _]+|[01][01 _]+b?|[0-9a-f]+h|true|false|high|low|[-+]?∞", re.I
)
_BARE = re.compile(r"[0-9a-f]{1,8}|[hl]", re.IGNORECASE)  # as likely a heading, D0, as a value
UNIT = re.compile(
    r"[(\[].*[)\]]|(?:in )?(?:[mµμun]?[sv]|sec(?:ond)?s?|volts?|[kmg]?hz|amp(?:ere)?s?)|value|sequence|counter|", re.I
)
_SETTING = re.compile(r"([^\W\d][\w ()\[\]/-]{0,40}?) ?[:=] ?(.+)")
_TIME_WORDS = {"t", "time", "times", "timestamp", "elapsed", "axis", "zeit", "temps", "tiempo", "tempo", "tid", "tijd"}


@dataclass
class Column:
    place: int
    name: str
    unit: str  # from a second heading row
    sample: list[str]  # cells from all over the first block

    @property
    def title(self) -> str:
        return f"{self.name} {self.unit}".strip()


@dataclass
class Heading:
    delimiter: str | None
    first_row: int  # its place among the lines
    width: int
    columns: list[Column]  # those that hold values
    settings: dict[str, str]  # by their keys' letters and digits alone
    lines: list[str]

    def setting(self, pattern: str) -> str:
        return next((value for key, value in self.settings.items() if re.fullmatch(pattern, key)), "")


def names_time(title: str) -> bool:
    return bool(_TIME_WORDS & set(cells.words(title)))


def _is_value(cell: str) -> bool:
    return len(cell) < 80 and (
        cells.number(cell.removesuffix("V")) is not None
        or bool(_WORD.fullmatch(cell))
        or is_clock(cell)
        or cells.duration_s(cell) is not None
    )


def read_heading(lines: list[str]) -> Heading | None:
    """From a file's first few thousand lines. None if they hold no table."""
    kept = row_numbers(lines)
    later = kept[min(len(kept) // 8, MAX_HEADING_LINES) :]
    sample = [lines[place] for place in later[:: len(later) // _SAMPLED_ROWS + 1] if len(lines[place]) < 50_000]
    if not sample:
        return None
    delimiter = Counter(map(cells.delimiter_of, reversed(sample))).most_common(1)[0][0]
    if any(";" in line[1:] for line in lines[:5]) and all(
        cells.number(line) is not None for line in sample[2:] or [""]
    ):
        delimiter = ";"  # one column, with decimal commas
    rows = [row for line in sample if any(map(_is_value, row := cells.split(line, delimiter)[:MAX_COLUMNS]))]
    places = [place for place, column in enumerate(zip_longest(*rows, fillvalue="")) if _holds_values(column)]
    if places[:1] == [1] and not any(row[0] for row in rows[-10:]):
        kept = kept[_keyed_rows([lines[place] for place in kept[:MAX_HEADING_LINES]], delimiter) :]
    if not places or (first := _first_row(lines, kept[:MAX_HEADING_LINES], delimiter, places)) is None:
        return None
    above = [line for line in lines[:first] if line.strip(' \t,;"')]
    split = [cells.split(line.lstrip("# ")[:50_000], delimiter) for line in above]
    if not delimiter and above and "," in above[-1]:  # one column, with settings beside its name
        split[-1] = cells.split(above[-1].lstrip("# ")[:50_000], ",")
    names, units = _titles([row for line, row in zip(above, split, strict=True) if line[:2] != "; "][-5:], places)
    if any(names_time(name) and names.count(name) > 1 for name in names[:MAX_COLUMNS]):
        # Each channel has its own times, so one that seldom moves has few rows.
        opening = cells.split(lines[first], delimiter)
        timed = {n + step for n, name in enumerate(names[:MAX_COLUMNS]) if names_time(name) for step in (0, 1)}
        valued = {n for n, cell in enumerate(opening[:MAX_COLUMNS]) if _is_value(cell)}
        places = sorted({*places, *(n for n in timed | valued if _at(names, n))})
    body = kept[kept.index(first) :]
    rows = [cells.split(lines[place], delimiter) for place in body[:: len(body) // _SAMPLED_ROWS + 1]]
    columns = [Column(n, _at(names, n), _at(units, n), [_at(row, n) for row in rows]) for n in places]
    beside = [cells.split(lines[place], delimiter)[: places[0]] for place in body[:30]]  # as Tektronix has its preamble
    width = max(len(names), len(rows[0]), places[-1] + 1)
    if not delimiter:  # a table of one column may have a preamble of two
        split = [cells.split(line.lstrip("# ")[:50_000], cells.delimiter_of(line) or ",") for line in above]
    return Heading(delimiter, first, width, columns, _settings(split + beside), above)


def _at(row: list[str], place: int) -> str:
    return row[place] if place < len(row) else ""


def _holds_values(column: tuple[str, ...]) -> bool:
    filled = list(filter(None, column))
    values = sum(_is_value(cell) or bool(_BARE.fullmatch(cell)) for cell in filled)
    return 4 * len(filled) >= len(column) and 2 * values >= len(filled)


def _keyed_rows(lines: list[str], delimiter: str | None) -> int:
    """How many rows of a preamble have their keys in a column that the table leaves empty, and figures over its own."""
    count = next((n for n, line in enumerate(lines) if not _at(cells.split(line[:50_000], delimiter), 0)), 0)
    return count if count > 3 else 0


def _first_row(lines: list[str], kept: Sequence[int], delimiter: str | None, places: list[int]) -> int | None:
    """The first good row; or a bad one above it, which is to be refused and not passed over as a title."""
    rows: list[list[str]] = []
    for place in kept:
        row = cells.split(lines[place][:50_000], delimiter)
        rows.append([_at(row, n) for n in places])
        filled = list(filter(None, rows[-1]))
        could_be = len(filled) >= min(2, len(places)) and all(
            _is_value(cell) or _BARE.fullmatch(cell) for cell in filled
        )
        if could_be and (_is_value(filled[0]) or 2 * sum(map(_is_value, filled)) > len(filled)):
            break
    else:
        return None
    first = len(rows) - 1
    while first and any(map(_is_value, rows[first - 1])) and not names_time(" ".join(rows[first - 1])):
        first -= 1
    # Figures in a preamble, such as `Record Length,1400`, have no heading over them.
    headed = first and any(
        names_time(" ".join(row)) or cells.time_unit_s(row[0]) for row in rows[max(0, first - 2) : first]
    )
    if not (headed and sum(map(bool, rows[first - 1])) >= 1 and not any(map(_is_value, rows[first - 1]))):
        first = len(rows) - 1
        while (
            first
            and sum(map(_is_value, rows[first - 1])) >= 2
            and all(_is_value(c) or not c or c[0] == "#" for c in rows[first - 1])
        ):
            first -= 1
    return kept[first]


def _titles(rows: list[list[str]], places: list[int]) -> tuple[list[str], list[str]]:
    """The row of names and the row of units, either of which may be missing."""
    units: list[str] = []
    rows = [row for row in rows if not re.fullmatch(r"(?:[hvxy]|horizontal|vertical) ?units?:?", _at(row, 0).lower())]
    if rows and all(UNIT.fullmatch(_at(rows[-1], n)) for n in places) and any(_at(rows[-1], n) for n in places):
        *rows, units = rows
        rows = [row for row in rows[-1:] if not any(re.search(r"[0-9][.,][0-9]", _at(row, n)) for n in places)]
    names = next((row for row in reversed(rows) if len(row) > places[-1]), [])
    return [] if _is_setting(names, places) else names, units


def _is_setting(row: list[str], places: list[int]) -> bool:
    """Taken for names, `Min Bandwidth:,0` would put the times in minutes. A channel's name may be a small number."""
    figures = (cells.number(cell) for cell in row[1:])
    return (
        (len(row) > 1 and row[0].endswith(":") and not names_time(row[0]))
        or any(figure is not None and (figure % 1 or not 0 <= figure < MAX_COLUMNS) for figure in figures)
        or any(re.match(r"#?\w+=[-0-9]", _at(row, place)) for place in places)
    )


def _settings(rows: list[list[str]]) -> dict[str, str]:
    """A value follows its key in the same cell, or in the next; or stands under it, as with Rigol's Start."""
    found: dict[str, str] = {}
    for row, below in zip_longest(rows, rows[1:], fillvalue=[]):
        if len(row) > 1 and COMMENT.match(";" + row[1]) and not row[0]:
            row = row[1:]
        for place, cell in enumerate(row[:64]):
            if inside := _SETTING.search(cell[:100]):
                key, value = inside.groups()
            elif cell.lower() in ("start", "increment") and place:
                key, value = cell, _at(below, place)
            else:
                key, value = cell[:100], _at(row, place + 1)
            if value:
                found.setdefault("".join(cells.words(key)), re.sub(r"^\w+ ?: ?", "", value[:100]))
    return found
