"""`beacon406 build`: the files exactly as they go on a board."""

import argparse
from pathlib import Path

from .. import config
from ..build import BOARDS, board_files, write_folder
from ..errors import InputError
from ..output import print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--board",
        type=lambda name: name.lower().replace("-", "_"),
        choices=BOARDS,
        default="pico",
        help="default: pico",
    )
    config.add_arguments(parser)
    parser.add_argument("--out", metavar="DIR", required=True, help="the folder to write to; its other files are kept")
    parser.add_argument("--lean", action="store_true", help="only what this beacon can load, for a small filesystem")


def run(args: argparse.Namespace) -> int:
    if not args.out:
        raise InputError("--out is empty; name a folder")
    chosen = config.from_arguments(args)
    files = board_files(args.board, chosen, getattr(args, "lean", False))
    write_folder(files, Path(args.out))
    size = sum(map(len, files.values()))
    if args.json:
        print_json({"board": args.board, "hex_id": chosen.hex_id, "out": args.out, "files": list(files), "bytes": size})
    else:
        print(f"{args.out}: {len(files)} files, {size / 1000:.0f} kB, for {args.board} with Hex ID {chosen.hex_id}")
    return 0
