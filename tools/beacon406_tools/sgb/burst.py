"""What was measured of one second-generation burst."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from ..measure.burst import Burst
from .chips import PREAMBLE_BITS, frame_of, is_self_test
from .frames import Message, read_message

_FIGURES = {  # and the decimal places that JSON gives them
    "duration_ms": 4,
    "preamble_ms": 4,
    "chip_rate": 4,
    "preamble_chip_rate": 4,
    "chip_rate_variation": 4,
    "preamble_chip_rate_variation": 4,
    "iq_offset_chips": 5,
    "chip_errors": 0,
    "amplitude_mismatch_percent": 2,
    "power_rise_ms": 3,
    "power_fall_ms": 3,
    "frequency_offset_hz": 3,
    "frequency_variation_ppb": 2,
}


@dataclass
class ChipBurst(Burst):
    """Its `frame` has 32 bytes, and the figures that only T.001 knows stay None."""

    generation: ClassVar[int] = 2
    chip_rate: float | None = None
    preamble_chip_rate: float | None = None
    chip_rate_variation: float | None = None  # chips/s²
    preamble_chip_rate_variation: float | None = None
    iq_offset_chips: float | None = None  # by how much Q lags I
    chip_errors: int | None = None  # counted on pins only
    amplitude_mismatch_percent: float | None = None
    frequency_variation_ppb: float | None = None  # the most in 166.7 ms
    power_fall_ms: float | None = None
    preamble_ok: bool | None = None
    mirrored: bool | None = None  # the capture holds I - jQ

    @property
    def coding(self) -> None:
        """That is a first-generation frame's; see `message`."""
        return None

    @cached_property
    def message(self) -> Message | None:
        return read_message(self.frame) if self.frame else None

    @property
    def self_test(self) -> bool:
        return bool(self.frame and is_self_test(self.frame))

    @property
    def hex(self) -> str | None:
        return self.frame.hex().upper()[1:] if self.frame else None

    def take_bits(self, bits: np.ndarray, seen: np.ndarray, self_test: bool) -> None:
        """A row of bits for each channel, and which of them the capture holds: all of the message's."""
        self.frame = frame_of(bits, self_test)
        preamble = bits[:, :PREAMBLE_BITS][seen[:, :PREAMBLE_BITS]]
        self.preamble_ok = False if preamble.any() else True if seen.all() else None

    def as_json(self) -> dict:
        record = {"generation": 2, "start_s": round(self.start_s, 7), "frame": self.hex, "self_test": self.self_test}
        for name, places in _FIGURES.items():
            value = getattr(self, name)
            record[name] = None if value is None else round(value, places)
        return record | {"mirrored": self.mirrored, "fault": self.fault or None}
