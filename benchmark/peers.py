"""The parser and the encoder beside their peers, precompiled, on the emulated Pico."""

import os
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from beacon406_tools import config
from beacon406_tools.build import board_files, compiled
from emulator.pico import Pico

from .figure import Figure, NotMeasured
from .log import epochs


def _source_of(peer: str) -> Path | None:
    """The file that the variable of that name, in capitals, gives; or else the installed module's."""
    found = find_spec(peer)
    path = Path(os.environ.get(peer.upper()) or (found and found.origin) or "")
    return path if path.is_file() else None


def measure(uf2: Path) -> Iterator[Figure | NotMeasured]:
    whole = epochs()[:6]
    brief = [b"".join(line for line in each.splitlines(True) if line[3:6] in (b"RMC", b"GGA")) for each in whole]
    files = board_files("pico", config.load_profile("plb"))
    del files["main.py"]
    files["race.mpy"] = compiled(Path(__file__).parent / "on_board" / "race.py")
    peers = {peer: source for peer in ("adafruit_gps", "micropyGPS") if (source := _source_of(peer))}
    files |= {f"{peer}.mpy": compiled(source) for peer, source in peers.items()}
    files["epochs.py"] = f"WHOLE = {whole}\nBRIEF = {brief}".encode()
    pico = Pico(uf2, files)
    pico.enter_raw_repl()
    printed = pico.exec(
        f"import epochs, race\nrace.race_parsers('epoch', epochs.WHOLE, {['floor', *peers]})\n"
        f"race.race_encoders(race.race_parsers('brief', epochs.BRIEF, {list(peers.keys() & {'adafruit_gps'})}))"
    )
    if "Error" in printed:
        raise RuntimeError(printed)
    ms = {name: int(us) / 1000 for name, us, _ in map(str.split, printed.splitlines())}
    allocated = {name: int(count) for name, _, count in map(str.split, printed.splitlines())}

    def over(
        work: str, name: str, other: str, figures: dict = ms, relation: str = "", target: float = 0
    ) -> Figure | NotMeasured:
        if name not in figures:
            peer = name.partition(".")[2]
            return NotMeasured(work, f"{peer} is not installed, and {peer.upper()} does not name its file")
        detail = f"{figures[name]:g} {'ms' if figures is ms else 'B'} against {figures[other]:g}"
        return Figure(work, figures[name] / max(figures[other], 1e-3), "times", relation, target, detail)

    yield over("Epoch to fix: our time over plain Python's floor", "epoch", "epoch.floor", ms, "≤", 1.5)
    yield over("Epoch to fix: over going straight to RMC and GGA", "epoch", "epoch.floor_shortcut")
    yield over("Epoch to fix: adafruit_gps's time over ours", "epoch.adafruit_gps", "epoch", ms, "≥", 20)
    yield over("Epoch to fix: its allocation over ours", "epoch.adafruit_gps", "epoch", allocated, "≥", 15)
    yield over("Epoch to fix: micropyGPS's time over ours", "epoch.micropyGPS", "epoch")
    yield over("Epoch to fix: its allocation over ours", "epoch.micropyGPS", "epoch", allocated)
    yield over("RMC and GGA only: adafruit_gps's time over ours", "brief.adafruit_gps", "brief", ms, "≥", 4)
    yield over("Fix to frame: big-integer BCH-1's time over ours", "frame.division", "frame", ms, ">", 1)
    yield Figure("Fix to frame: allocated", allocated["frame"], "B", "<", 100)
