"""A frame spread into chips (T.018 2.2.3 to 2.2.7). Channel 0 is I and channel 1 is Q."""

from functools import cache

import numpy as np

CHIP_RATE = 38_400
CHIPS = 38_400  # on each channel
CHIPS_PER_BIT = 256
BITS = CHIPS // CHIPS_PER_BIT
PREAMBLE_BITS = 25
FRAME_BYTES = 32
PINS = ("CHIP_I", "CHIP_Q")

_STATES = {False: (0x000001, 0x1AC1FC), True: (0x52C9F0, 0x3CE928)}  # Table 2.2, by self-test
_LENGTH, _TAP = 23, 18
_SELF_TEST_BIT = 1 << 251


@cache
def prn(self_test: bool) -> np.ndarray:
    """Logic levels, a row for each channel."""
    rows = np.zeros((2, CHIPS), np.uint8)
    rows[:, :_LENGTH] = [[state >> bit & 1 for bit in range(_LENGTH)] for state in _STATES[self_test]]
    known = _LENGTH
    while known < CHIPS:
        # Squaring x^23 + x^18 + 1 doubles both of its lags, so each pass can go further than the last.
        scale = 1 << (known // _LENGTH).bit_length() - 1
        far, near = _LENGTH * scale, (_LENGTH - _TAP) * scale
        count = min(near, CHIPS - known)
        rows[:, known : known + count] = rows[:, known - far :][:, :count] ^ rows[:, known - near :][:, :count]
        known += count
    rows.flags.writeable = False
    return rows


def is_self_test(frame: bytes) -> bool:
    return bool(int.from_bytes(frame) & _SELF_TEST_BIT)


def frame_of(bits: np.ndarray, self_test: bool) -> bytes:
    """From a row of bits for each channel, the preamble's among them."""
    lead = [0, 0, 0, 0, self_test, 0]
    return np.packbits(np.concatenate((lead, bits[:, PREAMBLE_BITS:].T.ravel())).astype(np.uint8)).tobytes()


def spread(frame: bytes) -> np.ndarray:
    """Logic levels, a row for each channel: odd bits on I and even bits on Q, after the preamble's zeros."""
    message = np.unpackbits(np.frombuffer(frame, np.uint8))[6:].reshape(-1, 2).T
    bits = np.pad(message, ((0, 0), (PREAMBLE_BITS, 0)))
    return prn(is_self_test(frame)) ^ bits.repeat(CHIPS_PER_BIT, axis=1)


def flips_us(frame: bytes, pin: str, length_us: float) -> np.ndarray:
    """When one of `PINS` changes, from the burst's start. It is low before that, and after `length_us`."""
    channel = PINS.index(pin.upper())
    places = np.flatnonzero(np.diff(spread(frame)[channel], prepend=0, append=0))
    times = (places + channel / 2) * (1e6 / CHIP_RATE)
    times = times[times < length_us]
    return np.append(times, [length_us] * (len(times) % 2))
