"""The loopback bench: a running beacon times its own pins, and the host works its controls and judges the edges."""

import argparse
import contextlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import accumulate

from ..errors import InputError
from ..measure.burst import Burst
from ..measure.checks import Check
from ..measure.judge import judge
from ..measure.logic import find_bursts
from .coding import describe
from .display import progress_bar
from .gestures import commands_for, perform
from .link import Link
from .ports import find_port

CAVEAT = "the board timed itself from its own crystal, so the crystal's error is not seen"
MAX_INTERVALS = 10_000
_STAMP_PERIOD_US = 1 << 30
_SILENCE_S = 130  # over twice any interval that pressing ON can give
_LINES = ("TX_ENABLE", "PHASE_POS", "PHASE_NEG")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options beside --port."""
    parser.add_argument(
        "--intervals",
        type=int,
        nargs="?",
        const=18,
        metavar="N",
        help="with --port: switch the beacon on and time N intervals (18, in 16 minutes), not one self-test burst",
    )
    parser.add_argument(
        "--jumper",
        metavar="PIN[,PIN...]",
        help="with --port: the spare pins wired to TX_ENABLE and then to the phase outputs (default: read the pads)",
    )


@dataclass
class Recording:
    """Seconds count from the start of the first burst."""

    traces: dict[str, list[tuple[float, int]]] = field(default_factory=lambda: {name: [] for name in _LINES})
    bursts: list[Burst] = field(default_factory=list)
    reported: list[str] = field(default_factory=list)  # the frames that the firmware says it sent
    _last_stamp: int | None = None
    _last_us: int = 0

    def add(self, edges: dict) -> None:
        """Take one report of the probe: for each line, a table of gaps and a character for each edge."""
        lines = [[table[ord(character) - ord("0")] for character in text] for table, text in edges["lines"]]
        stamp = lines[0][0]
        if self._last_stamp is not None:
            self._last_us += (stamp - self._last_stamp) % _STAMP_PERIOD_US
        self._last_stamp, half = stamp, _STAMP_PERIOD_US // 2
        traces = {}
        for name, gaps in zip(_LINES, lines, strict=True):
            offsets = [(time - stamp + half) % _STAMP_PERIOD_US - half for time in accumulate(gaps)]
            traces[name] = [((self._last_us + us) / 1e6, (n + 1) % 2) for n, us in enumerate(offsets)]
            if len(offsets) % 2:  # a PWM that stops shows no last change of duty
                traces[name].append((max(traces[name][-1][0], traces["TX_ENABLE"][-1][0]), 0))
            self.traces[name] += traces[name]
        start_s, end_s = traces["TX_ENABLE"][0][0] - 1, traces["TX_ENABLE"][-1][0] + 1
        self.bursts += find_bursts(traces, end_s, start_s=start_s, resolution_s=edges["resolution_us"] / 1e6)


def run(args: argparse.Namespace) -> list[Check]:
    return checks(record(args), 1 + (args.intervals or 0))


def checks(recording: Recording, wanted: int) -> list[Check]:
    seen = [burst.hex for burst in recording.bursts]
    missing = "" if len(seen) >= wanted else f"the firmware reported {len(recording.reported)}; check any jumper"
    same = seen == recording.reported[: len(seen)] if seen else None
    rows = [
        Check.within("Bursts on the pins", "2.2.2", [len(seen)], wanted, None, places=0, note=missing),
        Check.holds("Frames as built", "2.2.4", same, "the firmware's"),
    ]
    judged = judge(recording.bursts, radio=False)
    noted = [replace(check, note=check.note or CAVEAT) if check.unit == "bit/s" else check for check in judged]
    return [replace(check, group="Loopback") for check in rows] + noted


def record(args: argparse.Namespace) -> Recording:
    """Make the board send one self-test burst, or `args.intervals` + 1 distress bursts, and leave it switched off."""
    if args.intervals is not None and not 1 <= args.intervals <= MAX_INTERVALS:
        raise InputError(f"--intervals is {args.intervals}, but must be 1 to {MAX_INTERVALS:,}; 18 is a full run")
    jumpers = _jumpers(args.jumper)
    recording, wanted = Recording(), 1 + (args.intervals or 0)
    with Link(find_port(args.port)) as link, progress_bar() as bar:
        _check_board(link, bool(args.intervals))
        controls = link.ask("settings controls")
        link.ask(" ".join(["loopback", *jumpers]))
        task = bar.add_task("waiting for a burst", total=wanted)

        def say(line: str) -> None:
            if args.json or bar.console.is_terminal:
                bar.console.print(line, markup=False, highlight=False, soft_wrap=True)
            else:
                print(line, flush=True)

        def take(event: dict) -> None:
            before = len(recording.bursts)
            if event["event"] == "burst":
                recording.reported.append(event["frame"])
            elif event["event"] == "edges":
                recording.add(event)
            for number in range(before, len(recording.bursts)):
                say(_describe(recording.bursts, number))
            done = len(recording.bursts)
            bar.update(task, completed=done, description=f"burst {min(done + 1, wanted)} of {wanted}")

        say(f"{link.port.name}: {CAVEAT}")
        try:
            if args.intervals:
                _distress(link, controls, recording, wanted, take)
            else:
                _self_test(link, controls, recording, take, say)
        finally:
            with contextlib.suppress(InputError):
                link.ask("loopback off")
                if args.intervals:
                    list(perform(link, commands_for("off", controls)))
    return recording


def _jumpers(text: str | None) -> list[str]:
    words = (text or "").upper().replace(",", " ").split()
    numbers = [word.removeprefix("GPIO").removeprefix("GP") for word in words]
    if (text is not None and not words) or not all(n.isascii() and n.isdigit() and len(n) < 3 for n in numbers):
        raise InputError(f"--jumper is {text!r}, but must be GPIO numbers, such as 5 or 5,27,28")
    return numbers


def _check_board(link: Link, distress: bool) -> None:
    status, name = describe(link.greet()), link.port.name
    if not status["hex_id"]:
        raise InputError(f"{name}: the board is not programmed; run beacon406 flash")
    if status["mode"] == "active":
        raise InputError(f"{name}: the beacon is active; switch it off first, with beacon406 press off")
    if distress and not status["test_coded"]:
        raise InputError(f"{name}: {status['hex_id']} is no test coding, so --intervals will not switch it on")
    if status["mode"] != "ready":  # a test or a cancellation is still running
        for event in link.follow():
            if "ready" in (event.get("mode"), event.get("detail")):
                break


def _distress(link: Link, controls: dict, recording: Recording, wanted: int, take: Callable[[dict], None]) -> None:
    for command in commands_for("on", controls):
        link.ask(command)
    heard_s = link.board_s
    for event in link.follow():
        take(event)
        if event["event"] == "edges":
            heard_s = event["t"]
        if len(recording.bursts) >= wanted or event["t"] - heard_s > _SILENCE_S:
            return


def _self_test(
    link: Link, controls: dict, recording: Recording, take: Callable[[dict], None], say: Callable[[str], None]
) -> None:
    """Press TEST until it gives a burst: the beacon refuses while the last test is too recent."""
    last_s = link.board_s + link.ask("settings self_test")["spacing_ms"] / 1000 + _SILENCE_S
    (press,), told = commands_for("test", controls), False
    link.ask(press)
    for event in link.follow():
        take(event)
        if recording.bursts or event["t"] > last_s:
            return
        if event["event"] == "mode" and event["detail"] == "ready":
            if recording.reported:
                return
            if not told:
                say("The last self-test was too recent; trying until the beacon allows another")
            told = True
            link.ask(press)


def _describe(bursts: list[Burst], number: int) -> str:
    burst = bursts[number]
    figures = {
        "preamble {:.3f} ms": burst.preamble_ms,
        "length {:.3f} ms": burst.duration_ms,
        "{:.3f} bit/s": burst.bit_rate,
        "interval {:.3f} s": burst.start_s - bursts[number - 1].start_s if number else None,
    }
    shown = [text.format(value) for text, value in figures.items() if value is not None]
    return "  ".join([f"{number + 1:3}", burst.hex or burst.fault, *shown])
