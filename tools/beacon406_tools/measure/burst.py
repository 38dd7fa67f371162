"""What was measured of one burst."""

from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np

from .checks import Check, Reading
from .frames import Coding, read_coding

HALF_BIT_S = 1.25e-3
PREAMBLE_S = 0.160
# T.001 Figure 2.4: from this far off the carrier, in Hz, emissions stay under this level, in dBc.
MASK = {3000: -20, 7000: -30, 12000: -35, 24000: -40}

_FIGURES = {  # and the decimal places that JSON gives them
    "duration_ms": 4,
    "preamble_ms": 4,
    "bit_rate": 4,
    "symmetry": 5,
    "phase_positive_rad": 4,
    "phase_negative_rad": 4,
    "rise_us": 1,
    "fall_us": 1,
    "power_rise_ms": 3,
    "frequency_offset_hz": 3,
}


class Waveform(NamedTuple):
    """For the report to draw."""

    times_s: np.ndarray
    values: np.ndarray
    label: str
    stepped: bool = False


@dataclass
class Burst:
    """A figure is None where the capture does not show it."""

    generation: ClassVar[int] = 1
    start_s: float  # where the carrier's start is not seen, 160 ms before the first bit
    frame: bytes | None = None  # 14 or 18 bytes as received, never corrected
    duration_ms: float | None = None
    preamble_ms: float | None = None
    bit_rate: float | None = None
    symmetry: float | None = None
    phase_positive_rad: float | None = None
    phase_negative_rad: float | None = None
    rise_us: float | None = None
    fall_us: float | None = None
    power_rise_ms: float | None = None
    frequency_offset_hz: float | None = None  # from the centre of the capture
    spurious_dbc: dict[int, Reading] = field(default_factory=dict)  # by the keys of MASK
    on_air_s: float | None = None  # as much of the carrier as the capture holds
    sense_ok: bool | None = None  # a one is +phase, then -phase
    cut: bool = False  # the capture's start or end took part of the message
    bit_sync_cut: bool = False  # it took only leading ones, which are filled in
    fault: str = ""  # what is wrong with the line code
    uncertainty: dict[str, float] = field(default_factory=dict)  # by the figures' names
    waveform: Waveform | None = field(default=None, repr=False, compare=False)

    def record(self, name: str, value: float, uncertainty: float = 0.0) -> None:
        setattr(self, name, float(value))
        self.uncertainty[name] = float(uncertainty)

    def reading(self, name: str) -> Reading | None:
        value = getattr(self, name)
        return None if value is None else Reading(value, self.uncertainty.get(name, 0.0))

    @property
    def coding(self) -> Coding | None:
        return read_coding(self.frame) if self.frame else None

    @property
    def self_test(self) -> bool:
        return bool(self.coding and self.coding.self_test)

    @property
    def hex(self) -> str | None:
        return self.frame.hex().upper() if self.frame else None

    def as_json(self) -> dict:
        record = {"start_s": round(float(self.start_s), 7), "frame": self.hex, "self_test": self.self_test}
        for name, places in _FIGURES.items():
            value = getattr(self, name)
            record[name] = None if value is None else round(value, places)
        record["spurious_dbc"] = {str(hz): round(level.value, 1) for hz, level in self.spurious_dbc.items()} or None
        return record | {"generation": self.generation, "fault": self.fault or None}


def every_burst(
    parameter: str, clause: str, limit: str, results: list[tuple[Burst, bool | None]], cause: str = ""
) -> Check:
    known = [(burst, held) for burst, held in results if held is not None]
    wrong = [burst for burst, held in known if not held]
    note = ""
    if wrong:
        note = f"{len(wrong)} of {len(known)} bursts, first at {wrong[0].start_s:.3f} s: {cause or wrong[0].fault}"
    return Check.holds(parameter, clause, not wrong if known else None, limit, note=note)
