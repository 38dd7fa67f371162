"""The firmware on the simulator's board."""

from typing import Any

from beacon406 import pins
from beacon406.position import Position

from ..config import Config
from ..inputs.position import format_position
from ..simulator import Action, Event, Simulation, parse_scenario
from . import fittings
from .history import History, Sent

HOME = "50.869038,-1.244665"
_WAITS = ("next_burst_ms", "test_wait_ms")
_SETTLED_MS = 500  # a button that is already down at power-up is taken to be stuck


class SimulatedBeacon:
    """Without a scenario it starts under a clear sky."""

    def __init__(self, config: Config, seed: int = 0, scenario: list[Action] | None = None) -> None:
        self.config, self.seed, self.scenario = config, seed, scenario
        self.history = History()
        self._simulation = Simulation(config, seed, on_event=self._note, keep_pins=False)
        self._board = self._simulation.board
        self._fix = None
        self._flashed = 0  # outputs that have been high since the last look: a strobe's flash is 5 ms
        self._keyed = False
        self._set_outputs, self._board.set_outputs = self._board.set_outputs, self._catch_flashes
        self._turned_ms, self._loop = 0, None
        self._sleep, self._board.sleep = self._board.sleep, self._note_turn
        if scenario is not None:
            self._simulation.schedule(scenario)
        elif fittings.takes_position(config.settings):
            self.schedule(0, "gnss", HOME)
        self.advance(_SETTLED_MS)

    @property
    def now_ms(self) -> int:
        return self._board.now_ms

    def advance(self, ms: int) -> None:
        self._simulation.run_until(self.now_ms + ms)
        if not self._board.tx_enable():
            self._collect(0)

    def schedule(self, at_ms: int, name: str, value: str) -> None:
        self._simulation.schedule(parse_scenario(f"{at_ms}ms {name} {value}"))

    def observe(self) -> dict[str, Any]:
        board, device = self._board, self._simulation.main
        lit = fittings.lit(board.outputs | self._flashed, self._keyed or board.tx_enable())
        self._flashed, self._keyed = 0, False
        low = board.battery < self.config.settings["self_test"]["battery_low_mv"]
        seen = isinstance(device.sky, Position)
        return {
            "status": self._status(),
            "closed": [name for name, bit in pins.input_bits().items() if board.contacts & bit],
            "lit": lit,
            "sky": "none" if device.behaviour == "silent" else "position" if seen else "lost",
            "position": format_position(device.sky) if isinstance(device.sky, Position) else None,
            "faults": sorted(board.faults) + ["low_battery"] * low,
            "trouble": None,
        }

    def close(self) -> None:
        """Nothing outlives the process."""

    def _status(self) -> dict[str, Any] | None:
        """The loop's waits are as of its last turn, and it may have slept for seconds since."""
        if not self._simulation.loop:
            return None
        status, asleep_ms = self._simulation.loop.status(), self.now_ms - self._turned_ms
        return status | {name: status[name] and max(0, status[name] - asleep_ms) for name in _WAITS}

    def _note_turn(self, ms: int, listen: bool) -> None:
        self._turned_ms, loop = self.now_ms, self._simulation.loop
        if loop and loop is not self._loop:  # it has started again, and may not have resumed
            self._loop, self.history.active = loop, self.history.active and loop.status()["mode"] == "active"
        self._sleep(ms, listen)

    def _catch_flashes(self, outputs: int) -> None:
        self._flashed |= outputs
        self._set_outputs(outputs)

    def _note(self, event: Event) -> None:
        if event.event == "burst":
            self._collect(1)
            self._keyed, self._fix = True, (self._status() or {}).get("fix")
        elif not self._board.tx_enable():
            self._collect(0)
        self.history.note(event)

    def _collect(self, unfinished: int) -> None:
        """Move the bursts that are over out of the recording, which would keep them all."""
        bursts = self._simulation.recording.bursts
        while len(bursts) > unfinished:
            burst = bursts.pop(0)
            self.history.add_burst(Sent(burst.start_s, burst.frame, self._fix and tuple(self._fix), burst.length_ms))
