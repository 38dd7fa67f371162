"""Which modules a configuration's build holds."""

from collections.abc import Iterable
from pathlib import Path

from ..config import Config
from .sources import BOARDS, CORE, reachable


def shipped(sources: Iterable[Path], start_up: Iterable[Path], config: Config, lean: bool) -> set[Path]:
    """All but the other generation's; if `lean`, only those that the start-up files can come to load."""
    unwanted = set()
    if config.settings["message"].get("generation") != 2:
        unwanted |= {*CORE.glob("sgb/**/*.py"), *BOARDS.glob("*/chip_*.py")}
    if not lean:
        return set(sources) - unwanted
    return reachable(start_up, unwanted) & set(sources)
