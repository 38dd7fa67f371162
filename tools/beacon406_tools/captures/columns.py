"""A CSV capture's channels. Each keeps only its changes while it is read, and becomes logic lines at the end."""

import re
from array import array
from collections.abc import Sequence

import numpy as np

from ..errors import InputError, excerpt
from ..measure.logic import Line
from . import cells
from .heading import Column
from .volts import Trace, sliced

MAX_WORDS = 100_000  # different values in a column of whole numbers
_VOLTS = re.compile(r"(?<![a-z])(?:m?v|volts?|voltage|ampl|analog(?:ue)?)(?![a-z])|^ch?[0-9]v$", re.IGNORECASE)
_PROBE = re.compile(r"ch?(?:an(?:nel)?)? ?[0-9a-h]\b|[0-9]$|tx.?enable|phase", re.IGNORECASE)
_RANGE = re.compile(r"d? ?([0-9]{1,2}) ?(?:-|:|\.\.) ?d? ?([0-9]{1,2})", re.IGNORECASE)  # D15-D8, [7:0]
_BASES = {"hex": 16, "hexadecimal": 16, "bin": 2, "binary": 2, "dec": 10, "decimal": 10}
_PREFIXED = ((r"(?:0x|#?h|\$)([0-9a-f]+)", 16), (r"([0-9a-f]+)h", 16), (r"(?:0b|#b)([01]+)", 2), (r"b([01]{2,})", 2))
_LEVELS = dict.fromkeys(("false", "low", "l", "x", "z"), 0) | dict.fromkeys(("true", "high", "h"), 1)
_OVER_RANGE = {"∞": 1, "+∞": 1, "-∞": -1, "inf": 1, "-inf": -1, "infinity": 1, "-infinity": -1}


def channel_for(name: str, column: Column, gaps: bool, in_volts: bool = False) -> "Volts | Words":
    """With `gaps`, an empty cell means that the channel was not sampled then. `in_volts` is the preamble's word."""
    fractional = any(value % 1 or value < 0 for cell in column.sample if (value := cells.number(cell)) is not None)
    in_volts = in_volts or fractional or bool(_VOLTS.search(f"{column.title} {column.sample[0]}"))
    return (Volts if in_volts else Words)(name, column, gaps)


class _Channel:
    def __init__(self, name: str, column: Column, gaps: bool) -> None:
        self.column, self.changes = column, 0
        self._file, self._gaps = name, gaps
        self._times, self._values = array("d"), array("f")  # they grow in place, where joining pieces takes twice
        self._last, self._rows = np.nan, 0

    def _keep(self, times: np.ndarray, values: np.ndarray) -> None:
        if len(values):
            changed = np.diff(values, prepend=self._last) != 0
            self._times.frombytes(times[changed].tobytes())
            self._values.frombytes(values[changed].astype(np.float32).tobytes())
            self._last, self._rows = values[-1], self._rows + len(values)
            self.changes = len(self._times)

    def _trace(self) -> Trace:
        if not self.changes:
            return Trace(np.zeros(1), np.zeros(1, np.float32), 1)
        return Trace(np.frombuffer(self._times), np.frombuffer(self._values, np.float32), self._rows)

    def _bad(self, number: int, cell: str, what: str) -> InputError:
        which = excerpt(self.column.name) if self.column.name else self.column.place + 1
        fault = f"{excerpt(cell.strip())} is not {what}" if cell.strip() else "the cell is empty"
        return InputError(f"{self._file}:{number}: {fault}, in column {which}")


class Volts(_Channel):
    trace: Trace | None = None
    is_dispensable = False  # it may be a spreadsheet's own sums, and is left out if it has a bad cell
    _is_left_out = False

    @property
    def names_a_probe(self) -> bool:
        return bool(_VOLTS.search(self.column.title) or _PROBE.match(self.column.name))

    def add(self, numbers: Sequence[int], column: Sequence[str], times: np.ndarray) -> None:
        if self._is_left_out:
            return
        if (values := cells.plain_numbers(column)) is None:
            values = np.array([_volts(cell) for cell in column], float)
            for row in np.flatnonzero(np.isnan(values)).tolist():
                if self.is_dispensable:
                    self._is_left_out = True
                elif column[row].strip() or not self._gaps:
                    raise self._bad(numbers[row], column[row], "a number")
            times, values = times[~np.isnan(values)], values[~np.isnan(values)]
        self._keep(times, values.clip(-1e30, 1e30).astype(np.float32))

    def lines(self, label: str, end_s: float, is_alone: bool) -> list[tuple[str, Line]]:
        if self._is_left_out:
            return []
        self.trace = self._trace().within_range()
        return [(label, sliced(self.trace, end_s))]


def _volts(cell: str) -> float | None:
    text = cell.strip().lower()
    return _OVER_RANGE[text] * 1e30 if text in _OVER_RANGE else cells.number(text.removesuffix("v"))


class Words(_Channel):
    """One level, or several channels' in a word. Which, and in what base, is told from all that the column holds."""

    def __init__(self, name: str, column: Column, gaps: bool) -> None:
        super().__init__(name, column, gaps)
        self._codes: dict[str, int] = {}
        self._first_lines: list[int] = []

    def add(self, numbers: Sequence[int], column: Sequence[str], times: np.ndarray) -> None:
        if not self._codes.keys() >= set(column):
            for number, cell in zip(numbers, column, strict=True):
                if cell not in self._codes:
                    self._codes[cell] = len(self._codes)
                    self._first_lines.append(number)
            if len(self._codes) > MAX_WORDS:
                raise InputError(f"{self._file}: a column has over the limit of {MAX_WORDS:,} different words")
        codes = np.fromiter(map(self._codes.__getitem__, column), np.int32, len(column))
        taken = codes != (self._codes.get("", -1) if self._gaps else -1)
        self._keep(times[taken], codes[taken])

    def lines(self, label: str, end_s: float, is_alone: bool) -> list[tuple[str, Line]]:
        trace, table, is_bus = self._decoded()
        if not is_bus and np.isin(table, (0, 1)).all():
            return [(label, _bit(trace, 0))]
        is_whole = not (table % 1).any() and table.min() >= 0 and table.max() < 2**32
        is_noisy = self.changes > trace.rows / 2 > 1000 and len(table) > 16 and not is_alone  # a converter's counts
        is_noisy = is_noisy or (is_whole and _is_two_noisy_levels(trace))
        if not is_whole or (not is_bus and (len(table) == 2 or is_noisy or _PROBE.match(self.column.name))):
            return [(label, sliced(trace, end_s))]
        bits = _RANGE.search(self.column.name)
        count, lowest = max(1, int(table.max()).bit_length()), min(map(int, bits.groups())) if bits else 0
        form = "D{1}" if is_alone or (bits and label[:1] in "Dd") else "{0}[{1}]"
        return [(form.format(label, lowest + bit), _bit(trace, bit)) for bit in range(count)]

    def _decoded(self) -> tuple[Trace, np.ndarray, bool]:
        """The numbers in time, those that occur, and whether the heading or a prefix says that they are words."""
        name = self.column.name
        texts = [re.sub(r"[\s_]", "", cell).lower() or "x" * self._gaps for cell in self._codes]
        named_base = next((_BASES[word] for word in cells.words(self.column.title) if word in _BASES), None)
        is_bus = bool(named_base or _RANGE.search(name) or re.search("bus|pod|digital", name, re.IGNORECASE))
        is_bus = is_bus or any(re.fullmatch(pattern, text) for text in texts for pattern, _ in _PREFIXED)
        base = named_base or _base(texts)
        table, trace = np.array([_word(text, base) for text in texts], float), self._trace()
        wrong, odd = np.flatnonzero(np.isnan(table)), np.flatnonzero(~np.isin(table, (0, 1)))
        # A rare 2 among levels is a slip, but 0 and 5 on CH1 are volts.
        among_levels = not is_bus and len(odd) < len(table) and (1 in table or not _PROBE.match(name))
        if not len(wrong) and among_levels and np.isin(trace.values, odd).sum() <= 1 + self.changes // 100:
            wrong = odd
        if len(wrong):
            what = f"a word in base {base}" if is_bus else "a logic level (0 or 1), and no (V) heads it"
            raise self._bad(self._first_lines[wrong[0]], list(self._codes)[wrong[0]], what)
        return (
            trace._replace(values=table[trace.values.astype(np.int32)]),
            table,
            is_bus and bool(len(odd) or _RANGE.search(name)),
        )


def _is_two_noisy_levels(trace: Trace) -> bool:
    """A converter's counts wander about each level in a bell, where a word's busy low bits take their values alike."""
    if len(trace.values) < trace.rows / 4 or trace.rows < 1000:
        return False
    values = trace.values[:100_000]
    lower = values < (values.min() + values.max()) / 2
    for level in (values[lower], values[~lower]):
        counts = np.unique(level, return_counts=True)[1]
        if len(counts) < 3 or max(counts[0], counts[-1]) > counts.max() / 2:
            return False
    return True


def _base(texts: list[str]) -> int:
    if any(re.fullmatch("[0-9]*[a-f][0-9a-f]*", text) and not re.fullmatch("0?b[01]+", text) for text in texts):
        return 16
    return 2 if all(re.fullmatch("[01]+|[xz]", text) for text in texts) else 10


def _word(text: str, base: int) -> float | None:
    if text in _LEVELS:
        return _LEVELS[text]
    for pattern, each in (*_PREFIXED[: 2 if base == 16 else None], ("([0-9a-f]+)", 16), ("([01]+)b?", 2)):
        if (each == base or (pattern, each) in _PREFIXED) and (match := re.fullmatch(pattern, text[:80])):
            return float(int(match[1], each))
    value = cells.number(text)
    return value if base == 10 or value in (0, 1) else None


def _bit(trace: Trace, bit: int) -> Line:
    levels = trace.values.astype(np.uint32) >> bit & 1
    return Line(int(levels[0]), trace.times[1:][levels[1:] != levels[:-1]])
