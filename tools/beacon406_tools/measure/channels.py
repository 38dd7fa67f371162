"""Which of an analyser's channels carries which signal: by the user's word, by our names, or by shape."""

import re
from collections.abc import Mapping

import numpy as np

from ..errors import InputError, excerpt, suggestion
from .burst import PREAMBLE_S
from .logic import Line, find_bursts, messages

MODULATION = ("PHASE_POS", "PHASE_NEG", "PHASE_PWM", "DATA", "CHIP_I", "CHIP_Q")
CONTROLS = ("ON", "OFF", "WATER", "BRACKET", "G_SWITCH", "AVIONICS", "GROUND", "CANCEL")
SIGNALS = ("TX_ENABLE", *MODULATION, "GNSS_POWER", "HOMER_ENABLE", "STROBE", "BEACON_ACTIVE", *CONTROLS)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).upper()


def named(lines: Mapping[str, Line], chosen: Mapping[str, str]) -> dict[str, str]:
    """Signal to channel, for the channels that the user chose or that bear our names."""
    spelled = {_plain(name.rpartition(".")[2]): name for name in reversed(list(lines))}
    spelled |= {_plain(name): name for name in lines}
    found = {}
    for signal, channel in chosen.items():
        match = channel if channel in lines else spelled.get(_plain(channel))
        if match is None:
            names = [name.lower() for name in list(lines)[:40]]
            raise InputError(f"--signal {signal}: there is no channel {excerpt(channel)}; {suggestion(channel, names)}")
        found[signal] = match
    overruled = MODULATION if any(signal in found for signal in MODULATION) else ()
    for signal in SIGNALS:
        if signal not in (*found, *overruled) and (name := spelled.get(_plain(signal))) and name not in found.values():
            # DATA is too common a name to trust: it is found by its shape.
            found |= {signal: name} if signal != "DATA" else {}
    return found


def by_shape(lines: Mapping[str, Line], known: Mapping[str, str]) -> dict[str, str]:
    """The modulation and the enable, where `known` lacks them."""
    free = {name: line for name, line in lines.items() if name not in known.values() and len(line.flips)}
    found: dict[str, str] = {}
    modulation = {signal: lines[known[signal]] for signal in MODULATION if signal in known}
    if not any(len(line.flips) for line in modulation.values()):
        data = [name for name, line in free.items() if _first_message("DATA", line.without_glitches())]
        data[1:] = [name for name in data[1:] if not free[name].is_like(free[data[0]])]  # two probes on one pin
        if len(data) >= 2:
            found = {"PHASE_POS": data[0], "PHASE_NEG": data[1]}
        elif data:
            found = {"DATA": data[0]}
        elif pwm := next((name for name, line in free.items() if _first_message("PHASE_PWM", line)), None):
            found = {"PHASE_PWM": pwm}
        modulation = {signal: lines[name] for signal, name in found.items()}
    if "TX_ENABLE" not in known and modulation:
        spans = [span for signal, line in modulation.items() if (span := _first_message(signal, line, 3))]
        misfits = {name: _misfit(line, spans[0]) for name, line in free.items() if spans and name not in found.values()}
        if misfits and min(misfits.values()) < np.inf:
            found["TX_ENABLE"] = min(misfits, key=lambda name: misfits[name])
    return found


def _first_message(signal: str, line: Line, wanted: int = 1) -> list[tuple[float, float]]:
    """The starts and ends of the first messages that a line carries, if it is taken for that signal."""
    if len(line.flips) < 100:
        return []
    runs = messages(line.flips)
    lengths = np.diff(runs).ravel()
    spans = []
    for first, last in runs[(lengths > 0.25) & ((lengths < 0.6) | (signal == "PHASE_PWM"))][:8].tolist():
        last = min(last, first + 120)
        piece = line.between(first - 0.01, last + 0.01)
        for burst in find_bursts({signal if signal == "PHASE_PWM" else "DATA": piece}, last + 1, start_s=first - 1):
            coding, frame = burst.coding, burst.frame
            if frame and coding and len(set(frame)) > 2 and (coding.bit_sync_ok or coding.bch1_ok):
                opens = burst.start_s + PREAMBLE_S
                spans.append((opens, opens + len(frame) * 8 / (burst.bit_rate or 400)))
        if len(spans) >= wanted:
            break
    return spans


def _misfit(line: Line, spans: list[tuple[float, float]]) -> float:
    """How far a line is from moving a preamble before a message, holding through it, and moving back at its end."""
    flips = np.concatenate(([-np.inf], line.without_glitches().flips, [np.inf]))
    misfits = []
    for opens, closes in spans:
        place = np.searchsorted(flips, opens)
        lead, lag = opens - flips[place - 1], flips[place] - closes
        if abs(lead - PREAMBLE_S) < 0.1 and lag > -0.02:
            misfits.append(abs(lead - PREAMBLE_S) + min(abs(lag), 0.1))
        elif np.isinf(lead) and abs(lag) < 0.01:  # the capture opens inside this burst
            misfits.append(0.2)
    return min(misfits, default=np.inf)
