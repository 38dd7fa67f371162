"""An ideal transmitter's samples, a block at a time (T.001 2.2.2 to 2.3.6; `sgb.waveform` has T.018's)."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..sgb import waveform as spread
from ..sgb.chips import FRAME_BYTES
from ..terminal import progress

# The start in seconds, the frame, and the carrier's length in seconds if that is not the message's
Bursts = Sequence[tuple[float, bytes] | tuple[float, bytes, float]]
_Shape = Callable[[bytes, float, np.ndarray], np.ndarray]

PREAMBLE_S = 0.160
HALF_BIT_S = 1.25e-3
DEVIATION_RAD = 1.1
EDGE_S = 140e-6  # half a cosine, which takes 100 µs between 0.9 of each peak
RAMP_S = 1e-3  # of the power, in a straight line
_BLOCK = 1 << 18


def _phase(frame: bytes, t: np.ndarray) -> np.ndarray:
    """`t` counts from the burst's start."""
    bits = np.unpackbits(np.frombuffer(frame, np.uint8)) * 2.0 - 1
    levels = np.concatenate(([0], np.column_stack((bits, -bits)).ravel(), [0]))
    edge = np.rint((t - PREAMBLE_S) / HALF_BIT_S).astype(int).clip(0, len(levels) - 2)
    progress = ((t - PREAMBLE_S - edge * HALF_BIT_S) / EDGE_S).clip(-0.5, 0.5)
    return DEVIATION_RAD * (levels[edge] + (levels[edge + 1] - levels[edge]) * (1 + np.sin(np.pi * progress)) / 2)


def _length_s(frame: bytes) -> float:
    return spread.LENGTH_S if len(frame) == FRAME_BYTES else PREAMBLE_S + len(frame) * 16 * HALF_BIT_S


def _power(length_s: float, t: np.ndarray) -> np.ndarray:
    """The burst's start and end are its 90 % points."""
    return (0.9 + np.minimum(t, length_s - t) / RAMP_S).clip(0, 1)


def _blocks(bursts: Bursts, duration_s: float, rate_hz: float, kind: type, shape: _Shape) -> Iterator[np.ndarray]:
    total = round(duration_s * rate_hz)
    for first in range(0, total, _BLOCK):
        block = np.zeros(min(_BLOCK, total - first), kind)
        for start_s, frame, *keyed_s in bursts:
            length_s = keyed_s[0] if keyed_s else _length_s(frame)
            low = max(first, int((start_s - 2 * RAMP_S) * rate_hz))
            high = min(first + len(block), int((start_s + length_s + 2 * RAMP_S) * rate_hz))
            if low < high:
                t = np.arange(low, high) / rate_hz - start_s
                block[low - first : high - first] += shape(bytes(frame), length_s, t)
        progress(first / total)
        yield block


def _with_noise(blocks: Iterator[np.ndarray], rms: float, snr_db: float | None, seed: int) -> Iterator[np.ndarray]:
    """Add noise to each float of a signal that peaks at 1, and scale the sum so that it does not clip."""
    random = np.random.default_rng(seed)
    sigma = 0 if snr_db is None else rms * 10 ** (-snr_db / 20)
    for block in blocks:
        values = block.view(np.float32)
        if sigma:
            values += sigma * random.standard_normal(len(values), np.float32)
        values *= 0.8 / (1 + 4 * sigma)
        yield values


def iq(
    bursts: Bursts, duration_s: float, rate_hz: float, snr_db: float | None, offset_hz: float, seed: int
) -> Iterator[np.ndarray]:
    """I and Q, interleaved. The noise is given against the carrier."""

    def carrier(frame: bytes, length_s: float, t: np.ndarray) -> np.ndarray:
        if len(frame) == FRAME_BYTES:
            return spread.baseband(frame, length_s, t) * (np.exp(2j * np.pi * offset_hz * t) if offset_hz else 1)
        return np.sqrt(_power(length_s, t)) * np.exp(1j * (_phase(frame, t) + 2 * np.pi * offset_hz * t))

    return _with_noise(_blocks(bursts, duration_s, rate_hz, np.complex64, carrier), 0.5**0.5, snr_db, seed)


def audio(
    bursts: Bursts, duration_s: float, rate_hz: float, snr_db: float | None, offset_hz: float, seed: int, shape: str
) -> Iterator[np.ndarray]:
    """Silent between bursts, as under a squelch. The noise is given against the message's RMS."""
    window_s = max(2 / rate_hz, 200e-6)  # stands for the receiver's audio bandwidth
    tuning = 2 * np.pi * offset_hz * window_s

    def discriminator(frame: bytes, length_s: float, t: np.ndarray) -> np.ndarray:
        turn = _phase(frame, t + window_s / 2) - _phase(frame, t - window_s / 2) + tuning * _power(length_s, t)
        return turn / (2 * DEVIATION_RAD + abs(tuning))

    def phase(frame: bytes, length_s: float, t: np.ndarray) -> np.ndarray:
        return _phase(frame, t) / DEVIATION_RAD

    wave = phase if shape == "phase" else discriminator
    typical = wave(b"\x33" * 14, 0.44, np.arange(PREAMBLE_S, 0.44, 7e-6))  # half its bits repeat the one before
    return _with_noise(_blocks(bursts, duration_s, rate_hz, np.float32, wave), float(typical.std()), snr_db, seed)
