"""The world around the simulated board: time, power, the watchdog, and what a scenario does."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from beacon406 import pins, settings
from beacon406.loop import Loop

from ..config import Config
from ..errors import InputError
from ..inputs.duration import parse_duration_ms
from .board import SimulatedBoard
from .receiver import SETTINGS, SimulatedReceiver
from .recording import Event, Recording
from .scenario import Action, parse_scenario
from .sky import Device

BOOT_MS = 500  # from a reset to the loop's first turn
_CONTACTS = pins.input_bits()


class Simulation:
    """One beacon from power-up. `schedule` actions, `run_until` a time, and read `recording`, as often as needed."""

    def __init__(
        self,
        config: Config,
        seed: int = 0,
        log: Callable[[], Iterator[bytes]] | None = None,
        on_event: Callable[[Event], object] | None = None,
        keep_pins: bool = True,
    ) -> None:
        gnss = config.settings["gnss"]
        self.config = config
        self.settings_file: str | None = settings.dump(config.settings)
        self.recording = Recording(config.settings, on_event, keep_pins)
        self.receiver = SimulatedReceiver(seed, log, gnss["commands"], gnss["baud"]) if gnss["internal"] else None
        self.main = self.receiver or Device(seed, log)  # the external input, if there is no receiver
        self.external = Device(seed + 1) if gnss["internal"] else self.main
        if gnss["external"] and not gnss["internal"]:  # beside a receiver it is connected once a scenario names it
            self.external.power(0, True)
        self._ports = [port for port, kind in ((self.main, "internal"), (self.external, "external")) if gnss[kind]]
        self.board = SimulatedBoard(self.recording, self._ports, self.receiver, self._sleep)
        self.board.random.seed(seed)
        self.loop: Loop | None = None
        self._boot_ms: int | None = 0  # None while unpowered
        self._actions: deque[Action] = deque()
        self._horizon_ms = 0
        self._asleep: tuple[int, bool] | None = None  # until when, and whether listening, if the horizon cut it short

    def schedule(self, actions: Iterable[Action]) -> None:
        actions = sorted([*self._actions, *actions], key=lambda action: action.time_ms)
        for action in actions:
            self._check_fitted(action)
        self._actions = deque(actions)

    def run_until(self, time_ms: int) -> None:
        """Stopping on the way changes nothing: the firmware is not woken by it."""
        board, self._horizon_ms = self.board, time_ms
        self._act()
        if self._asleep and board.now_ms < time_ms:
            self._sleep(self._asleep[0] - board.now_ms, self._asleep[1])
        while board.now_ms < time_ms:
            if board.faults and "hang" in board.faults:
                self._sleep(time_ms, False)
            elif self.loop:
                self.loop.turn()
            elif self._boot_ms is not None and self._boot_ms <= board.now_ms:
                board.boot()
                self.loop = Loop(board, settings.load(self.settings_file))  # type: ignore[arg-type]
                resumed = self.loop.beacon is not None and self.loop.beacon.mode == "active"
                self.recording.set_active(resumed, board.now_ms)
            else:
                self._sleep(time_ms if self._boot_ms is None else self._boot_ms - board.now_ms, False)
        self.recording.end_ms = time_ms

    def finish(self) -> Recording:
        """End the recording. A burst that has begun is left whole, unless it is stuck."""
        for burst in self.recording.bursts[-1:]:
            burst.length_ms = min(burst.length_ms, max(1000, self.board.now_ms - burst.start_ms))
            self.recording.end_ms = max(self.recording.end_ms, burst.start_ms + burst.length_ms + 10)
        return self.recording

    def reset(self, powered: bool = True, warm: bool = False) -> None:
        """The store is kept. The words that a board retains outlive only a `warm` reset, such as the watchdog's."""
        self.board.halt()
        if not warm:
            self.board.lose_power()
        self.loop = self._asleep = None
        self._boot_ms = self.board.now_ms + BOOT_MS if powered else None

    def _sleep(self, ms: int, listen: bool) -> None:
        board = self.board
        wake_ms = min(board.now_ms + ms, board.watchdog_due_ms)
        if self._actions:
            wake_ms = min(wake_ms, max(board.now_ms, self._actions[0].time_ms))
        for port in self._ports if listen else ():
            if port.unread:
                wake_ms = board.now_ms
            elif port.next_epoch_ms is not None and port.next_epoch_ms < wake_ms:
                wake_ms = port.next_epoch_ms
        self._asleep = None
        if wake_ms > self._horizon_ms:
            self._asleep, wake_ms = (board.now_ms + ms, listen), self._horizon_ms
        for port in self._ports:
            while port.next_epoch_ms is not None and port.next_epoch_ms < wake_ms:
                port.emit(port.next_epoch_ms)
        board.now_ms = wake_ms
        if wake_ms >= board.watchdog_due_ms:
            board.note("watchdog")
            self.reset(warm=True)
        if self._actions:
            self._act()
        for port in self._ports:
            if port.next_epoch_ms == wake_ms:
                port.emit(wake_ms)

    def _act(self) -> None:
        while self._actions and self._actions[0].time_ms <= self.board.now_ms:
            action, self._asleep = self._actions.popleft(), None
            self.board.note("input", f"{action.name} {action.text}")
            self._apply(action.name, action.value)

    def _apply(self, name: str, value: Any) -> None:
        board, main = self.board, self.main
        match name:
            case "switch":
                self._apply("on", value == "on")
                self._apply("test", value == "test")
            case "gnss":
                main.sky = value
            case "external":
                self.external.sky = value
                if self.external.next_epoch_ms is None:
                    self.external.power(max(0, board.now_ms - 1000), True)
            case "hdop":
                main.hdop = value
            case "ttff":
                main.ttff_ms = value
            case "receiver":
                main.behaviour = value
            case "utc":
                main.utc_at_zero_ms = self.external.utc_at_zero_ms = value - board.now_ms
            case "sentence" | "bytes":
                main.send(value)
            case "rlm":
                hex_id = self.config.hex_id[:15] if value in ("own", "test") else value
                main.return_link(board.now_ms, hex_id, value == "test")
            case _ if name in SETTINGS and self.receiver:
                self.receiver.configure(name, value)
            case "battery":
                board.battery = round(value * 1000)
            case "power" if value != "on" or self._boot_ms is None:
                self.reset(powered=value != "off")
            case "fault" if value == "lost_counts":
                board.store = [b"", b""]
            case "fault" if value == "none":
                board.faults &= {"hang"}  # only a reset ends that
            case "fault" if value != "hang" or self.loop:
                board.faults.add(value)
            case _ if name in _CONTACTS and value != bool(board.contacts & _CONTACTS[name]):
                board.contacts ^= _CONTACTS[name]
                self.recording.toggle(name, board.now_ms)

    def _check_fitted(self, action: Action) -> None:
        name, fitted = action.name, self.config.settings["pins"]
        if name == "fault" and action.value.startswith("no_"):
            name = "_".join(reversed(action.value.split("_")[1:]))  # no_406_lock is read on lock_406
        if name in _CONTACTS and fitted[name] is None:
            raise InputError(f"{action.place}: {self.config.name} has no {name} input; see [controls] and [pins]")
        if name == "external" and not self.config.settings["gnss"]["external"]:
            raise InputError(f"{action.place}: {self.config.name} has no external input; see [gnss]")
        if name in SETTINGS and not self.receiver:
            raise InputError(f"{action.place}: {self.config.name} has no internal receiver; see [gnss]")
        if action.value == "log" and not (self.main if name == "gnss" else self.external).log:
            raise InputError(f"{action.place}: {name} has no log to play; --nmea gives one to gnss")


def switching_on(config: Config, at_s: float = 0) -> str:
    """The scenario lines that activate this beacon by hand."""
    controls = config.settings["controls"]
    release = f"{at_s + controls['on_hold_ms'] / 1000 + 1:.3f}s on up\n" if controls["style"] == "buttons" else ""
    return f"{at_s:.3f}s on down\n{release}"


def simulate(config: Config, scenario: str | None = None, duration: str = "20m", seed: int = 0) -> Recording:
    """Run a scenario's text. With none, the beacon is switched on at 0 s."""
    simulation = Simulation(config, seed)
    simulation.schedule(parse_scenario(switching_on(config) if scenario is None else scenario))
    simulation.run_until(parse_duration_ms(duration))
    return simulation.finish()
