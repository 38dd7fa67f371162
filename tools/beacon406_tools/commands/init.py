"""`beacon406 init`: a project with a beacon of one's own, its tests and their workflow."""

import argparse
import os
import shlex
from contextlib import ExitStack
from pathlib import Path

from beacon406.message.identity import CodingError

from .. import config, starter
from ..errors import InputError, in_words
from ..output import print_json
from .recoding import blame, recode, warn_of_blanking


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="DIR", help="it is made if need be; nothing in it is overwritten")
    add("--profile", default="plb", metavar="NAME", help=f"{', '.join(config.PROFILES)} (default: plb)")
    add("--country", metavar="COUNTRY", help="a name or the ITU MID, such as Norway or 257 (default: the profile's)")
    add("--serial", metavar="N", help="the serial number (default: the profile's)")


def run(args: argparse.Namespace) -> int:
    if not args.folder:
        raise InputError("DIR is empty; name a folder, or . for this one")
    beacon = _beacon(args)
    folder, files = Path(args.folder), starter.files(beacon)
    _write_new({folder / name: text for name, text in files.items()})
    if args.serial is not None:
        warn_of_blanking(beacon.identity)
    if args.json:
        print_json({"folder": str(folder), "profile": beacon.profile, "hex_id": beacon.hex_id, "files": list(files)})
        return 0
    print(f"A new {beacon.profile} with a test coding, Hex ID {beacon.hex_id}:\n")
    for name in files:
        print(f"  {folder / name}")
    print(f"\nNext:\n\n  cd {shlex.quote(str(folder))}\n  pytest\n  beacon406 panel --config beacon.toml")
    return 0


def _beacon(args: argparse.Namespace) -> config.Config:
    base = config.load_profile(args.profile)
    options = {name: value for name in ("country", "serial") if (value := getattr(args, name)) is not None}
    if (serial := options.get("serial", "").strip()).isascii() and serial.isdigit() and len(serial) < 20:
        options["serial"] = int(serial)  # as on a label, with its leading zeros
    try:
        return config.resolve({"profile": base.profile, "identity": recode(base.identity, options, base.profile)}, "")
    except CodingError as error:
        raise blame(error) from None
    except InputError as error:
        raise InputError(str(error).replace(": identity.", "--", 1)) from None


def _write_new(files: dict[Path, str]) -> None:
    """All of them, or none."""
    if taken := [str(path) for path in files if os.path.lexists(path)]:
        raise InputError(f"{', '.join(taken)}: already there, and init overwrites nothing; name another folder")
    with ExitStack() as undo:
        for path, text in files.items():
            try:
                for folder in reversed(path.parents):
                    if not folder.is_dir():
                        if os.path.lexists(folder):
                            raise InputError(f"{folder}: is a file, where a folder is needed; name another folder")
                        folder.mkdir()
                        undo.callback(folder.rmdir)
                with path.open("x", encoding="utf-8") as file:
                    undo.callback(path.unlink)
                    file.write(text)
            except OSError as error:
                raise InputError(in_words(error, path)) from None
        undo.pop_all()
