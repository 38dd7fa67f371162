"""A simulated transmitter's pins, measured and judged by the code that reads captures."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

from ..measure.burst import Burst
from ..measure.checks import Check
from ..measure.judge import judge
from ..measure.logic import find_bursts
from ..simulator import Event, Recording, SentBurst

_TRANSMITTER = ("TX_ENABLE", "PHASE_POS", "PHASE_NEG", "PHASE_PWM")


def measure(recording: Recording, sent: SentBurst) -> list[Burst]:
    """What one keying of the transmitter holds, with times from its start."""
    window = copy(recording)
    window.bursts = [replace(sent, start_ms=0)]
    traces = {pin: window.trace(pin) for pin in _TRANSMITTER if pin in recording.signals()}
    return find_bursts(traces, sent.length_ms / 1000 + 1, start_s=-1)


def judge_recording(recording: Recording, count: int, events: Sequence[Event], end_s: float) -> list[Check]:
    known: dict[tuple, list[Burst]] = {}
    bursts = []
    for sent in recording.bursts[:count]:
        if (key := (sent.frame, sent.length_ms)) not in known:
            known[key] = measure(recording, sent)
        bursts += [replace(burst, start_s=burst.start_s + sent.start_s, waveform=None) for burst in known[key]]
    modes = [event for event in events if event.event == "mode"]
    activations = [event.t for event in modes if event.detail == "active"]
    deactivations = [event.t for event in modes if event.detail == "cancelling"]
    return judge(bursts, activations=activations, deactivations=deactivations, end_s=end_s, radio=False)
