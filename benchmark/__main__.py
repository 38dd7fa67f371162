import os
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module

from rich import box
from rich.console import Console
from rich.table import Table

from emulator import images

from .figure import Figure, NotMeasured
from .log import LOG

# Each part is MODULE.FUNCTION, which yields its figures. Those on the Pico are given the MicroPython image.
ON_PICO = {
    "peers": "peers.measure",
    "heap": "running.heap",
    "frozen": "running.frozen",
    "awake": "running.awake",
    "edges": "running.edges",
    "chips": "second_generation.measure",
}
ON_HOST = {
    "growth": "host.growth",
    "speed": "host.speed",
    "signals": "signals.measure",
    "testing": "testing.cost",
    "files": "files.measure",
}
PARTS = ON_PICO | ON_HOST


def measure(part: str) -> list[Figure | NotMeasured]:
    print(f"measuring {part}", file=sys.stderr)
    module, _, name = PARTS[part].partition(".")
    function = getattr(import_module(f"benchmark.{module}"), name)
    if part in ON_HOST:
        return list(function())
    try:
        uf2 = images.find(images.MICROPYTHON)
    except (images.NotDownloadedError, ValueError) as reason:
        return [NotMeasured(part, str(reason))]
    return list(function(uf2))


def main(parts: list[str]) -> None:
    if unknown := set(parts) - PARTS.keys():
        sys.exit(f"no part {', '.join(unknown)}; choose from {', '.join(PARTS)}")
    emulated, timed = ([part for part in parts or PARTS if part in kind] for kind in (ON_PICO, ON_HOST))
    # Simulated time does not depend on what else runs. The host's own does, so its parts run alone.
    with ProcessPoolExecutor(int(os.environ.get("JOBS", 0)) or None) as pool:
        results = list(pool.map(measure, emulated))
    results += map(measure, timed)
    table = Table("Work", "Measured", "Target", "", "From", box=box.SIMPLE_HEAD, title=f"beacon406 on {LOG.name}")
    table.caption = "Figures for the Pico are an emulator's, in simulated time."
    for figures in results:
        for figure in figures:
            table.add_row(*figure.row())
    Console(width=None if sys.stdout.isatty() else 140).print(table)


if __name__ == "__main__":
    main(sys.argv[1:])
