"""`beacon406 press`: work the controls of a board that has no buttons."""

import argparse
import time

from ..desk.display import print_event
from ..desk.gestures import CONTROLS, commands_for, perform
from ..desk.link import Link
from ..desk.ports import add_port_argument, find_port
from ..errors import InputError, excerpt, suggestion
from ..inputs.duration import parse_duration_ms

_LONGEST_MS = 3_600_000
_DEBOUNCE_S = 0.2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("control", help="on, off, test, gnss-test, or a sensor such as water or g-switch")
    parser.add_argument("how", nargs="?", help="a time to hold it, such as 3s; down; or up (default: as it needs)")
    add_port_argument(parser)


def run(args: argparse.Namespace) -> int:
    control = args.control.strip().lower().replace("-", "_")
    if control not in CONTROLS:
        raise InputError(f"no control {excerpt(args.control)}; {suggestion(control, CONTROLS)}")
    command = None if args.how is None else _as_told(control, args.how.strip().lower())
    with Link(find_port(args.port)) as link:
        link.greet()
        for event in perform(link, [command] if command else commands_for(control, link.ask("settings controls"))):
            print_event(event, args.json)
        settled_s = link.board_s + _DEBOUNCE_S
        while (status := link.ask("status")) and link.board_s < settled_s:
            time.sleep(_DEBOUNCE_S)
        for event in link.drain():
            print_event(event, args.json)
        print_event({"t": link.board_s, "event": "status", "detail": status["mode"]}, args.json)
    return 0


def _as_told(control: str, how: str) -> str:
    if control == "gnss_test":
        raise InputError("gnss-test is a whole gesture; to time it yourself, use press test 8s")
    if how in ("down", "up"):
        return f"{how} {control}"
    try:
        ms = parse_duration_ms(how)
    except InputError:
        ms = 0
    if not 0 < ms <= _LONGEST_MS:
        raise InputError(f"{excerpt(how)} is not down, up, or a time from 1ms to 1h such as 2.5s")
    return f"press {control} {ms}"
