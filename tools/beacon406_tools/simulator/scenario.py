"""Scenarios: lines of `TIME INPUT VALUE` that say what happens to a beacon."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from os import PathLike
from typing import Any

from ..errors import InputError, excerpt, suggestion
from ..inputs.duration import format_duration, parse_duration_ms
from ..inputs.position import parse_position
from ..inputs.text import display_name, read_lines
from .receiver import BAUD_RATES, MODELS

MAX_DURATION_MS = 90 * 86_400_000
MAX_CHARACTERS = 5_000_000
MAX_ACTIONS = 100_000
_UNITS = "ms|msecs?|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?"
_SPACED_TIME = re.compile(rf"^(?:\s*[0-9.,]{{1,22}}\s*(?:{_UNITS})(?![a-z_])){{1,5}}", re.IGNORECASE)
_PADDING = ";," + "".join(filter(str.isspace, map(chr, range(0x3001))))  # Unicode's white space ends there
FAULTS = (
    *("stuck_transmitter", "dead_transmitter", "hang", "store", "lost_counts"),
    *("no_406_power", "no_121_power", "no_406_lock", "no_121_lock", "none"),
)


@dataclass(frozen=True)
class Action:
    time_ms: int
    name: str
    value: Any
    text: str = ""  # the value as typed
    place: str = "scenario"


def _word(*choices: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        word = text.lower().replace("-", "_")
        if word not in choices:
            raise InputError(f"{excerpt(text)} is not one of {', '.join(choices)}")
        return word

    return parse


def _contact(closed: str, opened: str) -> Callable[[str], bool]:
    """Every contact takes down and up, beside its own words."""
    word = _word(*dict.fromkeys((closed, opened, "down", "up")))
    return lambda text: word(text) in (closed, "down")


def _sky(text: str) -> Any:
    return text.lower() if text.lower() in ("none", "log") else parse_position(text)


def _number(low: float, high: float, unit: str = "") -> Callable[[str], float]:
    def parse(text: str) -> float:
        number = text.lower().removesuffix(unit).strip().replace(",", ".")
        if not re.fullmatch(r"[0-9]{1,4}(\.[0-9]{1,6})?", number) or not low <= float(number) <= high:
            raise InputError(f"{excerpt(text)} is not a number from {low} to {high}")
        return float(number)

    return parse


def _time_of_day_ms(text: str) -> int:
    match = re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9]))?", text)
    if not match:
        raise InputError(f"{excerpt(text)} is not a time of day such as 13:16 or 13:16:12")
    return ((int(match[1]) * 60 + int(match[2])) * 60 + int(match[3] or 0)) * 1000


def _hex_digits(text: str) -> str:
    digits = re.sub(r"0[xX]|\s", "", text).upper()
    if not re.fullmatch("[0-9A-F]+", digits):
        raise InputError(f"{excerpt(text)} is not hex digits")
    return digits


def _bytes(text: str) -> bytes:
    if len(digits := _hex_digits(text)) % 2:
        raise InputError(f"{excerpt(text)} has an odd number of hex digits")
    return bytes.fromhex(digits)


def _sentence(text: str) -> bytes:
    return (text.upper() if re.match(r"\$[a-z]{5},", text) else text).encode() + b"\r\n"


def _rlm(text: str) -> str:
    if text.lower() in ("own", "test"):
        return text.lower()
    if not re.fullmatch(r"(0x|[0-9a-f\s])+", text.lower()) or len(_hex_digits(text)) != 15:
        raise InputError(f"{excerpt(text)} is not own, test or a 15 Hex ID")
    return _hex_digits(text)


INPUTS: dict[str, Callable[[str], Any]] = {
    "on": _contact("down", "up"),
    "test": _contact("down", "up"),
    "off": _contact("down", "up"),
    "switch": _word("on", "ready", "test"),
    "water": _contact("wet", "dry"),
    "bracket": _contact("in", "out"),
    "g_switch": _contact("closed", "open"),
    "avionics": _contact("on", "off"),
    "ground": _contact("on", "off"),
    "external_power": _contact("on", "off"),
    "cancel": _contact("down", "up"),
    "gnss": _sky,
    "external": _sky,
    "hdop": _number(0.1, 99.99),
    "ttff": parse_duration_ms,
    "utc": _time_of_day_ms,
    "sentence": _sentence,
    "bytes": _bytes,
    "rlm": _rlm,
    "receiver": _word("normal", "silent", "garbage", "flood", "endless"),
    "model": _word(*MODELS),
    "baud": lambda text: int(_word(*BAUD_RATES)(text)),
    "boot": parse_duration_ms,
    "galileo": _word("on", "off"),
    "remembers": parse_position,
    "battery": _number(0, 30, "v"),
    "power": _word("cycle", "off", "on"),
    "fault": _word(*FAULTS),
}


def load_scenario(path: str | PathLike) -> list[Action]:
    return _parse_lines(read_lines(path, MAX_CHARACTERS), display_name(path))


def parse_scenario(text: str) -> list[Action]:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"scenario: over the limit of {MAX_CHARACTERS:,} characters")
    return _parse_lines(enumerate(text.splitlines(), 1), "scenario")


def _parse_lines(lines: Iterable[tuple[int, str]], name: str) -> list[Action]:
    """The actions in order of time; those at one time keep the order of their lines."""
    actions: list[Action] = []
    title = None
    for number, line in lines:
        line = line.partition("#")[0].strip(_PADDING)
        if not line:
            continue
        if len(actions) == MAX_ACTIONS:
            raise InputError(f"{name}:{number}: over the limit of {MAX_ACTIONS:,} actions")
        line = _SPACED_TIME.sub(lambda time: "".join(time[0].split()), line, 1)
        separator = ";" if re.match(r"[^\s;]+\s*;", line) else "," if re.match(r"[^\s,]+,\s*[^\s0-9]", line) else None
        words = [word.strip().strip('"') for word in line.split(separator, 2)]
        if not actions and _is_title(words):
            title = title or f"{name}:{number}: {excerpt(line)}"
            continue
        try:
            actions.append(_action(words, f"{name}:{number}"))
        except InputError as error:
            hint = "" if actions else " (a title needs a # before it)"
            raise InputError(f"{name}:{number}: {error}{hint}") from None
    if title and not actions:
        raise InputError(f"{title} is not TIME INPUT VALUE, as in: 1s on down")
    return sorted(actions, key=lambda action: action.time_ms)


def _is_title(words: list[str]) -> bool:
    """Prose, rather than a line with one slip in its time, its input or its value."""
    first, name, value = (*words, "", "")[:3]
    if re.fullmatch(r"[-+]?[0-9.,]+[a-z][a-z0-9.,]*|[0-9]+(:[0-9.,]+){1,2}", first.lower()):
        return False
    if first[:1].isdigit():
        return _input_name(name) not in INPUTS and not any(_takes(each, value) for each in INPUTS)
    return not (_takes(name, value) or _takes(first, f"{name} {value}".strip()))


def _takes(name: str, value: str) -> bool:
    if not value or _input_name(name) not in INPUTS:
        return False
    try:
        INPUTS[_input_name(name)](value)
    except InputError:
        return False
    return True


def _input_name(word: str) -> str:
    return word.lower().replace("-", "_")


def _action(words: list[str], place: str) -> Action:
    time_ms = parse_duration_ms(words[0])
    if time_ms > MAX_DURATION_MS:
        raise InputError(f"{words[0]} is past the limit of {format_duration(MAX_DURATION_MS)}")
    if len(words) > 1 and _input_name(words[1]) not in INPUTS:
        raise InputError(f"{excerpt(words[1])} is not an input; {suggestion(words[1][:60], list(INPUTS))}")
    if len(words) < 3:
        raise InputError("a line is TIME INPUT VALUE, as in: 1s on down")
    name = _input_name(words[1])
    try:
        return Action(time_ms, name, INPUTS[name](words[2]), words[2], place)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
