"""What the second generation costs on the emulated Pico."""

from collections.abc import Iterator
from pathlib import Path

from beacon406_tools import config
from beacon406_tools.build import board_files, compiled
from emulator.pico import Pico

from .figure import Figure
from .running import heap_kb


def measure(uf2: Path) -> Iterator[Figure]:
    chosen = config.load_profile("sgb-plb")
    files = board_files("pico", chosen)
    del files["main.py"]
    files["chips.mpy"] = compiled(Path(__file__).parent / "on_board" / "chips.py")
    pico = Pico(uf2, files)
    pico.enter_raw_repl()
    printed = pico.exec(f"import chips\nchips.fix_to_chips({chosen.hex_id!r})")
    if "Error" in printed:
        raise RuntimeError(printed)
    spent_us, allocated = map(max, zip(*(map(int, line.split()) for line in printed.splitlines()), strict=True))
    yield Figure("Fix to chips", spent_us / 1000, "ms", "≤", 100, "the slower of the two codes")
    yield Figure("Fix to chips: allocated", allocated, "B", "≤", 0)
    first, second = heap_kb(uf2, profile="plb"), heap_kb(uf2, profile="sgb-plb")
    yield Figure("Heap of sgb-plb above plb", second - first, "kB", "≤", 25, f"{second:.1f} kB against {first:.1f}")
