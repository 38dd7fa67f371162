"""The laboratory report: one self-contained HTML page that prints well."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import groupby
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from beacon406 import __version__
from beacon406.message.decoder import Reading, decode
from beacon406.position import MAS_PER_DEGREE
from beacon406.sgb import decoder as sgb_decoder

from ..countries import country_name
from ..measure.burst import Burst
from ..measure.checks import NOT_MEASURED, Check, failures, passed, tally
from ..measure.logic import Line, Trace
from ..measure.schedule import Events, intervals
from ..output import replacing
from ..sgb import schedule as sgb_schedule
from ..sgb.burst import ChipBurst
from . import plots
from .unmeasured import what_would_measure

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
    message = shown and _decoded(shown)
    heading = dict(facts or {})
    if message and message.hex_id:
        heading[f"{len(message.hex_id)} Hex ID"] = message.hex_id
        heading["Protocol"] = message.title or ""
        heading["Country"] = f"{message.country:03d} {country_name(message.country) or '(not allocated)'}"
    heading["Bursts"] = f"{len(whole):,}"
    position = message and message.position
    degrees = position and [angle / MAS_PER_DEGREE for angle in (position.latitude_mas, position.longitude_mas)]
    spread = [burst for burst in whole if isinstance(burst, ChipBurst)]
    gaps = intervals([burst for burst in whole if burst.generation == 1], events)
    gaps += sgb_schedule.intervals(spread, events or Events())
    unmeasured = [check for check in checks if check.verdict == NOT_MEASURED]
    measured = [check for check in checks if check.verdict != NOT_MEASURED]
    second = any(check.clause.startswith("T.018") for check in checks)
    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined)
    page = templates.get_template("page.html").render(
        title=title,
        version=__version__,
        facts=heading,
        passed=passed(checks),
        tally=tally(checks),
        standard="C/S T.018" if second else "C/S T.001 Issue 4 Rev. 12",
        failures=failures(checks),
        unmeasured=unmeasured,
        remedy=what_would_measure(unmeasured),
        groups=[(group, list(rows)) for group, rows in groupby(measured, lambda check: check.group)],
        burst=shown,
        message=message,
        degrees=degrees,
        listed=whole[:_LISTED_BURSTS],
        spread=bool(spread),
        count=len(whole),
        waveform=shown and _both_sizes(plots.waveform, shown, 3.5),
        intervals=gaps and _both_sizes(plots.intervals, gaps, 2.3),
        timeline=_both_sizes(partial(plots.timeline, whole, traces or {}), events.end_s if events else None, 0.32),
    )
    with replacing(path) as scratch:
        scratch.write_text(page, encoding="utf-8", errors="replace")


def _both_sizes(draw: Callable[..., str | None], subject: object, height_in: float) -> list[str] | None:
    """For a page and for a phone: a wide figure that is merely shrunk has lettering too small to read."""
    wide = draw(subject, (plots.WIDE_IN, height_in))
    return [wide, draw(subject, (plots.NARROW_IN, height_in)) or ""] if wide else None


def _decoded(burst: Burst) -> Reading | None:
    return (sgb_decoder.decode if burst.generation == 2 else decode)(burst.frame) if burst.frame else None


def _specimen(bursts: Sequence[Burst]) -> Burst | None:
    """The burst to draw: a sound distress burst, with a position if one has it."""
    decoded = [burst for burst in bursts[:200] if burst.frame]
    return max(
        decoded,
        key=lambda burst: (not burst.self_test, bool((reading := _decoded(burst)) and reading.position)),
        default=None,
    )
