"""`beacon406 bench`: the approval campaign on the simulated firmware, or a real board measuring itself."""

import argparse
import sys
import time
from contextlib import ExitStack
from pathlib import Path

from .. import config
from ..bench import SECTIONS, Unit, review, run_section
from ..bench.junit import write_junit
from ..bench.signal import hour_of_distress
from ..desk import loopback
from ..errors import InputError, excerpt, suggestion
from ..measure.checks import Check, passed, print_checks, tally
from ..output import check_outputs, print_json, replacing

SCOPE = "The bench checks limits by type-approval methods. It is not a type approval."
_TIMELINE = ("GNSS_POWER", "HOMER_ENABLE", "STROBE")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = SCOPE
    config.add_arguments(parser)
    add = parser.add_argument
    add("--only", action="append", metavar="SECTION[,...]", help=f"run only these: {', '.join(SECTIONS)}")
    add("--seed", type=int, metavar="N", help="the board's entropy, and the patterns on its controls (default: 0)")
    add("--html", metavar="FILE", help="also write a laboratory's report")
    add("--junit", metavar="FILE", help="also write the checks as JUnit XML")
    add("--port", metavar="PORT", help="have the board on this serial port measure itself instead")
    loopback.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    check_outputs([args.config], [args.html, args.junit])
    with ExitStack() as stack:  # neither report is replaced unless both are written
        html, junit = (
            None if name is None else stack.enter_context(replacing(name)) for name in (args.html, args.junit)
        )
        subject, checks = _simulated(args, html) if args.port is None else _on_board(args, html)
        if junit:
            write_junit(junit, checks, subject["name"])
    if args.json:
        print_json(subject | {"scope": SCOPE, "checks": [each.as_json() for each in checks], "passed": passed(checks)})
    else:
        print(", ".join([subject["name"], *(f"{name}: {fact}" for name, fact in _facts(subject).items())]))
        print(SCOPE)
        print_checks(checks)
    return 0 if passed(checks) else 1


def _facts(subject: dict) -> dict[str, str]:
    labels = {"hex_id": f"{len(subject.get('hex_id', ''))} Hex ID", "seed": "Seed"}
    return {label: str(subject[key]) for key, label in labels.items() if key in subject}


def _sections(typed: list[str] | None) -> list[str]:
    if typed is None:
        return list(SECTIONS)
    names = [name.strip().lower().replace("_", "-").replace(" ", "-") for text in typed for name in text.split(",")]
    for name in names:
        if name not in SECTIONS:
            raise InputError(f"--only: no section {excerpt(name)}; {suggestion(name[:60], list(SECTIONS))}")
    return [name for name in SECTIONS if name in names]


def _simulated(args: argparse.Namespace, html: Path | None) -> tuple[dict, list[Check]]:
    for option in ("intervals", "jumper"):
        if getattr(args, option) is not None:
            raise InputError(f"--{option} is for a real board; give --port too")
    names, unit = _sections(args.only), Unit(config.from_arguments(args), args.seed or 0)
    checks: list[Check] = []
    for number, name in enumerate(names, 1):
        print(f"[{number}/{len(names)}] {name:<18}", end="", file=sys.stderr, flush=True)
        started = time.monotonic()
        rows = run_section(unit, name)
        print(f"{time.monotonic() - started:5.1f} s  {tally(rows) if rows else 'does not apply'}", file=sys.stderr)
        checks += rows
    if not checks:
        raise InputError(f"--only: nothing in {', '.join(names)} applies to {unit.config.name}; choose another section")
    if args.only is None or unit.config.breaches:  # no choice of sections blesses a forbidden beacon
        checks = review(unit) + checks
    subject = {"name": unit.config.name, "hex_id": unit.config.hex_id, "seed": unit.seed, "sections": names}
    if html:
        from ..report import write_report

        rig = hour_of_distress(unit)
        traces = {pin: rig.recording.trace(pin) for pin in _TIMELINE if unit.has(pin.lower())}
        facts = {"Unit": "the firmware on a simulated board; the figures show its first hour", "Seed": str(unit.seed)}
        write_report(html, unit.config.name, checks, rig.bursts(), traces, facts=facts, events=rig.events())
    return subject, checks


def _on_board(args: argparse.Namespace, html: Path | None) -> tuple[dict, list[Check]]:
    for option in ("config", "profile", "only", "seed"):
        if getattr(args, option) is not None:
            print(f"warning: --{option} is ignored with --port: the board runs what was flashed", file=sys.stderr)
    if not html:
        return {"name": args.port}, loopback.run(args)
    from ..report import write_report

    recording = loopback.record(args)
    checks = loopback.checks(recording, 1 + (args.intervals or 0))
    write_report(html, args.port, checks, recording.bursts, recording.traces, facts={"Unit": loopback.CAVEAT})
    return {"name": args.port}, checks
