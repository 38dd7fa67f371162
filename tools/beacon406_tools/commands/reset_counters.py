"""`beacon406 reset-counters`: zero a board's counts, on purpose, after a battery change."""

import argparse
import sys

from ..desk.coding import describe
from ..desk.display import print_status
from ..desk.link import Link
from ..desk.ports import add_port_argument, find_port
from ..errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    parser.add_argument("--yes", action="store_true", help="the battery is new: do not ask")


def run(args: argparse.Namespace) -> int:
    if not args.yes and not sys.stdin.isatty():
        raise InputError("the counters tell how used the battery is; if it is new, add --yes to zero them")
    with Link(find_port(args.port)) as link:
        before = link.greet()
        if not args.yes and not _confirmed(before):
            raise InputError("nothing was changed")
        if not link.ask("reset-counters"):
            mode = link.greet()["mode"]
            idle = mode == "ready" or not before["hex_id"]
            cause = (
                "its store cannot be written; is its flash full?" if idle else f"its mode is {mode}: press off first"
            )
            raise InputError(f"{link.port.name}: the board kept its counters, since {cause}")
        print_status(describe(link.greet()), args.json)
    return 0


def _confirmed(status: dict) -> bool:
    counts = (
        f"{status['self_tests']} self-tests, {status['gnss_self_tests']} GNSS self-tests, {status['active_s']} s on"
    )
    print(f"{counts}. Zero them, for a new battery? [y/N] ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().lower() in ("y", "yes")
