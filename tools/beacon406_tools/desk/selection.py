"""Which modules a configuration's build holds."""

import re
from collections.abc import Collection, Iterable
from pathlib import Path

from ..config import Config
from .sources import name_of, reachable

_SECOND_GENERATION = re.compile(r"\.(sgb|second_generation|chip_modulator|chip_program)\b")


def shipped(sources: Collection[Path], start_up: Iterable[Path], config: Config, lean: bool) -> set[Path]:
    """All but the other generation's; if `lean`, only those that the start-up files can come to load."""
    first_generation = config.settings["message"].get("generation") != 2
    unwanted = {source for source in sources if first_generation and _SECOND_GENERATION.search(name_of(source))}
    return (reachable(start_up, unwanted) & set(sources) if lean else set(sources)) - unwanted
