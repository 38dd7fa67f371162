"""One measured figure and its target."""

import operator
from dataclasses import dataclass

_RELATIONS = {"≥": operator.ge, "≤": operator.le, "<": operator.lt, ">": operator.gt}


@dataclass(frozen=True)
class Figure:
    work: str
    value: float
    unit: str
    relation: str
    target: float
    detail: str = ""

    @property
    def met(self) -> bool:
        return _RELATIONS[self.relation](self.value, self.target)
