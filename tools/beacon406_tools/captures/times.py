"""A column of times: numbers, numbers with a unit, times of day with or without AM and PM, or dates and times."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np

from . import cells

_DAY_S = 86_400
_CLOCK = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?"
    r"(?:((?:[0-9]{1,4}|[a-z]{3,9})[-/. ]{1,2}(?:[0-9]{1,2}|[a-z]{3,9})(?:[-/., ]{1,2}[0-9]{1,4})?)\.?[ ,t_]{1,2})?"
    r"([0-9]{1,4}):([0-5][0-9]):([0-5][0-9](?:[.,][0-9]{1,12}|:[0-9]{3})?)\s?(?:([ap])\.? ?m\.?)?"
    r" ?(?:z|utc|gmt)?( [0-9]{4})?",  # C's asctime has the year last
    re.IGNORECASE,
)
_DATE_FORMS = ("%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y", "%d %b %Y", "%d %b %y")
_DATE_FORMS += ("%b %d %Y", "%B %d %Y", "%d %B %Y", "%Y %b %d")


def is_clock(cell: str) -> bool:
    return ":" in cell and not np.isnan(Times().read([cell])[0])


class Times:
    """Reads a column block by block, as seconds. What is no time is NaN."""

    def __init__(self, unit_s: float = 1) -> None:
        self._unit_s = unit_s
        self._date: str | None = None
        self._day_s, self._last_s = 0.0, -np.inf

    def read(self, column: Sequence[str]) -> np.ndarray:
        if (values := cells.plain_numbers(column)) is not None:
            return values * self._unit_s
        if (values := self._timestamps(column)) is not None:
            return values
        return np.array([self._seconds(cell.strip().strip("[]")) for cell in column], float)

    def _timestamps(self, column: Sequence[str]) -> np.ndarray | None:
        """ISO 8601, which may name its zone."""
        with suppress(ValueError, OverflowError):
            if min(map(len, column)) >= len("2024-05-21T10:00:00"):
                moments = map(datetime.fromisoformat, map(str.strip, column))
                epoch = datetime(1970, 1, 1)
                return np.array([at.timestamp() if at.tzinfo else (at - epoch).total_seconds() for at in moments])
        return None

    def _seconds(self, cell: str) -> float | None:
        if ":" not in cell:
            return cells.duration_s(cell) if (value := cells.number(cell)) is None else value * self._unit_s
        if not (clock := _CLOCK.fullmatch(cell)):
            return None if (stamp := self._timestamps([cell])) is None else stamp[0]
        date, hours, minutes, seconds, half, year = clock.groups()
        date = date and date + (year or "")
        if half and int(hours) > 12:
            return None
        hour = int(hours) % 12 + 12 * (half in "pP") if half else int(hours)
        of_day_s = hour * 3600 + int(minutes) * 60 + float(seconds.replace(",", ".").replace(":", "."))
        if date and date != self._date:
            if (day_s := self._day(date)) is None:
                return None
            self._date, self._day_s = date, day_s
        elif not date and self._last_s - self._day_s - of_day_s > _DAY_S / 2:  # past midnight
            self._day_s += _DAY_S
        self._last_s = self._day_s + of_day_s
        return self._last_s

    def _day(self, date: str) -> float | None:
        """01/02/2024 is two dates. Only the step from the date before matters, and the shorter one forward is meant."""
        days = _readings(date)
        if self._date is None:
            return next(iter(days.values()), None)
        steps = [days[form] - before for form, before in _readings(self._date).items() if form in days]
        return self._day_s + min(steps, key=lambda step: (step < 0, abs(step))) if steps else None


def _readings(date: str) -> dict[str, float]:
    days = {}
    for form in _DATE_FORMS:
        with suppress(ValueError):
            days[form] = datetime.strptime(re.sub("[-/., ]+", " ", date), form).replace(tzinfo=UTC).timestamp()
    return days
