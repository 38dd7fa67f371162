"""The report's figures, as inline SVG. No text from a user's file is drawn here."""

import io
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from ..measure.burst import PREAMBLE_S, Burst
from ..measure.logic import Line, Trace
from ..measure.schedule import Interval
from ..sgb.chips import CHIP_RATE, spread

_INK, _BAND, _FAULT = "#17365d", "#dcebdd", "#b3261e"
WIDE_IN, NARROW_IN = 9.0, 3.9
_COLUMNS = 1500  # of the timeline: finer detail would not show
_STYLE: dict = {
    "svg.fonttype": "none",
    "svg.hashsalt": "beacon406",
    "font.size": 8.5,
    "font.sans-serif": ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
}
_FIELDS = (  # T.001 Annex A: the last bit of each
    ("Bit\nsync", 15),
    ("Frame\nsync", 24),
    ("PDF-1", 85),
    ("BCH-1", 106),
    ("PDF-2", 132),
    ("BCH-2", 144),
)
# T.018 2.2: each field, the first generation's that is most like it, and its start in bits from the burst's
_CHIP_FIELDS = (("Preamble", 1, 0), ("Main field", 3, 50), ("Rotating", 5, 204), ("BCH", 4, 252))
_CHIPS_SHOWN = 32
_ROWS = {"GNSS_POWER": "Receiver", "HOMER_ENABLE": "Homer", "STROBE": "Strobe", "TX_ENABLE": "Bursts"}


def _svg(figure: Figure) -> str:
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None})
    drawing = text.getvalue()
    box = drawing.split('viewBox="')[1].split('"')[0]
    return f'<svg role="img" viewBox="{box}"' + drawing[drawing.index(">", drawing.index("<svg")) :]


@matplotlib.rc_context(_STYLE)
def waveform(burst: Burst, inches: tuple[float, float] = (WIDE_IN, 3.5)) -> str | None:
    """The whole burst with its fields marked, and its sync bit by bit. A style sheet finds field N as span-N-."""
    if not (burst.waveform and burst.frame):
        return None
    times_s, values, label, stepped = burst.waveform
    times = (times_s - burst.start_s) * 1e3
    first, bit = burst.preamble_ms or PREAMBLE_S * 1e3, 1e3 / (burst.bit_rate or 400)
    count = len(burst.frame) * 8
    end = first + count * bit
    if stepped:
        times, values = np.concatenate(([0], times, [max(end, times[-1])])), np.concatenate(([0], values, [0]))
    figure = Figure(inches, layout="constrained")
    whole, detail = figure.subplots(2, 1, sharey=True)
    for axes, width in ((whole, 0.5), (detail, 1.0)):
        axes.plot(times, values, color=_INK, linewidth=width, drawstyle="steps-post" if stepped else "default")
        axes.set_ylabel(label)
        if stepped:
            axes.set_yticks([-1, 0, 1], ["-", "0", "+"])
    fields = _FIELDS if count == 144 else (*_FIELDS[:4], ("Bits\n107-112", 112))
    left = 0.0
    for n, (name, last) in enumerate((("Unmodulated carrier" if inches[0] > 6 else "Carrier", 0), *fields)):
        right = first + last * bit
        for row, axes in enumerate((whole, detail)):
            shade = "#e3eaf4" if n % 2 else "#f7f8fa"
            axes.axvspan(left, right, color=shade, linewidth=0, zorder=0, gid=f"span-{n}-{row}")
        if (right - left) / end * (inches[0] - 0.5) > 0.065 * max(map(len, name.split("\n"))):  # it has room
            whole.text((left + right) / 2, 1.03, name, ha="center", va="bottom", transform=whole.get_xaxis_transform())
        left = right
    for n, digit in enumerate(np.unpackbits(np.frombuffer(burst.frame, np.uint8))[:28]):
        detail.text(first + (n + 0.5) * bit, 1.03, str(digit), ha="center", transform=detail.get_xaxis_transform())
    whole.set_xlim(-5, end + 5)
    detail.set_xlim(first - 2 * bit, first + 28 * bit)
    detail.set_xlabel("Time from the start of the burst, ms")
    return _svg(figure)


@matplotlib.rc_context(_STYLE)
def chips(frame: bytes, inches: tuple[float, float] = (WIDE_IN, 3.5)) -> str:
    """What a second-generation frame puts on I and Q: the bits with their fields, then the first chips of all."""
    figure = Figure(inches, layout="constrained")
    whole, detail = figure.subplots(2, 1, sharey=True)
    bits = np.concatenate((np.zeros(50), np.unpackbits(np.frombuffer(frame, np.uint8))[-250:]))
    for channel, levels in enumerate(spread(frame)[:, :_CHIPS_SHOWN]):
        floor, line = 1.5 * (1 - channel), {"color": _INK, "baseline": None}
        whole.stairs(bits[channel::2] + floor, np.linspace(0, 1000, 151), linewidth=0.7, **line)
        detail.stairs(levels + floor, (np.arange(_CHIPS_SHOWN + 1) + channel / 2) * 1e6 / CHIP_RATE, **line)
    for (name, n, left), (_, _, right) in pairwise((*_CHIP_FIELDS, ("", 0, 300))):
        whole.axvspan(left / 0.3, right / 0.3, color="#e3eaf4", linewidth=0, zorder=0, gid=f"span-{n}-0")
        if (right - left) / 300 * (inches[0] - 0.5) > 0.065 * len(name):
            whole.text(
                (left + right) / 0.6, 1.03, name, ha="center", va="bottom", transform=whole.get_xaxis_transform()
            )
    whole.set_yticks([0.5, 2], ["Q", "I"])
    whole.set(ylabel="Bits", xlim=(0, 1000))
    whole.xaxis.set_major_formatter("{x:g} ms")
    detail.set(ylabel="Chips", xlabel="Time from the start of the burst, µs")
    detail.margins(x=0)
    return _svg(figure)


@matplotlib.rc_context(_STYLE)
def intervals(gaps: Sequence[Interval], inches: tuple[float, float] = (WIDE_IN, 2.3)) -> str:
    """One panel for each limit that applies."""
    numbered = sorted(enumerate(gaps, 1), key=lambda item: (item[1].low, item[0]))
    groups = [(limits, list(items)) for limits, items in groupby(numbered, lambda item: (item[1].low, item[1].high))]
    figure = Figure(inches, layout="constrained")
    roomy = inches[0] / len(groups) >= 3
    for axes, ((low, high), items) in zip(figure.subplots(1, len(groups), squeeze=False)[0], groups, strict=True):
        numbers, lengths = np.array([(number, gap.length.value) for number, gap in items]).T
        outside = (lengths.round(6) < low) | (lengths.round(6) > high)
        axes.axhspan(low, high, color=_BAND, linewidth=0)
        for limit in (low, high):
            axes.axhline(limit, color=_FAULT, linewidth=0.7, linestyle="--")
        few = len(items) <= 120
        axes.plot(numbers, lengths, "o-" if few else ".", color=_INK, linewidth=0.5, markersize=3.5 if few else 1.2)
        axes.plot(numbers[outside], lengths[outside], "x", color=_FAULT, markersize=7)
        axes.margins(y=0.12)
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
        axes.set_xlabel(f"Interval number (limit {low:g} to {high:g} s)" if roomy else f"{low:g} to {high:g} s")
    figure.axes[0].set_ylabel("Start to start, s")
    return _svg(figure)


@matplotlib.rc_context(_STYLE)
def timeline(
    bursts: Sequence[Burst],
    traces: Mapping[str, Trace | Line],
    end_s: float | None,
    inches: tuple[float, float] = (WIDE_IN, 0.32),
) -> str | None:
    """`inches` are the width, and the height of a row."""
    lines = {label: Line.of(traces[name]) for name, label in _ROWS.items() if name in traces}
    if bursts:
        edges = [(b.start_s, b.start_s + (b.on_air_s or 0.52)) for b in bursts]
        lines["Bursts"] = Line(0, np.sort(np.ravel(edges)))
    flips = [line.flips for line in lines.values() if len(line.flips)]
    if not flips or (len(lines) == 1 and len(bursts) < 2):
        return None
    start, end = min(0, *(each[0] for each in flips)), max(end_s or 0, *(each[-1] for each in flips))
    span = max(end - start, 1e-3)
    unit, name = (3600, "h") if span > 3 * 3600 else (60, "min") if span > 300 else (1, "s")
    columns = np.linspace(start, start + span, _COLUMNS + 1)
    figure = Figure((inches[0], 0.6 + inches[1] * len(lines)), layout="constrained")
    axes = figure.subplots()
    for row, (label, line) in enumerate(lines.items()):
        lit = (line.at(columns[:-1]) == 1) | (np.diff(np.searchsorted(line.flips, columns)) > 0)
        ends = columns[np.flatnonzero(np.diff(lit, prepend=False, append=False))].reshape(-1, 2) / unit
        colour = _INK if label == "Bursts" else "#6f8fb8"
        axes.broken_barh([(a, b - a) for a, b in ends], (row - 0.3, 0.6), color=colour, linewidth=0.3)
    for before, after in pairwise(burst.start_s for burst in bursts[:200]):
        if (after - before) / span * (inches[0] - 0.8) > 0.28:  # its figure has room between the two
            row = list(lines).index("Bursts")
            axes.text((before + after) / 2 / unit, row, f"{after - before:.1f}", ha="center", va="center", size=7)
    axes.set_yticks(range(len(lines)), list(lines))
    axes.set(xlim=(start / unit, (start + span) / unit), ylim=(len(lines) - 0.5, -0.5), xlabel=f"Time, {name}")
    return _svg(figure)
