"""One beacon's time, and the commands of the page."""

import shlex
from dataclasses import asdict
from typing import Any

from .. import config
from ..countries import country_name
from ..errors import InputError, excerpt
from ..inputs.duration import format_duration
from ..inputs.position import format_position, parse_position
from ..simulator import Event
from ..simulator.scenario import MAX_ACTIONS, MAX_DURATION_MS
from ..testing.results import read_frame
from . import fittings
from .simulated import HOME, SimulatedBeacon
from .source import Source

MAX_SPEED = 1000
_MARGIN_MS = 100
_TAP_MS = 250


class Session:
    def __init__(self, source: Source) -> None:
        self.run = 0  # how often it has been started again
        self._begin(source)

    def _begin(self, source: Source) -> None:
        self.source, self.speed, self.paused = source, 1.0, False
        self.simulated = isinstance(source, SimulatedBeacon)
        self._settings = source.config.settings
        self._controls = {control.name: control for control in fittings.controls(self._settings)}
        self._moved_ms: dict[str, int] = {}  # when each contact last moved, or will
        self._closed: set[str] = set()  # the buttons that are held
        self._owed_ms = 0.0

    def close(self) -> None:
        self.source.close()

    @property
    def slowed(self) -> bool:
        """What TEST and CANCEL do depends on how they are timed, which no hand can do at speed."""
        return self.speed > 1 and any(
            name in self._closed or self.source.now_ms < moved_ms + self._controls[name].again_ms
            for name, moved_ms in self._moved_ms.items()
            if name in ("test", "cancel")
        )

    def pass_time(self, real_s: float) -> None:
        if not self.paused:
            self._owed_ms += real_s * 1000 * (1 if self.slowed else self.speed)
        ms = min(int(self._owed_ms), MAX_DURATION_MS - self.source.now_ms)
        self._owed_ms %= 1
        self.source.advance(ms)

    def describe(self) -> dict[str, Any]:
        """What stays the same for a run."""
        beacon, settings = self.source.config, self._settings
        message = read_frame(bytes(beacon.encoder().encode()))
        return {
            "run": self.run,
            "name": beacon.name,
            "hex_id": beacon.hex_id,
            "coding": f"{message.title} · {message.country} {country_name(message.country) or ''}",
            "is_test": message.is_test,
            "standard": "T.018" if settings["message"].get("generation") == 2 else "T.001",
            "simulated": self.simulated,
            "profiles": config.PROFILES if self._is_shipped() else [],
            "controls": [asdict(control) for control in self._controls.values()],
            "lights": fittings.lights(settings),
            "faults": fittings.faults(settings) if self.simulated else {},
            "skies": self._skies(),
            "home": HOME,
            "return_link": self.simulated and beacon.encoder().family == "rls",
            "limits": settings["self_test"] | ({} if settings["gnss"]["internal"] else {"gnss_limit": 0}),
            "breaches": [str(breach) for breach in beacon.breaches],
        }

    def state(self) -> dict[str, Any]:
        history, now_ms = self.source.history, self.source.now_ms
        state = self.source.observe() | {
            "t": now_ms / 1000,
            "speed": self.speed,
            "paused": self.paused,
            "slowed": self.slowed,
            "held_ms": {name: now_ms - self._moved_ms[name] for name in self._closed},
            "bursts": history.bursts,
            "last_burst_t": history.latest and history.latest.start_s,
            "activated_t": history.activated_s,
            "sign": _plain(history.sign),
            "refusal": _plain(history.refusal),
            "refusals": history.refusals,
            "guard": _plain(history.guard),
            "guard_acts": history.guard_acts,
        }
        if self.simulated and now_ms >= MAX_DURATION_MS:
            state["trouble"] = f"A simulation ends after {format_duration(MAX_DURATION_MS)}. Start again."
        return state

    def scenario(self) -> str:
        source, beacon = self.source, self.source.config
        replay = ["beacon406", "simulate", "--profile" if self._is_shipped() else "--config"]
        replay += [beacon.name if self.simulated else "beacon.toml", "--scenario", "scenario.txt"]
        replay += ["--duration", format_duration(source.now_ms + 1)]
        if isinstance(source, SimulatedBeacon) and source.seed:
            replay += ["--seed", str(source.seed)]
        command = "".join(letter if letter.isprintable() else "?" for letter in shlex.join(replay))
        how = "To replay it" if self.simulated else "A simulated board has other intervals, and no counts yet"
        heading = [f"# What was done to {beacon.hex_id} on the panel. {how}:", f"#   {command}", ""]
        return "\n".join([*heading, *source.history.lines, ""])

    def release(self, names: set[str]) -> None:
        """The page that held these buttons has gone."""
        for name in names & self._closed:
            self._move(name, False)

    def obey(self, command: object) -> None:
        """Raises InputError, whose message is for the page."""
        match command:
            case {"do": "contact", "name": str(name), "closed": bool(closed)} if name in self._controls:
                self._move(name, closed)
            case {"do": "press", "name": str(name)} if name in self._controls:
                self._move(name, True)
                self._move(name, False, self._controls[name].hold_ms + _MARGIN_MS)
            case {"do": "sky", "sky": str(sky), "position": str(position)} if sky in self._skies():
                self._set_sky(sky, position)
            case {"do": _} if not self.simulated:
                raise InputError("Only a simulated beacon can do that.")
            case {"do": "fault", "name": str(name), "on": bool(on)} if name in fittings.faults(self._settings):
                self._set_fault(name, on)
            case {"do": "acknowledge"}:
                self._act("rlm", "own")
            case {"do": "pause", "paused": bool(paused)}:
                self.paused = paused
            case {"do": "speed", "speed": int(speed) | float(speed)} if 0.1 <= speed <= MAX_SPEED:
                self.speed = float(speed)
            case {"do": "restart", "profile": str(name)} if name in config.PROFILES and self._is_shipped():
                self._restart(config.load_profile(name))
            case {"do": "restart"}:
                self._restart(self.source.config)
            case _:
                raise InputError(f"The panel cannot do {excerpt(command)}.")

    def _is_shipped(self) -> bool:
        beacon = self.source.config
        return self.simulated and beacon.name == beacon.profile and beacon == config.load_profile(beacon.profile)

    def _skies(self) -> list[str]:
        if not fittings.takes_position(self._settings):
            return []
        return ["position", "lost", "none"] if self.simulated else ["position", "none"]

    def _restart(self, beacon: config.Config) -> None:
        old = self.source
        assert isinstance(old, SimulatedBeacon)
        self._begin(SimulatedBeacon(beacon, old.seed, old.scenario if beacon == old.config else None))
        self.run += 1

    def _act(self, name: str, value: str, at_ms: int = 0) -> int:
        """Never in the present millisecond: part of that has been run, which a replay would run after the action."""
        at_ms = max(at_ms, self.source.now_ms + 1)
        if len(self.source.history.lines) >= MAX_ACTIONS or (self.simulated and at_ms > MAX_DURATION_MS):
            raise InputError("This run is as long as a scenario can be. Start again.")
        self.source.schedule(at_ms, name, value)
        if self.paused and at_ms == self.source.now_ms + 1:
            self.source.advance(1)
        return at_ms

    def _move(self, name: str, closed: bool, after_ms: int = 0) -> None:
        """A click can be quicker than any real contact, so each state lasts long enough to be seen."""
        if not self._controls[name].latching and closed == (name in self._closed):
            return
        least_ms = max(after_ms, _TAP_MS)
        at_ms = self._moved_ms.get(name, -least_ms) + least_ms
        self._closed.discard(name)
        self._moved_ms[name] = self._act(name, "down" if closed else "up", at_ms)
        if closed and not self._controls[name].latching:
            self._closed.add(name)

    def _set_sky(self, sky: str, typed: str) -> None:
        value = "none"
        if sky == "position":
            place = parse_position(typed)
            value = format_position(place) + ("" if place.altitude_cm is None else f",{place.altitude_cm / 100:.2f}")
        if self.simulated and "none" in (sky, self._seen("sky")):
            self._act("receiver", "silent" if sky == "none" else "normal")
        self._act("gnss", value)

    def _set_fault(self, name: str, on: bool) -> None:
        if name == "low_battery":
            low_mv = self._settings["self_test"]["battery_low_mv"]
            self._act("battery", f"{(max(0, low_mv - 200) if on else min(30_000, low_mv + 600)) / 1000:g}")
        elif on:
            self._act(*(("power", "cycle") if name == "power_cut" else ("fault", name)))
        else:  # a scenario can only end them all
            others = set(self._seen("faults")) - {name, "low_battery", *fittings.PASSING_FAULTS}
            at_ms = self._act("fault", "none")
            for other in sorted(others):
                self._act("fault", other, at_ms)

    def _seen(self, name: str) -> Any:
        self.source.advance(1)  # past any action that has just been scheduled
        return self.source.observe()[name]


def _plain(event: Event | None) -> dict[str, Any] | None:
    return event and asdict(event)
