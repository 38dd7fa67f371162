"""The manual's table of decode rate against noise: python -m host_tests.tools.measure.decode_rate [TRIALS]"""

import sys

import numpy as np

from beacon406.message.decoder import decode
from beacon406_tools.measure.capture import examine
from host_tests.tools.measure.made_signals import LONG, Made, baseband, in_memory, rewritten, sound, with_hiss

RATE = 24_000
SIGNALS = {
    "IQ": ((-6, -8, -10, -12, -14), lambda made, db, seed: baseband([made], RATE, 1.2, 2345, db, seed)),
    "Phase audio": (
        (-4, -6, -8, -10, -12),
        lambda m, db, seed: with_hiss(sound([m], RATE, 1.2, "phase"), RATE, m, db, seed),
    ),
    "Discriminator audio": (
        (-4, -6, -8, -10, -12),
        lambda m, db, seed: with_hiss(sound([m], RATE, 1.2), RATE, m, db, seed),
    ),
    "FM receiver": ((12, 10, 8, 6, 4), lambda made, db, seed: sound([made], RATE, 1.2, "pulses", db, seed)),
}


def decode_rate(name, snr_db, trials):
    """The shares of bursts read without an error, read after correction, and passed as sound though wrong."""
    exact = mended = wrong = 0
    for seed in range(trials):
        random = np.random.default_rng(seed)
        frame = rewritten(LONG, {51: f"{random.integers(1, 1 << 14):014b}"})
        made = Made(random.uniform(0.2, 0.5), frame, bit_rate=random.uniform(397, 403))
        frames = [b.frame for b in examine(in_memory(SIGNALS[name][1](made, snr_db, seed), RATE)).bursts if b.frame]
        readings = [decode(each) for each in frames]
        exact += bytes.fromhex(frame) in frames
        mended += any(reading.frame[6:] == frame[6:] for reading in readings)
        wrong += any(each.bch1 == each.bch2 == "ok" and each.frame[6:] != frame[6:] for each in readings)
    return exact / trials, mended / trials, wrong / trials


if __name__ == "__main__":
    for name, (levels, _) in SIGNALS.items():
        for snr_db in levels:
            shares = decode_rate(name, snr_db, int(sys.argv[1]) if sys.argv[1:] else 100)
            print("{:20} {:4} dB  exact {:4.0%}  after correction {:4.0%}  wrong {:.0%}".format(name, snr_db, *shares))
