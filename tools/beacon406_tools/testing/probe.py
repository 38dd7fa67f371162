"""A simulated transmitter's pins, measured and judged by the code that reads captures."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..measure import logic, schedule
from ..measure.burst import Burst
from ..measure.capture import Findings
from ..measure.channels import CONTROLS
from ..measure.checks import Check
from ..measure.judge import judge
from ..sgb import logic as chip_logic
from ..sgb import schedule as chip_schedule
from ..sgb.burst import ChipBurst
from ..sgb.chips import PINS, flips_us
from ..simulator import Recording, SentBurst

_TRANSMITTER = ("TX_ENABLE", "PHASE_POS", "PHASE_NEG", "PHASE_PWM")


class Probe:
    """It takes T.001's methods or T.018's, as the settings say."""

    burst: type[Burst] = Burst
    find_bursts: Callable[..., Sequence[Burst]]
    intervals: Callable[..., list[schedule.Interval]]
    judge_schedule: Callable[..., list[Check]]

    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings
        self.combined = settings["controls"].get("after_crash") == "elt"
        self.find_bursts = logic.find_bursts
        self.intervals, self.judge_schedule = schedule.intervals, schedule.judge_schedule
        if settings["message"].get("generation") == 2:
            self.burst, self.find_bursts = ChipBurst, chip_logic.find_bursts
            self.intervals, self.judge_schedule = chip_schedule.intervals, chip_schedule.judge_schedule

    def measure(self, frame: bytes, length_ms: int) -> Sequence[Burst]:
        """What one keying of the transmitter puts on its pins, with times from its start."""
        window = Recording(self._settings)
        window.bursts.append(SentBurst(0, frame, length_ms))
        fitted = window.signals()
        traces: dict[str, Any] = {pin: window.trace(pin) for pin in _TRANSMITTER if pin in fitted}
        # A burst has some 38,000 edges of chips, too many to pass through a list.
        traces |= {pin: logic.Line(0, flips_us(frame, pin, length_ms * 1000) / 1e6) for pin in PINS if pin in fitted}
        return self.find_bursts(traces, length_ms / 1000 + 1, start_s=-1)

    def checks(self, recording: Recording, count: int, end_s: float) -> list[Check]:
        """On the first `count` bursts, as `measure` judges the recording's VCD."""
        known: dict[tuple[bytes, int], list[Burst]] = {}
        bursts = []
        for sent in recording.bursts[:count]:
            if (key := (sent.frame, sent.length_ms)) not in known:
                known[key] = [replace(burst, waveform=None) for burst in self.measure(*key)]
            bursts += [replace(burst, start_s=burst.start_s + sent.start_s) for burst in known[key]]
        lines = {"BEACON_ACTIVE": logic.Line(0, np.array(recording.active_ms) / 1000)}
        for pin in set(CONTROLS) & set(recording.signals()):
            lines[pin] = logic.Line(recording.idle_level(pin), np.array([at_s for at_s, _ in recording.trace(pin)]))
        traces = {pin: line.between(-1, end_s) for pin, line in lines.items()}
        events = Findings("logic", "", bursts, end_s, traces=traces).events._replace(combined=self.combined)
        return judge(bursts, **events._asdict(), radio=False)
