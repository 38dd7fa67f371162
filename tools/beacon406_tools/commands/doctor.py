"""`beacon406 doctor`: what is plugged in, whether its receiver and battery are there, and what to do next."""

import argparse
import sys
from dataclasses import asdict

from .. import config
from ..desk.doctor.diagnosis import PROBLEM, Finding, diagnose
from ..desk.doctor.examination import Facts, examine
from ..desk.ports import add_port_argument, find_port
from ..errors import InputError
from ..inputs.duration import parse_duration_ms
from ..output import print_json

_LONGEST_MS = 15 * 60_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    pins = parser.add_mutually_exclusive_group()
    pins.add_argument("--config", metavar="FILE", help="examine this file's pins (default: the board's, or a Pico's)")
    pins.add_argument("--profile", metavar="NAME", help="or this profile's")
    parser.add_argument("--listen", default="10s", metavar="TIME", help="how long to wait for a fix (default: 10s)")


def run(args: argparse.Namespace) -> int:
    try:
        listen_ms = parse_duration_ms(args.listen)
    except InputError as error:
        raise InputError(f"--listen: {error}") from None
    if listen_ms > _LONGEST_MS:
        raise InputError(f"--listen is {args.listen}, but must be 15m or less")
    chosen = None if args.config is None and args.profile is None else config.from_arguments(args)
    port = find_port(args.port)
    facts = examine(port, chosen, listen_ms / 1000, lambda step: print(f"{port.name}: {step}", file=sys.stderr))
    findings = list(diagnose(facts))
    problems = sum(finding.verdict == PROBLEM for finding in findings)
    if args.json:
        print_json(_record(facts) | {"passed": not problems, "findings": list(map(asdict, findings))})
    else:
        _show(findings)
        print(f"{facts.port}: {problems or 'nothing'} to put right")
    return int(problems > 0)


def _record(facts: Facts) -> dict:
    runtime, status = facts.runtime, facts.status or {}
    board, _, chip = runtime.machine.rpartition(" with ") if runtime else ("", "", "")
    return {
        "port": facts.port,
        "board": board or None,
        "chip": chip.upper() or None,
        "runtime": runtime and runtime.title,
        "version": runtime and runtime.release,
        "flashed": facts.flashed,
        "hex_id": status.get("hex_id"),
        "mode": status.get("mode"),
        "receiver": facts.receiver and asdict(facts.receiver),
        "battery_mv": facts.battery_mv,
    }


def _show(findings: list[Finding]) -> None:
    for finding in findings:
        print(f"{finding.verdict:<9}{finding.part.capitalize():<10}{finding.found}")
        if finding.advice:
            print(f"{'':<19}{finding.advice}.")
