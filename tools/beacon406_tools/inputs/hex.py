"""Frames and Hex IDs as people paste them: in any case and grouping, as bits, or inside an alert, a label or a list."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from os.path import isfile

from beacon406.sgb.decoder import is_second_generation

from ..errors import InputError, excerpt
from .text import display_name, read_lines

LENGTHS = (15, 22, 28, 30, 36, 23, 51, 63)
MAX_BYTES = 20_000_000
_BIT_COUNTS = (60, 88, 112, 120, 144, 92, 202, 204, 250, 252)
_SYNCS = ("FFFE2F", "FFFED0")
_WORD = re.compile(r"[^\s,;:\"'\ufeff-]+")
_HEX = re.compile(r"(?:0[xX])?([0-9A-Fa-f]+)")
_BITS = re.compile(r"(?:0[bB])?([01]+)")
# In prose: groups of digits that one character parts, and that are no part of a word or of a decimal number.
_GROUP = r"(?:0[xX])?[0-9A-Fa-f]++(?![^\W_]|\.[0-9])"
_RUN = re.compile(rf"(?<![^\W_])(?<![0-9]\.){_GROUP}(?:(?:[ :_-]|, ?(?=0[xX]..\b)){_GROUP})*+")
_WHEN = re.compile(  # dates and times are made of hex digits too
    r"(?<![\w:-])(?:[0-9]{4}-[01][0-9]-[0-3][0-9]T?|[0-3]?[0-9][ -](?:DEC|FEB)[ -][0-9]{2,4})(?![A-F-])"
    r"|(?<![0-9A-F]:)(?<![0-9A-F])[0-2]?[0-9]:[0-5][0-9]:[0-5][0-9](?!:?[0-9A-F])",
    re.IGNORECASE,
)
_LABEL = re.compile(r"(?<![a-z])(?:(?:15|23)[ -]?)?(?:hex[ _-]?(?:id|code)|uin|beacon[ _]id)(?![a-z])", re.IGNORECASE)
_AFTER_LABEL = re.compile(r"\W{0,9}((?:(?=[a-z]{0,4}[0-9]|[a-f]{2,5}\b)[0-9a-z]{2,23}\b[ -]?){1,8})", re.IGNORECASE)
# A label prints the ID in fives, and may follow it with a checksum of five more.
_IN_FIVES = re.compile(
    r"\W{0,40}" + r"[ .-]{1,3}".join(["([0-9A-F]{5})"] * 3) + r"(?:[ -][0-9A-F]{5})?\b(?![ .-][0-9A-F]{3,5}\b)",
    re.IGNORECASE,
)
_DASHES = dict.fromkeys([*range(0x2010, 0x2016), 0x2212], "-")
_DRESSING = re.compile(r"(?<![\w.+-])[\w.+-]{1,80}@[\w.-]+|(?<=[0-9A-F]{15})h\b")  # mail's addresses; h for hex
_ONE_SLIP = re.compile(r"[\s0-9A-Fa-fx-]*(?:(?<=[0-9A-Fa-f])|(?=.[0-9A-Fa-f]))([G-WYZg-wyz])[\s0-9A-Fa-fx-]*")
_MAY_MATTER = re.compile(r"[0-9]|[a-f]{15}|hex|uin|beacon", re.IGNORECASE)
_FIGURES = re.compile(r"\s*[0-9]{1,8}(?:[ -]+[0-9]{1,8})+\s*")
_DIGITS = re.compile(r"[0-9A-F ]{4,300}", re.IGNORECASE)
_OPENING = re.compile(r"(?<![0-9A-F])(?:FF ?FE ?(?:2F|D0)[0-9A-F ]{0,60}|(?<![01] )[01][01 ]{23,300}+)$", re.IGNORECASE)
_LONG_WORD = re.compile(r"(?<![^\W_])(?:0[xX])?([0-9A-Za-z]{12,}+)")


def parse_messages(text: str) -> list[str]:
    """The frames and IDs in one line, as upper-case hex. There must be one."""
    return _find(text) or _bare(text)


def parse_arguments(arguments: list[str]) -> list[str]:
    """Each argument is read by itself, unless the shell has split one message at its spaces. One may name a file."""
    try:
        return [message for argument in arguments for message in _argument(argument)]
    except InputError as error:
        if not any(map(isfile, arguments)):
            try:
                return parse_messages(" ".join(arguments))
            except InputError:
                pass
        raise error from None


def read_messages(path: str) -> Iterator[str]:
    """Stream a file's messages. A line with a slip costs no other: its error is raised at the end."""
    return _in_lines(read_lines(path, MAX_BYTES), display_name(path))


def _argument(text: str) -> Iterable[str]:
    if "\n" in text.strip():
        return _in_lines(enumerate(text.splitlines(), 1), "the text")
    return read_messages(text) if not _HEX.fullmatch(text) and isfile(text) else parse_messages(text)


def _in_lines(lines: Iterable[tuple[int, str]], name: str) -> Iterator[str]:
    found, bad_lines, first_error, label, doubt = False, 0, None, "", None
    for number, line in _unwrapped(lines):
        if not _MAY_MATTER.search(line) or line.lstrip().startswith("#"):
            continue
        try:
            # After a message, # opens a comment; before one it is part of a label, as in "Unit #3".
            messages = _find(line.partition("#")[0]) or ("#" in line and _find(line)) or (label and _find(label + line))
        except InputError as cause:
            if not label and _FIGURES.fullmatch(line) and re.search("[2-9]", line):  # a telephone number, most likely
                doubt = doubt or f"{name}:{number}: {cause}"
                continue
            first_error, bad_lines, label = first_error or f"{name}:{number}: {cause}", bad_lines + 1, ""
            continue
        found, label = found or bool(messages), "UIN " * bool(_LABEL.fullmatch(line.strip(" \t:")))
        yield from messages or ()
    if first_error:
        raise InputError(first_error + f" (the first of {bad_lines} bad lines)" * (bad_lines > 1))
    if not found:
        raise InputError(
            doubt or f"{name}: holds no frame or Hex ID; a frame has 28 or 36 hex digits, and an ID has 15"
        )


def _unwrapped(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """A frame with its sync, or a string of bits, that runs on into the next lines is put on its first."""
    held: list[tuple[int, str]] = []
    digits = ""
    for number, line in lines:
        more = line.strip().replace(" ", "")
        if (
            held
            and _DIGITS.fullmatch(line.strip())
            and len(held) < 8
            and (len(more) not in LENGTHS or not (digits + more).strip("01"))
        ):
            held, digits = [*held, (number, line)], digits + more
            if _is_whole(digits):
                yield held[0][0], held[0][1].rstrip() + "".join(rest.strip() for _, rest in held[1:])
                held = []
            continue
        yield from held
        opening = _OPENING.search(line.rstrip()) if len(line) < 400 else None
        digits = opening[0].replace(" ", "") if opening else ""
        held = [(number, line)] if digits and not _is_whole(digits) and len(digits) not in LENGTHS else []
        if not held:
            yield number, line
    yield from held


def _is_whole(digits: str) -> bool:
    """After the sync, the format flag tells the length."""
    bits = f"{int(digits, 16):0{4 * len(digits)}b}" if digits.strip("01") else digits
    if len(bits) > 24 and f"{int(bits[:24], 2):X}" in _SYNCS:
        return len(bits) == (144 if bits[24] == "1" else 112)
    return len(bits) in _BIT_COUNTS


def _find(line: str) -> list[str]:
    """Words alone give nothing, but what looks like a message with a slip in it is refused."""
    text = line if line.isascii() else line.translate(_DASHES)
    text = _WHEN.sub("|", _DRESSING.sub("", text) if "@" in text or "h" in text else text)
    words = _WORD.findall(text)
    if words and all(_HEX.fullmatch(word) or _BITS.fullmatch(word) for word in words):
        lengths = [len(word) for word in words]
        if max(lengths) < 15 and not _is_mixed(text) and (len(set(lengths[:-1])) > 1 or sum(lengths) < 15):
            return []  # a row of numbers
        try:
            return _bare(text)
        except InputError:
            # A list's numbering may stand beside whole messages, but a part of a message may not.
            if not all(len(word) in LENGTHS or len(word) < 12 for word in words) or max(lengths) < 15:
                raise
    elif (slip := _ONE_SLIP.fullmatch(text[:200])) and len(re.findall("[0-9A-Fa-f]", slip[0])) >= 12:
        raise _not_hex(line, slip[1])
    messages = []
    for place, part in enumerate(_LABEL.split(text)):
        found = [each for run in _RUN.finditer(part) for each in _in_run(run[0], place > 0 and run.start() < 9)]
        if place and not found and (fives := _IN_FIVES.match(part)):
            found = ["".join(fives.groups()).upper()]
        if place and not found and (typed := _AFTER_LABEL.match(part)) and len(typed[1]) >= 10:
            _bare(typed[1])
        messages += found
    for word in _LONG_WORD.findall(text):
        slips = re.findall("[^0-9A-Fa-f]", word)
        near = min(abs(len(word) - length) for length in LENGTHS) <= 2 and (slips or len(word) not in LENGTHS)
        if near and _is_mixed(word) and len(slips) <= 1 and not any(word.upper() in each for each in messages):
            _bare(word)
    return messages


def _is_mixed(digits: str) -> bool:
    """Letters alone are words, and figures alone are telephone and serial numbers."""
    return bool(re.search("[0-9]", digits) and re.search("[A-Fa-f]", digits))


def _in_run(run: str, labelled: bool) -> Iterator[str]:
    """A run may take in a neighbouring number or word, so groups are joined only where they are of one width."""
    groups = [digits.upper() for digits in _HEX.findall(run)]
    whole = "".join(groups)
    if len(whole) < 15:
        return
    if bits := _from_bits(groups) or _from_bits([max(groups, key=len)]):
        yield bits
    elif len(whole) in (28, 36, 63) and whole.startswith(_SYNCS):
        yield whole
    else:
        stretches = [list(stretch) for _, stretch in groupby(groups, len)]
        for stretch, following in zip(stretches, [*stretches[1:], [""]], strict=True):
            joined, rest = "".join(stretch), following[0] * (len(following[0]) < len(stretch[0]))
            choices = stretch if len(stretch[0]) >= 15 else [joined if len(joined) in LENGTHS else joined + rest]
            if joined.startswith(_SYNCS) and len(joined + rest) in (28, 36) and len(stretch[0]) < 15:
                choices = [joined + rest]
            yield from (_checked(each) for each in choices if len(each) in LENGTHS and (labelled or _is_mixed(each)))


def _from_bits(groups: list[str]) -> str | None:
    bits = "".join(groups).upper().removeprefix("0B")
    if len(bits) not in _BIT_COUNTS or bits.strip("01"):
        return None
    return f"{int(bits, 2):0{-(-len(bits) // 4)}X}"


def _bare(text: str) -> list[str]:
    """Nothing but digits. Their groups are joined, unless each is whole by itself."""
    groups = []
    for word in _WORD.findall(text):
        if not (match := _HEX.fullmatch(word)):
            raise _not_hex(text, re.sub("^0[xX]|[0-9A-Fa-f]", "", word)[:1] or "x")
        groups.append(match[1].upper())
    joined, lengths = "".join(groups), {len(group) for group in groups}
    if bits := _from_bits(groups):
        return [bits]
    if len(joined) == 64 and joined[0] == "0" and joined.strip("01"):  # a second-generation frame in whole bytes
        return [joined]
    if len(joined) > 63 and not joined.strip("01") and not lengths <= set(LENGTHS):
        raise InputError(
            f"{excerpt(joined)} has {len(joined)} bits, but a frame has 112 or 144 (88 or 120 without its sync), "
            "or 250 in the second generation"
        )
    # A message with no sync is not lengthened by a number before it, nor one with its sync by any.
    apart = lengths & {15, 23, 36, 51, 63} or (len(groups) > 1 and len(groups[-1]) in LENGTHS and joined[:3] != "FFF")
    return [_checked(each) for each in (groups if apart or (groups and lengths <= set(LENGTHS)) else [joined])]


def _checked(digits: str) -> str:
    if len(digits) not in LENGTHS:
        raise InputError(
            f"{excerpt(digits)} has {len(digits)} hex digits, but a frame has 28 or 36 (22 or 30 without its sync) "
            "and an ID has 15; in the second generation they have 63 (51 without the BCH field) and 23"
        )
    if len(digits) in (22, 23, 30) and digits.startswith(_SYNCS):
        raise InputError(f"{excerpt(digits)} starts with the sync, so it needs 28 or 36 digits, not {len(digits)}")
    if len(digits) == 23 and not is_second_generation(digits[:15]):
        raise InputError(f"{excerpt(digits)} has 23 digits but is no Hex ID, whose bits 1 and 12-14 are 1 and 101")
    return digits


def _not_hex(text: str, wrong: str) -> InputError:
    return InputError(f"{excerpt(text.strip())} is not hex: it has {wrong!r}; hex digits are 0-9 and A-F")
