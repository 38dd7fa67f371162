"""The laboratory report: one self-contained HTML page that prints well."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from beacon406 import __version__
from beacon406.message.decoder import decode
from beacon406.position import MAS_PER_DEGREE

from ..countries import country_name
from ..measure.burst import Burst
from ..measure.checks import Check, passed, tally
from ..measure.logic import Line, Trace
from ..measure.schedule import Events, intervals
from ..output import replacing
from . import plots

_LISTED_BURSTS = 24


def write_report(
    path: str | Path,
    title: str,
    checks: Sequence[Check],
    bursts: Sequence[Burst],
    traces: Mapping[str, Trace | Line] | None = None,
    *,
    facts: Mapping[str, str] | None = None,
    events: Events | None = None,
) -> None:
    """`traces` may hold GNSS_POWER, HOMER_ENABLE, STROBE and TX_ENABLE for the timeline.

    `facts` are extra lines for the heading. `events` are those that the bursts were judged with.
    """
    whole = [burst for burst in bursts if not burst.cut]
    shown = _specimen(whole)
    message = decode(shown.frame) if shown and shown.frame else None
    heading = dict(facts or {})
    if message and message.hex_id:
        heading["15 Hex ID"] = message.hex_id
        heading["Protocol"] = message.title or ""
        heading["Country"] = f"{message.country:03d} {country_name(message.country) or '(not allocated)'}"
    heading["Bursts"] = f"{len(whole):,}"
    position = message and message.position
    degrees = position and [angle / MAS_PER_DEGREE for angle in (position.latitude_mas, position.longitude_mas)]
    gaps = intervals(whole, events)
    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined)
    page = templates.get_template("page.html").render(
        title=title,
        version=__version__,
        facts=heading,
        passed=passed(checks),
        tally=tally(checks),
        groups=[(group, list(rows)) for group, rows in groupby(checks, lambda check: check.group)],
        burst=shown,
        message=message,
        degrees=degrees,
        listed=whole[:_LISTED_BURSTS],
        count=len(whole),
        waveform=shown and plots.waveform(shown),
        intervals=gaps and plots.intervals(gaps),
        timeline=plots.timeline(whole, traces or {}, events.end_s if events else None),
    )
    with replacing(path) as scratch:
        scratch.write_text(page, encoding="utf-8", errors="replace")


def _specimen(bursts: Sequence[Burst]) -> Burst | None:
    """The burst to draw: a sound distress burst, with a position if one has it."""
    decoded = [burst for burst in bursts[:200] if burst.frame]
    return max(
        decoded,
        key=lambda burst: (not burst.self_test, bool(burst.frame and decode(burst.frame).position)),
        default=None,
    )
