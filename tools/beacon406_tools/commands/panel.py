"""`beacon406 panel`: a live beacon on a page that only this computer can open."""

import argparse
import asyncio
import sys
import webbrowser
from contextlib import closing, suppress
from threading import Thread

from .. import config
from ..errors import InputError
from ..output import print_json
from ..panel.on_desk import DeskBeacon
from ..panel.server import Server
from ..panel.session import Session
from ..panel.simulated import SimulatedBeacon
from ..simulator import load_scenario


def add_arguments(parser: argparse.ArgumentParser) -> None:
    config.add_arguments(parser)
    add = parser.add_argument
    add("--scenario", metavar="FILE", help="play it, such as one that the page saved")
    add("--seed", type=int, metavar="N", help="the simulated board's entropy (default: 0)")
    add("--port", metavar="PORT", help="show the board on this serial port instead of a simulated one")
    add("--listen", type=int, default=0, metavar="N", help="the page's TCP port on 127.0.0.1 (default: any free one)")
    add("--no-browser", action="store_true", help="only print the page's address")


def run(args: argparse.Namespace) -> int:
    if not 0 <= args.listen <= 65535:
        raise InputError(f"--listen is {args.listen}, but must be a TCP port up to 65535")

    def ready(url: str) -> None:
        if args.json:
            print_json({"url": url})
        else:
            print(f"The panel is at {url} (Ctrl-C ends it)")
        sys.stdout.flush()
        if not args.no_browser:  # a text browser would not return
            Thread(target=webbrowser.open, args=[url], daemon=True).start()

    with closing(Session(_simulated(args) if args.port is None else _on_desk(args))) as session:
        server = Server(session, lambda message: print(message, file=sys.stderr))
        with suppress(KeyboardInterrupt):
            asyncio.run(server.serve(args.listen, ready))
    return 0


def _simulated(args: argparse.Namespace) -> SimulatedBeacon:
    chosen = config.from_arguments(args)
    chosen.require_test_coding("the panel")
    return SimulatedBeacon(chosen, args.seed or 0, None if args.scenario is None else load_scenario(args.scenario))


def _on_desk(args: argparse.Namespace) -> DeskBeacon:
    if args.port.isdigit():
        raise InputError(f"--port is a board's serial port; for the page's own, write --listen {args.port}")
    for option in ("profile", "scenario", "seed"):
        if getattr(args, option) is not None:
            raise InputError(f"--{option} is for a simulated beacon; a board runs what was flashed")
    return DeskBeacon(args.port, None if args.config is None else config.from_arguments(args))
