"""One row of a laboratory's summary table, the rule that decides it, and the table on a terminal."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import groupby
from typing import NamedTuple

PASS, FAIL, NOT_MEASURED = "pass", "fail", "not measured"


class Reading(NamedTuple):
    """A value, and how far from it the truth may lie."""

    value: float
    uncertainty: float = 0.0


@dataclass(frozen=True)
class Check:
    parameter: str
    clause: str
    limit: str
    verdict: str
    unit: str = ""
    minimum: float | None = None
    maximum: float | None = None
    margin: float | None = None  # to the nearer limit; negative outside it
    group: str = ""
    note: str = ""
    places: int = 2

    @classmethod
    def within(
        cls,
        parameter: str,
        clause: str,
        values: Iterable[float | Reading | None],
        low: float | None,
        high: float | None,
        unit: str = "",
        *,
        group: str = "",
        note: str = "",
        missing: str = "",
        places: int = 2,
        strict: bool = False,
    ) -> "Check":
        """Every value must lie from `low` to `high` (None: no bound; `strict`: not on it).

        With no value the verdict is "not measured", and `missing` says why. So it is when the readings are too
        uncertain to place on one side of the limit.
        """
        blank = cls(parameter, clause, _limit_text(low, high, strict), NOT_MEASURED, unit, group=group, places=places)
        readings = [v if isinstance(v, Reading) else Reading(float(v)) for v in values if v is not None]
        if not readings:
            return replace(blank, note=missing)
        bottom, top = -math.inf if low is None else low, math.inf if high is None else high
        # A tenth of the tolerance is taken as exact enough to pass what reads inside the limit.
        fine = (top - bottom) / 20 if math.isfinite(top - bottom) else 0
        resolved, doubtful = [], []
        for value, uncertainty in readings:
            margin = round(min(value - bottom, top - value), 9) + 0.0
            if abs(margin) >= uncertainty or (margin >= 0 and uncertainty <= fine):
                resolved.append((value, margin))
            else:
                doubtful.append(Reading(value, uncertainty))
        margin = min((margin for _, margin in resolved), default=0.0)
        failed = bool(resolved) and (margin < 0 or (strict and margin == 0))
        if not resolved or (not failed and any(uncertainty <= fine for _, uncertainty in doubtful)):
            value, uncertainty = min(doubtful, key=lambda reading: reading.uncertainty)
            spread = f" ± {uncertainty:.{places}f}" if math.isfinite(uncertainty) else ""
            return replace(blank, note=f"reads {value:.{places}f}{spread}, which does not decide it")
        if doubtful and not note:
            note = f"{len(doubtful)} of {len(readings)} readings were too uncertain to count"
        found = [value for value, _ in resolved]
        verdict = FAIL if failed else PASS
        return replace(blank, verdict=verdict, minimum=min(found), maximum=max(found), margin=margin, note=note)

    @classmethod
    def holds(
        cls, parameter: str, clause: str, held: bool | None, limit: str = "yes", *, group: str = "", note: str = ""
    ) -> "Check":
        """A rule that is kept or broken; None is "not measured". `limit` words what is expected."""
        verdict = NOT_MEASURED if held is None else PASS if held else FAIL
        return cls(parameter, clause, limit, verdict, group=group, note=note)

    def figure(self, value: float | None) -> str:
        return "" if value is None else f"{value:z.{self.places}f}"

    @property
    def measured(self) -> str:
        least, most = self.figure(self.minimum), self.figure(self.maximum)
        return least if least == most else f"{least} to {most}"

    @property
    def against_limit(self) -> str:
        """Such as `170.00 ms; limit 158.4 to 161.6 ms, clause 2.2.3`."""
        unit = f" {self.unit}".rstrip()
        found = f"{self.measured}{unit}; limit {self.limit}{unit}" if self.measured else f"limit not met ({self.limit})"
        return found + f", clause {self.clause}" * bool(self.clause)

    def as_json(self) -> dict:
        record = asdict(self)
        del record["places"]
        return {key: float(f"{value:.12g}") if isinstance(value, float) else value for key, value in record.items()}


def _limit_text(low: float | None, high: float | None, strict: bool) -> str:
    if low is None:
        return f"{'<' if strict else '≤'} {high:g}"
    if high is None:
        return f"{'>' if strict else '≥'} {low:g}"
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"


def passed(checks: Iterable[Check]) -> bool:
    """Something was measured, and nothing failed."""
    verdicts = {check.verdict for check in checks}
    return PASS in verdicts and FAIL not in verdicts


def tally(checks: Sequence[Check]) -> str:
    verdicts = [check.verdict for check in checks]
    return f"{verdicts.count(PASS)} passed, {verdicts.count(FAIL)} failed, {verdicts.count(NOT_MEASURED)} not measured"


def failures(checks: Iterable[Check]) -> list[Check]:
    return [check for check in checks if check.verdict == FAIL]


def print_checks(checks: Sequence[Check], title: str = "") -> None:
    """The table with its notes, what was not measured and why, the result, and last of all each failure."""
    from rich import box
    from rich.console import Console
    from rich.padding import Padding
    from rich.table import Table
    from rich.text import Text

    from ..terminal import shown

    colours = {PASS: "green", FAIL: "bold red", NOT_MEASURED: "yellow"}
    ruled = box.SIMPLE_HEAD if shown("─") == "─" else box.Box("    \n    \n -- \n" + "    \n" * 5, ascii=True)
    table = Table(title=Text(shown(title)) if title else None, box=ruled, padding=0, show_edge=False)
    for heading in ("Parameter", "Clause", "Limit", "Measured", "Margin"):
        table.add_column(heading, justify="right" if heading in ("Measured", "Margin") else "left", overflow="fold")
    table.add_column("Verdict", no_wrap=True, min_width=len("Verdict"))
    unmeasured: dict[str, list[str]] = {}
    for check in checks:
        if check.verdict == NOT_MEASURED:
            unmeasured.setdefault(check.note, []).append(check.parameter)
    notes: dict[str, int] = {}
    for group, rows in groupby((each for each in checks if each.verdict != NOT_MEASURED), lambda check: check.group):
        if group:
            table.add_section()
            table.add_row(Text(shown(group), "bold"))
        for check in rows:
            name = f"{check.parameter}, {check.unit}" if check.unit else check.parameter
            mark = f" [{notes.setdefault(check.note, len(notes) + 1)}]" if check.note else ""
            cells = (name + mark, check.clause, check.limit, check.measured, check.figure(check.margin))
            table.add_row(*(Text(shown(cell)) for cell in cells), Text(check.verdict, colours[check.verdict]))
    console = Console(highlight=False)
    console.print(table, "")
    for note, number in notes.items():
        console.print(Text(shown(f"[{number}] {note}"), "dim"))
    for why, names in unmeasured.items():
        console.print(Text(shown(f"Not measured: {why}" if why else "Not measured"), colours[NOT_MEASURED]))
        console.print(Padding.indent(Text(shown("; ".join(names))), 2))
    if notes or unmeasured:
        console.print()
    result = PASS if passed(checks) else FAIL
    console.print(Text.assemble(("PASSED" if result == PASS else "FAILED", colours[result]), f": {tally(checks)}"))
    for check in failures(checks):
        console.print(Text.assemble((shown(check.parameter), colours[FAIL]), shown(f": {check.against_limit}")))
        if check.note:
            console.print(Padding.indent(Text(shown(check.note)), 2))
