"""Which files on a board are ours to replace."""

from collections.abc import Callable
from itertools import count

PACKAGES = ("beacon406", "beacon406_boards")


def is_ours(program: bytes) -> bool:
    """Whether a start-up file is one that flashing put there: those import the board package."""
    return b"beacon406_boards" in program


def spare_name(name: str, exists: Callable[[str], bool]) -> str:
    """A free name under which to keep someone else's start-up file."""
    return next(spare for number in count() if not exists(spare := f"{name}.bak{number or ''}"))
