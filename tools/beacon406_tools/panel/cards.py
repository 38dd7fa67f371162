"""The latest burst and the intervals, measured, judged and drawn by the report's code."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from beacon406.message.decoder import Reading
from beacon406.position import MAS_PER_DEGREE
from beacon406.sgb.decoder.reading import Reading as ChipReading

from ..countries import country_name
from ..measure.burst import Burst
from ..measure.checks import NOT_MEASURED, Check
from ..measure.judge import judge
from ..measure.schedule import Events
from ..report import plots
from ..simulator.recording import whole_ms
from ..testing.probe import Probe
from ..testing.results import read_frame
from .history import Sent

_GAUGES = ("Preamble", "Bit rate", "Burst length", "Chip rate", "I/Q offset")
_STATISTICS = re.compile("(Repetition p|Cancellation p|P)eriod|Interval|Deviation|Minimum|Maximum")
_PIXELS_AN_INCH = 104  # the report's 8.5 points then come to 12 pixels
_METRES_A_DEGREE = 111_195
_COLOURS = {"#17365d": "var(--trace)", "#dcebdd": "var(--band)", "#b3261e": "var(--bad)", "#000000": "var(--soft)"}


class Cards:
    def __init__(self, settings: dict[str, Any]) -> None:
        self._probe = Probe(settings)
        self._signal = lru_cache(4)(self._measure_signal)

    def burst(self, sent: Sent, pixels: int) -> dict[str, Any]:
        message = read_frame(sent.frame)
        kind = "Self-test" if message.self_test else "Cancellation" if message.cancellation else "Distress"
        return self._signal(sent.frame, sent.length_ms, pixels) | {
            "t": sent.start_s,
            "kind": kind,
            "frame": message.frame,
            "fields": _fields(message),
            "rounding": _rounding(message, sent.fix),
        }

    def intervals(self, sent: Sequence[Sent], activated_s: float | None, pixels: int) -> dict[str, Any]:
        # A board's console stamps a burst when the loop has started it, which may be a few milliseconds on.
        blur = {"start_s": 0.005} if sent and sent[0].length_ms is None else {}
        bursts = [self._probe.burst(each.start_s, each.frame, uncertainty=blur) for each in sent]
        # How soon the first is due depends on the cause, which the panel does not follow; it only starts the count.
        events = Events([] if activated_s is None else [activated_s], combined=self._probe.combined)
        gaps, checks = self._probe.intervals(bursts, events), self._probe.judge_schedule(bursts, events)
        shown = [check for check in checks if _STATISTICS.match(check.parameter)]
        return {
            "count": len(gaps),
            "plot": _themed(plots.intervals(gaps, (pixels / _PIXELS_AN_INCH, 1.75))) if gaps else None,
            "checks": [_row(check) for check in shown],
        }

    def _measure_signal(self, frame: bytes, length_ms: int | None, pixels: int) -> dict[str, Any]:
        bursts = self._probe.measure(frame, whole_ms(frame) if length_ms is None else length_ms)
        checks = judge(bursts, radio=False)
        gauges = [check for check in checks if check.unit and check.parameter.startswith(_GAUGES)]
        gauges = [check for check in gauges if not re.search("variation|, preamble", check.parameter)]
        if length_ms is None:  # what is drawn is the frame, not the board's pins
            gauges = [Check(each.parameter, each.clause, each.limit, NOT_MEASURED, each.unit) for each in gauges]
        burst: Burst | None = next(iter(bursts), None)
        plot, inches = None, (pixels / _PIXELS_AN_INCH, 2.2)
        if burst and burst.frame:
            plot = plots.chips(burst.frame, inches) if burst.generation == 2 else plots.waveform(burst, inches)
        return {
            "plot": plot and _themed(plot),
            "checks": [_row(check) for check in gauges],
            "fault": "" if burst and burst.frame else f"It ended after {length_ms} ms, before its message was sent.",
        }


def _themed(svg: str) -> str:
    """The report's colours become the page's, which follow its theme."""
    return re.sub("|".join(_COLOURS), lambda colour: _COLOURS[colour[0]], svg)


def _row(check: Check) -> dict[str, Any]:
    return check.as_json() | {"measured": check.measured}


def _fields(message: Reading) -> list[dict[str, Any]]:
    fields = []
    for first, last, bits, name, meaning in message.rows:
        if name == "country":
            meaning = f"{meaning} {country_name(message.country) or ''}"
        fields.append({"first": first, "last": last, "bits": bits, "name": name, "meaning": meaning})
        fields[-1]["group"] = _group(name, first, isinstance(message, ChipReading))
    return fields


def _group(name: str, first: int, second_generation: bool) -> str:
    if name.startswith("BCH"):
        return "check"
    if "latitude" in name or "longitude" in name:
        return "position"
    if second_generation:
        return "identity" if first <= 140 else "data"
    return "sync" if first < 25 else "identity" if first <= 85 else "data"


def _rounding(message: Reading, fix: tuple[int, int] | None) -> dict[str, Any] | None:
    """From the fix, by way of the fields that hold it, to what a ground station reads."""
    position = message.position
    if position is None:
        return None
    sent = (position.latitude_mas, position.longitude_mas)
    steps = [["Fix", *_angles(fix)]] if fix else []
    meanings = {name: meaning for _, _, _, name, meaning in message.rows}
    for label, name in (("Coarse", "coarse {}"), ("Offset", "{} offset")):
        if name.format("latitude") in meanings:
            steps.append([label, *(meanings[name.format(axis)] for axis in ("latitude", "longitude"))])
    grid = _grid(message, fix, sent) if fix and not message.coarse_only else None
    if grid and max(abs(grid["north"]), abs(grid["east"])) > 0.51:  # a board was last asked before its newest fix
        steps, grid = steps[1:], None
    return {"steps": [*steps, ["Sent", *_angles(sent)]], "grid": grid, "coarse_only": message.coarse_only}


def _grid(message: Reading, fix: tuple[int, int], sent: tuple[int, int]) -> dict[str, Any]:
    """Where the fix lies from the position sent, in steps of the message's grid."""
    step, name = (1 / 15, "4'") if message.family == "user_location" else (1 / 900, '4"')
    if isinstance(message, ChipReading):
        step, name = 1 / 32768, "1/32768°"
    north, east = ((true - ours) / MAS_PER_DEGREE for ours, true in zip(sent, fix, strict=True))
    east = (east + 180) % 360 - 180
    error_m = _METRES_A_DEGREE * math.hypot(north, east * math.cos(math.radians(fix[0] / MAS_PER_DEGREE)))
    return {"north": north / step, "east": east / step, "step": name, "error_m": round(error_m, 1)}


def _angles(mas: tuple[int, int]) -> list[str]:
    texts = []
    for angle, hemispheres in zip(mas, ("NS", "EW"), strict=True):
        minutes, hundredths = divmod((abs(angle) + 5) // 10, 6000)
        texts.append(f"{minutes // 60}°{minutes % 60:02}'{hundredths / 100:05.2f}\" {hemispheres[angle < 0]}")
    return texts
