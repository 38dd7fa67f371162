"""A capture of any kind, turned into bursts and what else it tells."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..captures.levels import LogicCapture
from ..captures.samples import Samples
from ..sgb import logic as sgb_logic
from . import channels, logic
from .burst import Burst
from .schedule import Events

_FASTEST_AUDIO_HZ = 400_000
_SHORT_SAMPLES = 4_000_000
_SENSING_S = 0.1  # a crash sensor may have opened again by the time that the beacon is active


@dataclass
class Findings:
    kind: str  # logic, audio or iq
    description: str
    bursts: list[Burst]
    end_s: float
    signals: dict[str, str] = field(default_factory=dict)  # our name, and the capture's
    traces: dict[str, logic.Line] = field(default_factory=dict)
    centre_hz: float | None = None
    resolution_s: float = 0.0  # of a logic capture

    @property
    def controls(self) -> list[float]:
        """When any control moved."""
        moves = [self.traces[name].flips for name in channels.CONTROLS if name in self.traces]
        return np.concatenate([[], *moves]).tolist()

    @property
    def events(self) -> Events:
        """All that the capture tells beside its bursts. The simulator's BEACON_ACTIVE gives the activations."""
        nothing = logic.Line(0, np.empty(0))
        rises, falls = self.traces.get("BEACON_ACTIVE", nothing).highs().T
        activations, deactivations = (times[np.isfinite(times)].tolist() for times in (rises, falls))
        shocks = self.traces["G_SWITCH"].inverted().highs() if "G_SWITCH" in self.traces else nothing.highs()
        crashes = [at_s for at_s in activations if ((shocks[:, 0] <= at_s) & (at_s < shocks[:, 1] + _SENSING_S)).any()]
        starts = np.array([burst.start_s for burst in self.bursts])
        for at_s in shocks[:, 0].tolist():  # a crash also hastens the first burst of a beacon that was switched on
            waiting = rises[(rises < at_s) & (at_s < falls)]
            if len(waiting) and waiting[0] not in crashes and not ((waiting[0] < starts) & (starts < at_s)).any():
                activations.append(at_s)
                crashes.append(at_s)
        landed = "GROUND" in self.traces and len(self.traces["GROUND"].inverted().highs()) > 0
        return Events(activations, deactivations, self.controls, self.end_s, crashes, landed or len(shocks) > 0)


def examine(capture: LogicCapture | Samples, chosen: Mapping[str, str] | None = None) -> Findings:
    """`chosen` says which channel of a logic capture carries which signal."""
    if not isinstance(capture, LogicCapture):
        return _examine_samples(capture)
    findings = _examine_logic(capture, chosen or {})
    if capture.volts and not chosen and not _sound_frames(findings.bursts):
        heard = _examine_samples(capture.volts)
        return heard if _sound_frames(heard.bursts) else findings
    return findings


def _examine_logic(capture: LogicCapture, chosen: Mapping[str, str]) -> Findings:
    signals = channels.named(capture.lines, chosen)
    chips = sgb_logic.chip_signals(capture.lines, signals)
    guessed = chips or channels.by_shape(capture.lines, signals)
    signals |= guessed
    traces = {signal: capture.lines[name] for signal, name in signals.items()}
    find = sgb_logic.find_bursts if chips else logic.find_bursts
    bursts = find(traces, capture.end_s, start_s=capture.start_s, resolution_s=capture.resolution_s)
    if "PHASE_POS" in guessed:  # nothing says which of the pair is which
        for burst in bursts:
            burst.sense_ok = None
    description = f"{capture.kind}, {len(capture.lines)} signals, {capture.end_s - capture.start_s:.6g} s"
    return Findings("logic", description, list(bursts), capture.end_s, signals, traces, None, capture.resolution_s)


def _examine_samples(samples: Samples) -> Findings:
    from ..sgb import iq as sgb_iq  # scipy takes a second to import, and logic captures do without it
    from . import audio, iq, sideband

    if samples.is_iq is None and samples.count <= _SHORT_SAMPLES:  # then it is quick to rule out IQ
        whole = samples.read(0, samples.count)
        samples = replace(samples, is_iq=False) if _lies_on_a_line(whole - whole.mean(axis=0), 1e-5) else samples
    is_iq = samples.is_iq or (samples.is_iq is None and samples.rate_hz > _FASTEST_AUDIO_HZ)
    spread, spans = sgb_iq.find_bursts(samples)
    bursts = iq.find_bursts(samples, spans) if samples.is_iq is not False else []
    if not spread and not _sound_frames(bursts):
        spread, _ = sgb_iq.find_bursts(samples, thorough=True)
    if spread:  # beside those, a bare carrier is not taken for a beacon's
        is_iq, bursts = True, sorted([*spread, *(b for b in bursts if b.frame)], key=lambda burst: burst.start_s)
    # Two channels are I and Q if they hold a steady carrier, then a message swinging about it.
    is_iq = is_iq or any(0.5 < (b.phase_positive_rad or 0) < 1.6 and (b.preamble_ms or 160) > 50 for b in bursts)
    if samples.is_iq is None and bursts and not spread:  # but sideband audio in stereo has that too
        message = samples.read(max(0, round((bursts[0].start_s + 0.2) * samples.rate_hz)), round(0.1 * samples.rate_hz))
        is_iq, bursts = (False, []) if _lies_on_a_line(message, 0.01) else (is_iq, bursts)
    kind = "audio"
    if not is_iq:
        heard = audio.find_bursts(samples)
        doubtful = not _sound_frames(heard + bursts) or (
            heard and sideband.opens_with_a_tone(samples, heard[0].start_s)
        )
        if doubtful and _sound_frames(beating := sideband.find_bursts(samples)) >= max(1, _sound_frames(heard)):
            heard, kind = beating, "sideband audio"
        is_iq = _sound_frames(bursts) > _sound_frames(heard)
        bursts = bursts if is_iq else heard
    description = f"{samples.kind} {'IQ' if is_iq else kind}, {samples.rate_hz:.10g} Hz, {samples.duration_s:.6g} s"
    return Findings("iq" if is_iq else "audio", description, bursts, samples.duration_s, centre_hz=samples.centre_hz)


def _lies_on_a_line(pairs: np.ndarray, within: float) -> bool:
    """Whether two channels are one sound, as I and Q never are. `within` is a ratio of powers."""
    least, most = np.linalg.eigvalsh(pairs.T.astype(float) @ pairs.astype(float))
    return bool(least < within * most)


def _sound_frames(bursts: list[Burst]) -> int:
    return sum(bool(burst.coding.bch1_ok if burst.coding else burst.frame) for burst in bursts)
