"""Which files on a board are ours to replace."""

from collections.abc import Callable, Mapping
from itertools import count

from beacon406 import settings

from ..errors import InputError

PACKAGES = ("beacon406", "beacon406_boards")


class TooFullError(InputError):
    """The files will not fit, and nothing has been changed."""


def pins_of(files: Mapping[str, bytes]) -> dict:
    return (settings.load(files[settings.FILE_NAME]) or {}).get("pins", {})


def is_ours(program: bytes) -> bool:
    """Whether a start-up file is one that flashing put there: those import the board package."""
    return b"beacon406_boards" in program


def spare_name(name: str, exists: Callable[[str], bool]) -> str:
    """A free name under which to keep someone else's start-up file."""
    return next(spare for number in count() if not exists(spare := f"{name}.bak{number or ''}"))
