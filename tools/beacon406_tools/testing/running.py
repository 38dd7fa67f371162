"""A simulated beacon that a test moves on step by step."""

from typing import Any, Self

from ..config import Config
from ..errors import InputError
from ..inputs.duration import format_duration
from ..simulator import Simulation
from . import watch
from .arguments import Duration, Scenario, actions_of, milliseconds
from .results import Run


class Running:
    """`simulation` is there for what no scenario can do, such as tampering with the store. Its insides may change."""

    def __init__(self, config: Config, seed: int = 0) -> None:
        self.simulation = Simulation(config, seed)
        watch.note(self)

    @property
    def status(self) -> dict[str, Any]:
        """What `beacon406 status` would say now. It is empty while the beacon has no power or is starting."""
        return self.simulation.loop.status() if self.simulation.loop else {}

    def play(self, scenario: Scenario) -> Self:
        """Add lines to the scenario. Their times count from power-up."""
        actions = actions_of(scenario)
        if actions:
            self._refuse_past(actions[0].time_ms, actions[0].place)
        self.simulation.schedule(actions)
        return self

    def until(self, time: Duration) -> Run:
        """Run to a time from power-up, and return all that has happened so far."""
        time_ms = milliseconds(time)
        self._refuse_past(time_ms, "duration")
        self.simulation.run_until(time_ms)
        return self.so_far()

    def so_far(self) -> Run:
        return Run(self.simulation.config, self.simulation.finish(), self.status)

    def _refuse_past(self, time_ms: int, place: str) -> None:
        if time_ms < (now_ms := self.simulation.board.now_ms):
            raise InputError(f"{place}: {format_duration(time_ms)} has passed; it is now {format_duration(now_ms)}")
