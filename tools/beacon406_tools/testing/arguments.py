"""What a test may give as a beacon, a scenario or a time."""

import os
import re
from typing import Any

from .. import config
from ..config import Config
from ..errors import InputError, excerpt
from ..inputs.duration import format_duration, parse_duration_ms
from ..inputs.text import display_name
from ..inputs.toml import read_toml
from ..simulator import Action, load_scenario, parse_scenario
from ..simulator.scenario import MAX_DURATION_MS

Beacon = str | os.PathLike | Config
Scenario = str | os.PathLike
Duration = str | float  # such as "2m", or seconds


def configure(beacon: Beacon, **tables: Any) -> Config:
    """The configuration that `run` would use. It knows its `hex_id`, and its `settings` as the board gets them."""
    if isinstance(beacon, Config):
        if tables:
            raise InputError(f"{', '.join(tables)}: a loaded configuration takes no changes; give its path or profile")
        return beacon
    if not isinstance(beacon, str | os.PathLike):
        raise InputError(f"beacon is {excerpt(beacon)}, but must be a profile's name or a configuration's path")
    if isinstance(beacon, str) and (beacon in config.PROFILES or not _is_path(beacon)):
        return config.resolve({"profile": beacon, **tables}, beacon[:60])
    loaded = config.load(beacon)
    if not tables:
        return loaded
    document = read_toml(beacon, ("profile",))
    for name, table in tables.items():
        another_coding = name == "identity" and isinstance(table, dict) and table.keys() & {"hex_id", "protocol"}
        document[name] = document.get(name, {}) | table if isinstance(table, dict) and not another_coding else table
    return config.resolve(document, display_name(beacon))


def actions_of(scenario: Scenario) -> list[Action]:
    if not isinstance(scenario, str | os.PathLike):
        raise InputError(f"scenario is {excerpt(scenario)}, but must be text or a path")
    if not isinstance(scenario, str) or _is_path(scenario):
        return load_scenario(scenario)
    return parse_scenario(scenario.removeprefix("\ufeff"))


def milliseconds(duration: Duration) -> int:
    try:
        ms = parse_duration_ms(f"{duration:.3f}" if isinstance(duration, float) else str(duration))
    except InputError as error:
        raise InputError(f"duration: {error}") from None
    if not 0 < ms <= MAX_DURATION_MS:
        raise InputError(f"duration is {duration}, but must be above 0 and at most {format_duration(MAX_DURATION_MS)}")
    return ms


def _is_path(text: str) -> bool:
    """A file, or what was surely meant for one, so that a missing file is reported as that."""
    if "\n" in text or "\0" in text or len(text) > 4096:
        return False
    return os.path.isfile(text) or bool(re.fullmatch(r"[^#]*\.(toml|txt)|[^\s#]*[/\\]\S*", text, re.IGNORECASE))
