"""The files of a new project, filled in for one beacon."""

import json
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..config import Config
from ..config.schema import SECTIONS
from ..countries import country_name
from ..inputs.duration import format_duration
from ..testing.results import read_frame

_FILES = ("beacon.toml", "scenarios/distress.txt", "tests/test_beacon.py", ".github/workflows/beacon.yml")


def files(beacon: Config) -> dict[str, str]:
    """The text of each file, by its path in the project."""
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        undefined=StrictUndefined,
        keep_trailing_newline=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["toml"] = json.dumps
    templates.filters["time"] = format_duration
    encoder = beacon.encoder()
    message = read_frame(bytes(encoder.encode()))
    facts = beacon.settings | {
        "beacon": beacon,
        "identity": sorted(beacon.identity.items(), key=lambda field: field[0] != "protocol"),
        "country": message.country,
        "country_name": country_name(message.country) or "not allocated",
        "tracking": encoder.family == "elt_dt",
        "second_generation": beacon.settings["message"].get("generation") == 2,
        "tables": {table: _keys(table, beacon.settings[table]) for table in SECTIONS},
        "source": _source(),
    }
    return {name: templates.get_template(Path(name).name + ".jinja").render(facts) for name in _FILES}


def _keys(table: str, settings: dict[str, Any]) -> list[tuple[str, str]]:
    """Each key as it would be typed, with its meaning. The pins that this beacon has no use for are left out."""
    lines = []
    for name, key in SECTIONS[table].items():
        value = settings.get(f"{name}_ms" if key.kind == "duration" else name)
        if value is not None:
            typed = json.dumps(format_duration(value) if key.kind == "duration" else value)
            lines.append((f"{name} = {typed}", key.meaning + (f": {', '.join(key.choices)}" if key.choices else "")))
    return lines


def _source() -> str | None:
    """What pip would install this same beacon406 from, if it came from a repository. A password is left out."""
    with suppress(metadata.PackageNotFoundError, KeyError, ValueError):
        origin = json.loads(metadata.distribution("beacon406").read_text("direct_url.json") or "{}")
        url, vcs = urlsplit(origin["url"]), origin["vcs_info"]
        if url.scheme == "https":
            return f"{vcs['vcs']}+https://{url.netloc.rpartition('@')[2]}{url.path}@{vcs['commit_id']}"
    return None
