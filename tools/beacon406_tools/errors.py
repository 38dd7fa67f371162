"""The one error that the command line shows without a traceback."""


class InputError(ValueError):
    """Bad input: exit 2. The message names the file, the place and the cause, and what would do."""


def suggestion(word: str, choices: "list[str] | tuple[str, ...]") -> str:
    """The end of a message about an unknown word: the nearest choice, or else all of them."""
    from difflib import get_close_matches

    nearest = get_close_matches(word.lower(), choices, n=1)
    return f"did you mean {nearest[0]}?" if nearest else f"choose from {', '.join(choices)}"


def excerpt(value: object) -> str:
    """A user's value, quoted and short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
