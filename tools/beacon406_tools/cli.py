"""The `beacon406` command. Only the module of the command that runs is imported, so each starts fast."""

import argparse
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from typing import NoReturn

from beacon406 import __version__

from .errors import InputError, in_words, is_lack_of_room, suggestion
from .terminal import PLAIN

COMMANDS = {
    "init": "start a project: a beacon of your own, with its tests",
    "panel": "watch and work a live beacon in the browser",
    "encode": "build a frame from an identity and a position",
    "decode": "explain frames and 15 Hex IDs",
    "nmea": "list the fixes that the firmware accepts from a receiver's log",
    "simulate": "run the firmware on a simulated board",
    "measure": "measure and judge the bursts in a capture",
    "bench": "run the approval campaign, or have a board measure itself",
    "build": "write the files that go on a board",
    "flash": "build, copy to a board, verify and restart",
    "doctor": "check a board and its wiring, and say what to fix",
    "status": "show a board's coding and counters",
    "monitor": "show a board's events, live",
    "press": "work a board's controls from the host",
    "position": "give a board a position from the host",
    "reset-counters": "zero a board's counters after a battery change",
    "battery": "work out a battery budget and the expected life",
    "stability": "work out frequency stability from a counter's log",
}
# These stop when their output's reader does. The others finish their files, their flashing and their verdict.
_STREAMS = ("encode", "decode", "nmea", "simulate", "monitor")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")

    def _parse_optional(self, arg_string: str):  # noqa: ANN202
        # argparse takes "-31.77,18.3" for an option, and no option of ours starts with a digit.
        if arg_string[:1] == "-" and arg_string[1:].lstrip(".")[:1].isdigit():
            return None
        return super()._parse_optional(arg_string)


def _parse(argv: list[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="beacon406",
        description="A 406 MHz beacon's logic (C/S T.001, T.018) and its bench. Not an approved or life-saving device.",
        epilog="Exit status: 0 done or passed, 1 a check failed, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"beacon406 {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    chosen = argv[0] if argv else "-"
    if chosen not in COMMANDS and not chosen.startswith("-"):
        parser.error(f"no command {chosen!r}; {suggestion(chosen, list(COMMANDS))}")
    for name, summary in COMMANDS.items():
        if name == chosen:
            module = import_module(f".commands.{name.replace('-', '_')}", __package__)
            command = commands.add_parser(name, description=summary[0].upper() + summary[1:] + ".")
            module.add_arguments(command)
            command.add_argument("--json", action="store_true", help="print one JSON object a line")
            command.set_defaults(run=module.run, streams=name in _STREAMS)
        elif chosen not in COMMANDS:
            commands.add_parser(name, help=summary)
    return parser.parse_args(argv)


@contextmanager
def _tidy_when_killed() -> Iterator[None]:
    """Make SIGTERM unwind the stack, so that no scratch file is left."""
    with ExitStack() as stack:
        with suppress(ValueError):  # not the main thread
            before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
            stack.callback(signal.signal, signal.SIGTERM, before or signal.SIG_DFL)
        yield


def _run(args: argparse.Namespace) -> int:
    if args.streams:
        return args.run(args)
    from .output import outliving_the_reader

    with outliving_the_reader():
        return args.run(args)


def _drop_output() -> None:
    """Or Python, as it exits, tries again to write what standard output would not take."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(argv: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors=PLAIN)  # degree signs on an ASCII terminal
    status = 0
    try:
        with _tidy_when_killed():
            status = _run(_parse(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
        return status
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except BrokenPipeError:
        _drop_output()
        return status
    except OSError as error:
        print(in_words(error), file=sys.stderr)
        if is_lack_of_room(error):
            _drop_output()
        return 2
    except MemoryError:
        print("the computer ran out of memory; give less input, or a shorter duration", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
