"""Text for any terminal or code page, and a line of progress for long runs."""

import codecs
import sys
import time
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

PLAIN = "beacon406-plain"  # an error handler for encoding, which spells out what a code page lacks
_SPELT = {"≤": "<=", "≥": ">=", "±": "+/-", "µ": "u", "μ": "u", "°": "d", "·": "-", "→": "->", "π": "pi", "─": "-"}
_SPELT |= dict.fromkeys("\u2013\u2014\u2212", "-") | dict.fromkeys("\u2018\u2019\u2032", "'") | {"\u00d7": "x"}
_SPELT |= dict.fromkeys("\u201c\u201d\u2033", '"') | {"ø": "o", "Ø": "O", "æ": "ae", "Æ": "AE", "ß": "ss"}
WIDTH = 80
_DELAY_S, _PERIOD_S, _BAR = 1.0, 0.2, 30


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    bare = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return _SPELT.get(letter) or bare or ascii(letter)[1:-1], error.start + 1


codecs.register_error(PLAIN, _spell)


def shown(text: str) -> str:
    """As standard output will show it, so that a table can be laid out by its true width."""
    if text.isascii() and text.isprintable():
        return text
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    printable = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
    return printable.encode(encoding, PLAIN).decode(encoding)


def hanging(opening: str, text: str) -> list[str]:
    """The text after its opening, wrapped under itself where it would pass the terminal's usual width."""
    text = shown(text)
    if len(opening) + len(text) <= WIDTH:
        return [(opening + text).rstrip()]
    from textwrap import wrap

    indents = {"initial_indent": opening, "subsequent_indent": " " * len(opening)}
    return wrap(text, max(WIDTH, len(opening) + 12), break_on_hyphens=False, **indents)  # type: ignore[arg-type]


def columns(rows: Sequence[Sequence[str]]) -> list[str]:
    """A table whose last column wraps."""
    cells = [[shown(cell) for cell in row[:-1]] for row in rows]
    widths = [max(map(len, column)) + 2 for column in zip(*cells, strict=True)]
    openings = ("".join(map(str.ljust, row, widths)) for row in cells)
    return [line for opening, row in zip(openings, rows, strict=True) for line in hanging(opening, row[-1])]


class _Bar:
    def __init__(self, label: str) -> None:
        self._label, self._due, self._width = label, time.monotonic() + _DELAY_S, 0

    def draw(self, fraction: float) -> None:
        if (now := time.monotonic()) >= self._due:
            fraction = min(max(fraction, 0), 1)
            line = f"{self._label} [{'#' * round(fraction * _BAR):{_BAR}}] {fraction:4.0%}"
            print("\r" + line, end="", file=sys.stderr, flush=True)
            self._due, self._width = now + _PERIOD_S, len(line)

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
            self._width = 0


_bars: list[_Bar] = []


@contextmanager
def showing_progress(label: str) -> Iterator[None]:
    """Show what `progress` is told, if standard error is a terminal and the work takes over a second."""
    if not sys.stderr.isatty():
        yield
        return
    _bars.append(_Bar(label))
    try:
        yield
    finally:
        _bars.pop().clear()


def progress(fraction: float) -> None:
    if _bars:
        _bars[-1].draw(fraction)


def make_way() -> None:
    """Call before printing, as standard output may share the terminal with the line of progress."""
    if _bars and sys.stdout.isatty():
        _bars[-1].clear()
