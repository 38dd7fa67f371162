"""Frames and 15 Hex IDs as people paste them: any case, with spaces or 0x, several to a line."""

import re
from collections.abc import Iterator

from ..errors import InputError, excerpt
from .text import display_name, read_lines

LENGTHS = (15, 22, 28, 30, 36)
_SYNCS = ("FFFE2F", "FFFED0")
_WORD = re.compile(r"[^\s,;:\"'\ufeff-]+")
_HEX = re.compile(r"(?:0[xX])?([0-9A-Fa-f]+)")


def parse_messages(text: str) -> list[str]:
    """The frames and IDs in one line, in upper case. Groups of digits are joined unless each is whole by itself."""
    groups = []
    for word in _WORD.findall(text):
        match = _HEX.fullmatch(word)
        if not match:
            wrong = re.sub("^0[xX]|[0-9A-Fa-f]", "", word)[:1] or "x"
            raise InputError(f"{excerpt(text.strip())} is not hex: it has {wrong!r}; hex digits are 0-9 and A-F")
        groups.append(match[1].upper())
    lengths = {len(group) for group in groups}
    messages = groups if 15 in lengths or 36 in lengths or (groups and lengths <= set(LENGTHS)) else ["".join(groups)]
    for digits in messages:
        if len(digits) not in LENGTHS:
            hint = "; second-generation IDs are not read" if len(digits) == 23 else ""
            raise InputError(
                f"{excerpt(digits)} has {len(digits)} hex digits, but a frame has 28 or 36 "
                f"(22 or 30 without its sync) and an ID has 15{hint}"
            )
        if len(digits) in (22, 30) and digits.startswith(_SYNCS):
            raise InputError(f"{excerpt(digits)} starts with the sync, so it needs 28 or 36 digits, not {len(digits)}")
    return messages


def parse_arguments(arguments: list[str]) -> list[str]:
    """Each argument is read by itself, unless the shell has split one message at its spaces."""
    try:
        return [message for argument in arguments for message in parse_messages(argument)]
    except InputError as error:
        try:
            return parse_messages(" ".join(arguments))
        except InputError:
            raise error from None


def read_messages(path: str) -> Iterator[str]:
    """Stream a file's messages. A bad line costs no other: its error is raised at the end.

    Blank lines and `#` comments are skipped, and so are titles above the first message.
    """
    started, bad_lines = False, 0
    first_error = first_title = None
    for number, line in read_lines(path):
        text = line.partition("#")[0].strip()
        if not _WORD.search(text):
            continue
        try:
            yield from parse_messages(text)
            started = True
        except InputError as cause:
            error = f"{display_name(path)}:{number}: {cause}"
            if started or not _is_title(text):
                first_error, bad_lines = first_error or error, bad_lines + 1
            first_title = first_title or error
    if first_error:
        raise InputError(first_error + f" (the first of {bad_lines} bad lines)" * (bad_lines > 1))
    if not started:
        raise InputError(first_title or f"{display_name(path)}: no frame or ID; give one a line, or as arguments")


def _is_title(text: str) -> bool:
    """Words, rather than a message with a slip in it."""
    digits = len(re.findall("[0-9A-Fa-f]", text))
    others = len(re.findall(r"[^\W0-9A-Fa-fxX]", text))
    return not re.search("[0-9A-Fa-f]{15}", text) and (others > 3 or (digits < 10 and not _HEX.fullmatch(text)))
