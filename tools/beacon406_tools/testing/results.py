"""What a run returns."""

import io
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from beacon406.message.decoder import Reading, decode
from beacon406.position import Position
from beacon406.sgb import layout

from ..config import Config
from ..errors import InputError, excerpt, suggestion
from ..inputs.position import degrees
from ..simulator import Event, Recording
from ..simulator.timeline import Timeline

if TYPE_CHECKING:
    from ..measure.checks import Check


def read_frame(frame: bytes) -> Reading:
    """A frame of either generation, as a board is given it."""
    if len(frame) == layout.FRAME_BYTES:
        from beacon406.sgb import decoder

        return decoder.decode(frame)
    return decode(frame)


@dataclass(frozen=True)
class Burst:
    """One transmission. What is read from its frame is None if the frame does not hold it."""

    start_s: float
    frame: str  # upper-case hex: 28 or 36 digits, or 63 in the second generation
    self_test: bool
    length_ms: int  # of TX_ENABLE: more than the message's if it stuck, less if power failed
    data: bytes = field(repr=False)  # the frame as the board was given it

    @cached_property
    def message(self) -> Reading:
        """All that `beacon406 decode` makes of it."""
        return read_frame(self.data)

    @property
    def hex_id(self) -> str | None:
        return self.message.hex_id

    @property
    def country(self) -> int | None:
        return self.message.country

    @property
    def protocol(self) -> str | None:
        return self.message.protocol

    @property
    def fields(self) -> dict[str, Any]:
        """The identity and the supplementary data, by name."""
        return self.message.fields

    @property
    def cancellation(self) -> bool:
        return self.message.cancellation

    @property
    def position(self) -> Position | None:
        return self.message.position

    @property
    def latitude(self) -> float | None:
        return degrees(self.position)[0]

    @property
    def longitude(self) -> float | None:
        return degrees(self.position)[1]


class Run:
    """Times are seconds from power-up. Two runs are equal if the same things happened at the same times."""

    def __init__(self, config: Config, recording: Recording, status: dict[str, Any]) -> None:
        self.config = config
        self.recording = recording
        self.status = status
        self.end_s = recording.end_ms / 1000
        self.events: list[Event] = list(recording.events)
        self.bursts = [
            Burst(sent.start_s, sent.hex, sent.self_test, sent.length_ms, sent.frame) for sent in recording.bursts
        ]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Run) and (self.events, self.bursts) == (other.events, other.bursts)

    def __repr__(self) -> str:
        return f"<Run of {self.config.name} to {self.end_s:g} s: {len(self.bursts)} bursts, {len(self.signs)} signs>"

    def __str__(self) -> str:
        return self.timeline

    @property
    def hex_id(self) -> str:
        """As configured. Each burst has the one that it carries."""
        return self.config.hex_id

    @property
    def signs(self) -> list[str]:
        """The names of the signs shown, in order."""
        return self._details("sign")

    @property
    def modes(self) -> list[str]:
        """The modes entered, in order."""
        return self._details("mode")

    @property
    def starts(self) -> list[float]:
        return [burst.start_s for burst in self.bursts]

    @property
    def intervals(self) -> list[float]:
        """From each burst's start to the next's."""
        return [round(later - earlier, 3) for earlier, later in pairwise(self.starts)]

    def times(self, event: str, detail: str | None = None) -> list[float]:
        """When an event happened, as in `times("mode", "active")`."""
        return [each.t for each in self.events if each.event == event and detail in (None, each.detail)]

    @property
    def pins(self) -> list[str]:
        return self.recording.signals()

    def trace(self, pin: str) -> list[tuple[float, int]]:
        """(time, level) at each change of a pin. Switches are low while closed."""
        return [edge for edge in self.recording.trace(self._fitted(pin)) if edge[0] <= self.end_s]

    def spans(self, pin: str, from_s: float = 0, to_s: float = float("inf")) -> list[tuple[float, float]]:
        """(on, off) for each time that an output went high, or a contact closed, from `from_s` and before `to_s`."""
        times = [time_s for time_s, _ in self.trace(pin)]
        spans = zip(times[::2], [*times[1::2], self.end_s], strict=False)
        return [(on, off) for on, off in spans if from_s <= on < to_s]

    @cached_property
    def checks(self) -> "list[Check]":
        """The standard's limits on these bursts, judged from the pins as `beacon406 measure` would."""
        from .probe import Probe  # numpy takes longer to import than most tests take to run

        return Probe(self.config.settings).checks(self.recording, len(self.bursts), self.end_s)

    @property
    def failures(self) -> "list[Check]":
        """The checks that failed. A run with no burst fails one."""
        return [check for check in self.checks if check.verdict == "fail"]

    @property
    def timeline(self) -> str:
        """As `beacon406 simulate` prints it."""
        with redirect_stdout(io.StringIO()) as text:
            timeline = Timeline(as_json=False)
            timeline.begin(self.config)
            for event in self.events:
                timeline.show(event)
            timeline.end(round(self.end_s * 1000), [])
        return text.getvalue()

    def _details(self, event: str) -> list[str]:
        return [each.detail or "" for each in self.events if each.event == event]

    def _fitted(self, pin: str) -> str:
        """A pin that is not there would pass for one that never moved."""
        if pin.upper() not in self.pins:
            names = [name.lower() for name in self.pins]
            raise InputError(f"{self.config.name} has no pin {excerpt(pin)}; {suggestion(pin[:60], names)}")
        return pin.upper()
