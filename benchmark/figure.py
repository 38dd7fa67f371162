"""One measured figure, and its target if it has one."""

import operator
from dataclasses import dataclass

_RELATIONS = {"≥": operator.ge, "≤": operator.le, "<": operator.lt, ">": operator.gt}


@dataclass(frozen=True)
class Figure:
    work: str
    value: float
    unit: str
    relation: str = ""
    target: float = 0
    detail: str = ""

    @property
    def met(self) -> bool:
        return not self.relation or _RELATIONS[self.relation](self.value, self.target)

    def row(self) -> tuple[str, ...]:
        value = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        judged = (f"{self.relation} {self.target:,}", "met" if self.met else "MISSED") if self.relation else ("", "")
        return self.work, f"{value} {self.unit}", *judged, self.detail


@dataclass(frozen=True)
class NotMeasured:
    work: str
    reason: str

    def row(self) -> tuple[str, ...]:
        return self.work, "not measured", "", "", self.reason
