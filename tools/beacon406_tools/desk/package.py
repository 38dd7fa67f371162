"""package.json, by which mip installs the Pico's sources. Running this module in a checkout brings it up to date."""

import json
from pathlib import Path

from beacon406 import __version__, settings

from ..build import board_files, modules
from ..config import load_profile
from ..output import replacing

DEFAULT_SETTINGS = f"boards/pico/{settings.FILE_NAME}"
_SOURCES = {"beacon406": "firmware/beacon406", "beacon406_boards": "boards"}


def contents() -> dict[str, str]:
    """The text of each generated file, by its path in the checkout."""
    files = board_files("pico", load_profile("plb"))
    urls = []
    for path in sorted(modules("pico")):  # both generations, so that any beacon406.json will run
        target = path.removeprefix("lib/").removesuffix(".mpy") + ".py"
        package, _, module = target.partition("/")
        urls.append([target, f"{_SOURCES[package]}/{module}"])
    # mip installs under /lib. main.py comes last, so that a first install which fails leaves a silent board.
    urls += [[f"../{settings.FILE_NAME}", DEFAULT_SETTINGS], ["../main.py", "boards/pico/main.py"]]
    rows = ",\n".join(f"    {json.dumps(row)}" for row in urls)
    return {
        "package.json": f'{{\n  "version": "{__version__}",\n  "urls": [\n{rows}\n  ]\n}}\n',
        DEFAULT_SETTINGS: files[settings.FILE_NAME].decode(),
    }


if __name__ == "__main__":
    for name, text in contents().items():
        with replacing(Path(name)) as scratch:
            scratch.write_text(text, newline="\n")
