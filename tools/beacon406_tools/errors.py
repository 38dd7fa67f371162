"""The one error that the command line shows without a traceback."""

import errno

_NO_ROOM = {
    errno.ENOSPC: "the disk is full; make room, or write to another",
    getattr(errno, "EDQUOT", -1): "your share of the disk is used up; make room, or write to another",
    errno.EFBIG: "the file would be larger than this disk or this account allows; write less, or to another disk",
}


class InputError(ValueError):
    """Bad input: exit 2. The message names the file, the place and the cause, and what would do."""


def is_lack_of_room(error: OSError) -> bool:
    return error.errno in _NO_ROOM


def in_words(error: OSError, name: object = None) -> str:
    """The system's error as a message, with no number in it."""
    cause = _NO_ROOM.get(error.errno) or error.strerror or str(error)
    name = name or error.filename
    return f"{name}: {cause}" if name else f"cannot write the output: {cause}" if is_lack_of_room(error) else cause


def suggestion(word: str, choices: "list[str] | tuple[str, ...]") -> str:
    """The end of a message about an unknown word: the nearest choice, or else all of them."""
    from difflib import get_close_matches

    parts = word.lower().replace("-", "_").split("_")  # serial_number means serial, though beacon_number is more alike
    nearest = get_close_matches(word.lower(), choices, 1, 0.8) or [part for part in parts if part in choices]
    nearest = nearest or get_close_matches(word.lower(), choices, n=1)
    return f"did you mean {nearest[0]}?" if nearest else f"choose from {', '.join(choices)}"


def excerpt(value: object) -> str:
    """A user's value, quoted and short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
