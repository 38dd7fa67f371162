"""A board's configuration file: JSON, whose first line holds a format version and a check on the second."""

import json

from .checksum import checksum

FILE_NAME = "beacon406.json"
_HEAD = '{"format": 1, "check": "%s", "settings":'


def dump(settings: dict) -> str:
    body = json.dumps(settings, separators=(",", ":"))
    return "%s\n%s\n}\n" % (_HEAD % checksum(body.encode()).decode(), body)


def load(text: str | bytes | None) -> dict | None:
    """The settings, or None if they are missing, damaged or from a later release."""
    lines = (text.encode() if isinstance(text, str) else text or b"").split(b"\n")
    if len(lines) < 2:
        return None
    body = lines[1].strip()
    if lines[0].strip() != (_HEAD % checksum(body).decode()).encode():
        return None
    return json.loads(body.decode())
