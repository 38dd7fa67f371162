"""An ideal second-generation transmitter: OQPSK with half-sine chips (T.018 2.3.3)."""

import numpy as np

from .chips import CHIP_RATE, CHIPS, spread

LENGTH_S = CHIPS / CHIP_RATE


def baseband(frame: bytes, length_s: float, t: np.ndarray) -> np.ndarray:
    """I + jQ, with an envelope of 1. `t` counts from the burst's start. A stuck transmitter goes on with zeros."""
    signs = 1 - 2 * np.pad(spread(frame), ((0, 0), (0, 1))).astype(np.float32)
    parts = np.zeros((len(t), 2), np.float32)
    for channel in (0, 1):
        places = t * CHIP_RATE - channel / 2
        whole = np.floor(places)
        pulses = np.sin(np.float32(np.pi) * (places - whole).astype(np.float32))
        keyed = (places >= 0) & (places < length_s * CHIP_RATE)
        parts[:, channel] = signs[channel, whole.astype(int).clip(0, CHIPS)] * pulses * keyed
    return parts.view(np.complex64)[:, 0]
