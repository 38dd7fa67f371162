"""`beacon406 monitor`: a running board's events, live, through any restarts."""

import argparse
import math
import sys
import time

from ..desk.display import print_event
from ..desk.link import DisconnectedError, Link, reconnect
from ..desk.ports import add_port_argument, find_port
from ..errors import InputError
from ..inputs.duration import parse_duration_ms


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    parser.add_argument("--duration", help="stop after this long, such as 10m (default: at Ctrl-C)")
    parser.add_argument("--bursts", type=int, metavar="N", help="stop after N bursts")


def run(args: argparse.Namespace) -> int:
    try:
        duration_s = math.inf if args.duration is None else parse_duration_ms(args.duration) / 1000
    except InputError as error:
        raise InputError(f"--duration: {error}") from None
    if args.bursts is not None and args.bursts < 1:
        raise InputError(f"--bursts is {args.bursts}, but must be 1 or more")
    bursts_left = args.bursts or math.inf
    link = Link(find_port(args.port))
    try:
        status = link.greet()
        deadline = time.monotonic() + duration_s
        print(f"{link.port.name}: {status['hex_id'] or 'no Hex ID'}; Ctrl-C ends this, not the beacon", file=sys.stderr)
        print_event({"t": link.board_s, "event": "mode", "detail": status["mode"]}, args.json)
        while bursts_left and time.monotonic() < deadline:
            try:
                event = link.event()
            except DisconnectedError:
                link.close()
                link, status = reconnect(link.port)
                event = {"t": link.board_s, "event": "restart", "detail": status["mode"]}
            if event and event["event"] != "edges":
                print_event(event, args.json)
                bursts_left -= event["event"] == "burst"
    except KeyboardInterrupt:
        pass
    finally:
        link.close()
    return 0
