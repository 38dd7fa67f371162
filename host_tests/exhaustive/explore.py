"""Every short history of the real control code, breadth first. docs/faults.md has the method.

A history is a list of (time in ms, move). A running generator cannot be copied, so each is played from power-up.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from unittest.mock import patch

from beacon406.checksum import checksum
from beacon406.gnss.commands import CommandedSource
from beacon406_tools import config
from beacon406_tools.simulator import Action, Simulation, parse_scenario
from host_tests.exhaustive.state import fingerprint, outline
from host_tests.firmware.faults.model import Model, judge, watch_promises

# The GNSS self-test's limit has to be within reach. No control decision depends on the strobe.
TABLES = {"self_test": {"gnss_limit": 1, "gnss_timeout": "5s"}, "strobe": {"per_minute": 0}}
QUIET_RECEIVERS = "0s receiver silent\n"
START_MS = 6000  # past the boot's own spacing
MOMENTS_MS = 65_000  # after a move, the next comes within this long, or by the second burst


def _press(name, ms):
    return [(0, f"{name} down"), (ms, f"{name} up")]


def _repeat(lines, period_ms, count):
    return [(period_ms * i + ms, line) for i in range(count) for ms, line in lines]


def moves(chosen, contacts, faults):
    """What can be done next, each as (ms from now, scenario line). A name with `!` ends a history."""
    controls, fitted = chosen.settings["controls"], chosen.settings["pins"]
    found = {"power cycle": [(0, "power cycle")], "hang": [(0, "fault hang")]}
    found["store"] = [(0, "fault none" if "store" in faults else "fault store")]
    found["reset loop!"] = _repeat([(0, "power cycle")], 23_000, 8)
    found["off"] = _press("off", controls["off_hold_ms"] + 200)
    found["test"] = _press("test", controls["test_hold_ms"] + 200 if controls["test_gesture"] == "hold" else 200)
    if controls["test_gesture"] == "hold" and chosen.settings["gnss"]["internal"]:
        found["gnss test"] = _press("test", controls["gnss_test_hold_ms"] + 200)
    elif controls["test_gesture"] == "double_tap":
        found["gnss test"] = _repeat(_press("test", 200), 400, 2)
    switch = controls["style"] == "switch"
    if not switch:
        found["on"] = _press("on", controls["on_hold_ms"] + 200)
    if controls["g_switch"]:
        found["crash"] = _press("g_switch", 20)
    if controls["cancel"]:
        found["cancel"] = [*_press("cancel", 2200), (2700, "cancel down"), (3000, "cancel up")]
    for name in ("on",) * switch + ("avionics", "ground", "water", "bracket", "g_switch"):
        if fitted[name] is not None:
            now, other = ("down", "up") if name in contacts else ("up", "down")
            found[f"{name} {other}"] = [(0, f"{name} {other}")]
            if name in ("on", "avionics"):
                found[f"{name} bounce"] = [(0, f"{name} {other}"), (900, f"{name} {now}")]
                found[f"{name} chatter!"] = [*_repeat(_press(name, 1900), 2000, 30), (60_000, f"{name} {now}")]
    return found


@cache
def _action(line):
    return parse_scenario(f"0s {line}")[0]


@dataclass
class Result:
    histories: int = 0
    states: int = 0
    merged: int = 0


class Violation(AssertionError):
    """Its text is the scenario."""


class Explorer:
    """`only` limits the moves, by name."""

    def __init__(self, profile, only=None):
        self.profile, self.only = profile, only
        self.config = config.resolve({"profile": profile, **TABLES})
        self.result, self._seen = Result(), set()

    def explore(self, depth):
        remembered = lru_cache(maxsize=4096)(checksum)
        with (
            patch("beacon406.settings.checksum", remembered),
            patch("beacon406.counters.checksum", remembered),
            patch.object(CommandedSource, "_next_round", lambda self: None),  # the search for a silent receiver
        ):
            return self._search(depth)

    def _search(self, depth):
        frontier = self._states([])
        for level in range(1, depth + 1):
            following = []
            for lines, now_ms, contacts, faults in frontier:
                for name, move in moves(self.config, contacts, faults).items():
                    if not self.only or name in self.only:
                        longer = sorted([*lines, *((now_ms + ms, line) for ms, line in move)], key=lambda each: each[0])
                        last = level == depth or name.endswith("!")
                        following += self._states(longer, now_ms, last)
            frontier = following
        return self.result

    def _begin(self, lines):
        actions = [Action(ms, (each := _action(line)).name, each.value) for ms, line in lines]
        simulation = Simulation(self.config)
        for port in simulation._ports:  # a silent receiver need not wake the board each second
            port.power, port.next_epoch_ms = lambda *_: None, None
        simulation.schedule(actions)
        return simulation, actions

    def _states(self, lines, moved_ms=START_MS, last=False):
        """Play a history to its end and judge it. Returns the new states on the way, from which others branch."""
        self.result.histories += 1
        simulation, actions = self._begin(lines)
        promised, moments = watch_promises(simulation), {moved_ms + 1}
        if not last:
            simulation.run_until(moved_ms)
            self._watch(simulation, moments, moved_ms)
        end_ms = self._play_out(simulation, max([moved_ms, *(ms for ms, _ in lines)]))
        try:
            judge(simulation, actions, promised)
        except AssertionError as error:
            raise Violation(self._scenario(lines, end_ms, str(error).partition("\n")[0])) from None
        return [] if last else self._new_states(lines, sorted(moments), simulation.recording.bursts)

    def _play_out(self, simulation, from_ms):
        """Until a burst has come with nothing more being done, or for longer than any silence may last."""
        simulation.run_until(from_ms + MOMENTS_MS)
        bursts = simulation.recording.bursts
        if not bursts or bursts[-1].start_ms < from_ms + 20_000:
            simulation.run_until(from_ms + (305_000 if simulation.loop.beacon.mode != "ready" else 155_000))
        return simulation.board.now_ms

    @staticmethod
    def _watch(simulation, moments, moved_ms):
        """A move at a timer's own millisecond comes just before it, and one at the next just after."""
        board, sleep, before = simulation.board, simulation.board.sleep, outline(simulation)
        sent = len(simulation.recording.bursts)

        def watching(ms, listen):
            nonlocal before
            bursts = simulation.recording.bursts
            if board.now_ms < moved_ms + MOMENTS_MS and len(bursts) <= sent + 1:
                if (now := outline(simulation)) != before:
                    moments.update(ms for ms in (board.now_ms, board.now_ms + 1) if ms > moved_ms)
                    before = now
                if ms > 1000 and simulation.loop.beacon.bursts.next_ms() is None and not simulation._actions:
                    moments.discard(watching.rest_ms)  # one moment at rest, the latest
                    moments.add(rest_ms := board.now_ms + 500)
                    watching.rest_ms = rest_ms
            sleep(ms, listen)

        watching.rest_ms, board.sleep = None, watching

    def _new_states(self, lines, moments, bursts):
        simulation, actions = self._begin(lines)
        history, found = Model(self.config, actions, bursts).history(), []
        for now_ms in moments:
            simulation.run_until(now_ms)
            expected = [any(a <= now_ms / 1000 < b for a, b in spans) for spans in (history.must, history.may)]
            key = hash((fingerprint(simulation), *expected))
            if key in self._seen:
                self.result.merged += 1
                continue
            self._seen.add(key)
            self.result.states += 1
            closed = {}
            for _, line in lines:
                name, _, value = line.partition(" ")
                closed[name] = value == "down"
            found.append((lines, now_ms, {name for name in closed if closed[name]}, set(simulation.board.faults)))
        return found

    def _scenario(self, lines, end_ms, cause):
        settings = "".join(
            f"#   {table}.{key} = {value!r}\n" for table in TABLES for key, value in TABLES[table].items()
        )
        return (
            f"# {cause}\n# beacon406 simulate --config beacon.toml --scenario FILE --duration {end_ms / 1000}s\n"
            f"# with this in beacon.toml:\n#   profile = {self.profile!r}\n{settings}{QUIET_RECEIVERS}"
            + "".join(f"{ms / 1000:.3f}s {line}\n" for ms, line in lines)
        )
