"""What has happened lately. All of it is bounded, as a panel may run for weeks."""

from collections import deque
from dataclasses import dataclass
from typing import Any

from ..simulator import Event
from ..simulator.scenario import MAX_ACTIONS
from ..simulator.timeline import Timeline

LOG_LINES = 60
SCHEDULE_BURSTS = 130  # enough for the longest stage that either standard takes statistics of
REFUSALS = ("too_soon", "gnss_limit")
_UNLOGGED = ("strobe", "gnss_searching")


@dataclass(frozen=True)
class Sent:
    start_s: float
    frame: bytes
    fix: tuple[int, int] | None  # the position that the beacon held, in milliarcseconds
    length_ms: int | None = None  # None if it was not seen


class History:
    def __init__(self) -> None:
        self.log: deque[dict[str, Any]] = deque(maxlen=LOG_LINES)
        self.lines: list[str] = []  # of the scenario
        self.latest: Sent | None = None
        self.schedule: deque[Sent] = deque(maxlen=SCHEDULE_BURSTS)  # the bursts since the activation
        self.activated_s: float | None = None  # while `schedule` reaches back to it
        self.active = False
        self.bursts = 0
        self.sign: Event | None = None
        self.refusal: Event | None = None
        self.refusals = 0
        self.guard: Event | None = None
        self.guard_acts = 0
        self._logged = 0
        self._timeline = Timeline(as_json=False)

    def note(self, event: Event) -> None:
        if event.event in _UNLOGGED or event.detail in _UNLOGGED:
            return
        self._logged += 1
        kind = "refusal" if event.event == "sign" and event.detail in REFUSALS else event.event
        self.log.append({"number": self._logged, "t": event.t, "kind": kind, "text": self._timeline.words(event)})
        if kind == "input" and len(self.lines) < MAX_ACTIONS:
            self.lines.append(f"{event.t:.3f}s {event.detail}")
        elif kind == "refusal":
            self.sign = self.refusal = event
            self.refusals += 1
        elif kind == "sign":
            self.sign = event
        elif kind in ("guard", "watchdog"):
            self.guard, self.guard_acts = event, self.guard_acts + 1
        elif kind == "mode":
            if event.detail == "active" and not self.active:  # or else it has resumed after a reset
                self.schedule.clear()
                self.activated_s = event.t
            self.active = event.detail == "active"
        elif kind == "back":  # how long the board was away is not known, so the intervals start afresh
            self.schedule.clear()
            self.activated_s, self.active = None, event.detail == "active"

    def add_burst(self, sent: Sent) -> None:
        """Once it is over."""
        self.latest, self.bursts = sent, self.bursts + 1
        if len(self.schedule) == SCHEDULE_BURSTS:
            self.activated_s = None
        self.schedule.append(sent)
