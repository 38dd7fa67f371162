"""`beacon406 flash`: build, copy, verify, restart switched off, and read the Hex ID back."""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .. import config
from ..build import BOARDS, board_files
from ..desk import flash_drive, flash_serial
from ..desk.display import progress_bar
from ..desk.layout import TooFullError
from ..desk.link import reconnect
from ..desk.ports import Port, add_port_argument, find_port
from ..desk.repl import stop
from ..errors import InputError
from ..output import print_json

_BY_DRIVE = "pico_circuitpython"


class _Build:
    """All the files, until a board turns out to have room only for the lean build."""

    def __init__(self, board: str, chosen: config.Config) -> None:
        self._board, self._chosen = board, chosen
        self.files = board_files(board, chosen)
        self.lean = False

    def make_lean(self) -> dict[str, bytes]:
        self.files, self.lean = board_files(self._board, self._chosen, lean=True), True
        return self.files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--board", type=lambda name: name.lower().replace("-", "_"), choices=BOARDS, default="pico")
    config.add_arguments(parser)
    add_port_argument(parser)
    parser.add_argument("--drive", help=f"for {_BY_DRIVE}: the CIRCUITPY drive (default: the only one)")


def run(args: argparse.Namespace) -> int:
    chosen = config.from_arguments(args)
    chosen.require_test_coding("flash")
    build = _Build(args.board, chosen)
    result, port = _to_drive(args, build) if args.board == _BY_DRIVE else _to_port(args, build)
    status = {}
    if port:
        link, status = reconnect(port)
        link.close()
    result |= {"board": args.board, "files": len(build.files), "lean": build.lean}
    result |= {"port": port and port.name, "hex_id": status.get("hex_id")}
    if args.json:
        print_json(status | result)
    else:
        _summarise(result, status)
    if port and status["hex_id"] != chosen.hex_id:
        print(f"{port.name}: the board should say {chosen.hex_id}; flash it again", file=sys.stderr)
        return 1
    return 0


def _to_port(args: argparse.Namespace, build: _Build) -> tuple[dict, Port]:
    if folder := args.drive or (args.port and Path(args.port).is_dir() and args.port):
        raise InputError(f"{folder}: a drive is for --board {_BY_DRIVE}; MicroPython is flashed through its --port")
    port = find_port(args.port)
    with _progress(port.name, build) as advance:
        return flash_serial.flash(args.board, build.files, port, advance, build.make_lean), port


def _to_drive(args: argparse.Namespace, build: _Build) -> tuple[dict, Port | None]:
    port_is_drive = bool(args.port) and Path(args.port).is_dir()
    drive = flash_drive.find_drive(args.drive or (args.port if port_is_drive else None))
    try:
        runtime = flash_drive.check(drive, build.files)
    except TooFullError:
        runtime = flash_drive.check(drive, build.make_lean())
    port = find_port(args.port) if args.port and not port_is_drive else flash_drive.port_of(drive)
    repl = port and stop(port)
    try:
        if repl and repl.runtime.name != "circuitpython":
            repl.restart()
            raise InputError(f"{args.port}: the board runs {repl.runtime}: use --board pico, or install CircuitPython")
        with _progress(str(drive), build) as advance:
            result = flash_drive.copy(drive, build.files, advance)
        if repl:
            repl.restart()
    finally:
        if repl:
            repl.hang_up()
    return result | {"runtime": runtime, "drive": str(drive)}, port


@contextmanager
def _progress(target: str, build: _Build) -> Iterator[Callable[[str, int], None]]:
    with progress_bar() as bar:
        task = bar.add_task(f"stopping {target}", total=None)
        done = 0

        def advance(path: str, size: int) -> None:
            nonlocal done
            done += 1
            bar.update(task, total=sum(map(len, build.files.values())), advance=size, description=path)
            if bar.disable:
                print(f"{done:3}/{len(build.files)} {path}", file=sys.stderr)

        yield advance


def _summarise(result: dict, status: dict) -> None:
    where = result.get("drive") or result["port"]
    runtime = f" ({result['runtime']})" if result["runtime"] else ""
    print(f"{where}{runtime}: {result['files']} files verified, {result['copied']} of them copied")
    if result["lean"]:
        print("There was room only for what this beacon loads: the decoder and other such modules were left out")
    for name in result["set_aside"]:
        print(f"The start-up file that was there is kept as {name}")
    if status:
        counts = f"self-tests {status['self_tests']}, GNSS self-tests {status['gnss_self_tests']}"
        print(f"The board reports Hex ID {status['hex_id'] or 'none'}, mode {status['mode']}, {counts}")
        for problem in status.get("problems", ()):
            print(f"It also says: {problem}")
    else:
        print("No serial port was found for this drive: eject it, plug the board in again, and run beacon406 status")
