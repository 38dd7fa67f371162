"""What every logic analyser's format is read into."""

from dataclasses import dataclass

from ..errors import InputError
from ..measure.logic import Line
from .samples import Samples

MAX_EDGES = 30_000_000
MAX_SIGNALS = 100_000
MAX_SECONDS = 1e10


@dataclass
class LogicCapture:
    kind: str
    lines: dict[str, Line]  # by the capture's own names
    start_s: float
    end_s: float
    resolution_s: float  # the sample period; 0 if the file does not give it
    volts: Samples | None = None  # an oscilloscope's analogue channels, which may hold a receiver's audio instead


def refuse_past_limit(place: str, edges: int) -> None:
    if edges > MAX_EDGES:
        raise InputError(f"{place}: over the limit of {MAX_EDGES:,} edges; leave out clocks and other busy channels")


def distinct(names: list[str]) -> list[str]:
    """A repeated name gets its column's number."""
    taken: dict[str, None] = {}
    for number, name in enumerate(names, 1):
        while not name or name in taken:
            name += f"#{number}"
        taken[name] = None
    return list(taken)
