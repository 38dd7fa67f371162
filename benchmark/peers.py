"""The parser and the encoder beside their peers, precompiled, on the emulated Pico."""

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from beacon406_tools import config
from beacon406_tools.build import board_files, compiled
from emulator.pico import Pico

from .figure import Figure
from .log import epochs


def measure(uf2: Path) -> Iterator[Figure]:
    whole = epochs()[:6]
    brief = [b"".join(line for line in each.splitlines(True) if line[3:6] in (b"RMC", b"GGA")) for each in whole]
    files = board_files("pico", config.load_profile("plb"))
    del files["main.py"]
    files["race.mpy"] = compiled(Path(__file__).parent / "on_board" / "race.py")
    files["adafruit_gps.mpy"] = compiled(Path(find_spec("adafruit_gps").origin))
    files["epochs.py"] = f"WHOLE = {whole}\nBRIEF = {brief}".encode()
    pico = Pico(uf2, files)
    pico.enter_raw_repl()
    printed = pico.exec(
        "import epochs, race\nrace.race_parsers('epoch', epochs.WHOLE)\n"
        "race.race_encoders(race.race_parsers('brief', epochs.BRIEF))"
    )
    if "Error" in printed:
        raise RuntimeError(printed)
    ms = {name: int(us) / 1000 for name, us, _ in map(str.split, printed.splitlines())}
    allocated = {name: int(count) for name, _, count in map(str.split, printed.splitlines())}

    def times(work: str, name: str, figures: dict, unit: str, relation: str, target: float) -> Figure:
        ours, theirs = figures[name], figures[name + "_peer"]
        return Figure(work, theirs / ours, "times", relation, target, f"{ours:g} {unit} against {theirs:g}")

    yield times("Epoch to fix: speed over adafruit_gps", "epoch", ms, "ms", "≥", 20)
    yield times("Epoch to fix: its allocation over ours", "epoch", allocated, "B", "≥", 15)
    yield times("RMC and GGA only: speed over adafruit_gps", "brief", ms, "ms", "≥", 4)
    yield times("Fix to frame: speed over big-integer BCH-1", "frame", ms, "ms", ">", 1)
    yield Figure("Fix to frame: allocated", allocated["frame"], "B", "<", 100)
