import sys

import pytest
from rich import box
from rich.console import Console
from rich.table import Table

from emulator import images

from . import host, peers, running
from .log import LOG

ON_PICO = {"peers": peers.measure, "heap": running.heap, "awake": running.awake, "edges": running.edges}
ON_HOST = {"growth": host.growth, "speed": host.speed}


def main(parts: list[str]) -> None:
    if unknown := set(parts) - {*ON_PICO, *ON_HOST}:
        sys.exit(f"no part {', '.join(unknown)}; choose from {', '.join([*ON_PICO, *ON_HOST])}")
    table = Table("Work", "Measured", "Target", "", "From", box=box.SIMPLE_HEAD, title=f"beacon406 on {LOG.name}")
    table.caption = "Figures for the Pico are an emulator's, in simulated time."
    for part in parts or [*ON_PICO, *ON_HOST]:
        print(f"measuring {part}", file=sys.stderr)
        try:
            figures = list(ON_HOST[part]() if part in ON_HOST else ON_PICO[part](images.find(images.MICROPYTHON)))
        except (pytest.skip.Exception, pytest.fail.Exception) as reason:
            table.add_row(part, "not measured", "", "", str(reason))
            continue
        for figure in figures:
            value = f"{figure.value:,.0f}" if figure.value >= 100 else f"{figure.value:.3g}"
            target = f"{figure.relation} {figure.target:,}"
            table.add_row(
                figure.work, f"{value} {figure.unit}", target, "met" if figure.met else "MISSED", figure.detail
            )
    Console(width=None if sys.stdout.isatty() else 120).print(table)


main(sys.argv[1:])
