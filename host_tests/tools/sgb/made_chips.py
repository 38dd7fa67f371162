"""Second-generation signals with known figures and planted faults, made without the code under test."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from beacon406_tools.captures.samples import Samples
from beacon406_tools.measure.logic import Line

EXAMPLE = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49"  # T.018 Appendix B
SELF_TEST = "8" + EXAMPLE[1:]
STATES = {False: (0x000001, 0x1AC1FC), True: (0x52C9F0, 0x3CE928)}  # Table 2.2


def frame(digits):
    return bytes.fromhex("0" + digits)


def edited(digits, **fields):
    """The message with other fields, and its BCH code made good (Table 3.1, Appendix B)."""
    places = {"serial": (17, 30), "rls": (42, 42), "kind": (138, 140), "spare": (141, 154), "rotating": (155, 158)}
    bits = list(f"{int(digits, 16):0252b}")
    for name, value in fields.items():
        first, last = places[name]
        bits[first + 1 : last + 2] = f"{value:0{last - first + 1}b}"
    word = int("".join(bits[:204]), 2) << 48
    remainder = word & (1 << 250) - 1
    for shift in range(201, -1, -1):
        remainder ^= (remainder >> shift + 48 & 1) * 0x1C7EB85DF3C97 << shift
    return f"{word | remainder:063X}"


@cache
def register(state):
    """Figure 2-2, a chip at a time."""
    chips = []
    for _ in range(38_400):
        chips.append(state & 1)
        state = state >> 1 | ((state ^ state >> 18) & 1) << 22
    return np.array(chips)


@dataclass
class Made:
    start: float = 0.1
    digits: str = EXAMPLE
    rate: float = 38_400
    drift: float = 0  # chips/s²
    lag: float = 0.5
    length: float | None = None  # of the carrier, if not the chips'
    preamble: str = "0" * 50
    states: tuple | None = None
    q_gain: float = 1
    ramp: float = 1e-6  # from no power to full
    roll_off: float | None = None  # of root-raised-cosine chips; otherwise half-sine

    def chips(self, channel):
        bits = self.preamble + f"{int(self.digits, 16):0252b}"[2:]
        state = (self.states or STATES[self.digits[0] >= "8"])[channel]
        return register(state) ^ np.repeat([int(bit) for bit in bits[channel::2]], 256)

    def times(self, chips):
        linear = chips / self.rate
        return self.start + linear - self.drift / self.rate * linear * (linear - 1) / 2

    @property
    def end(self):
        return self.start + self.length if self.length else self.times(38_400.5)

    def component(self, channel, t):
        grid = np.linspace(-20_000, 60_000, 801)
        places = np.interp(t, self.times(grid), grid) - channel * self.lag
        whole, signs = np.floor(places).astype(int), 1 - 2 * self.chips(channel)
        if self.roll_off is None:
            return signs[whole % 38_400] * np.sin(np.pi * (places - whole))
        a, x = self.roll_off, np.linspace(-5, 5, 2000)
        pulse = np.sin(np.pi * x * (1 - a)) + 4 * a * x * np.cos(np.pi * x * (1 + a))
        pulse /= np.pi * x * (1 - (4 * a * x) ** 2) * 2**0.5
        return sum(signs[(whole + n) % 38_400] * np.interp(places - whole - n - 0.5, x, pulse) for n in range(-3, 4))


def pins(bursts, sample_rate=None):
    flips = {"TX_ENABLE": [], "CHIP_I": [], "CHIP_Q": []}
    for made in bursts:
        flips["TX_ENABLE"].append([made.start, made.end])
        for channel, name in enumerate(("CHIP_I", "CHIP_Q")):
            times = made.times(np.flatnonzero(np.diff(made.chips(channel), prepend=0, append=0)) + channel * made.lag)
            times = times[times < made.end]
            flips[name] += [times, [made.end] * (len(times) % 2)]
    joined = {name: np.concatenate(parts) for name, parts in flips.items()}
    return {name: Line(0, np.ceil(t * sample_rate) / sample_rate if sample_rate else t) for name, t in joined.items()}


def baseband(bursts, rate=153_600, seconds=1.2, offset=0, snr_db=None, seed=1):
    """The noise is over the whole band."""
    z = np.zeros(round(seconds * rate), np.complex64)
    for made in bursts:
        first, last = max(0, int((made.start - 0.005) * rate)), min(len(z), int((made.end + 0.005) * rate))
        t = np.arange(first, last) / rate
        power = (0.9 + np.minimum(t - made.start, made.end - t) / made.ramp).clip(0, 1)
        chips = made.component(0, t) + 1j * made.q_gain * made.component(1, t)
        z[first:last] += chips * np.sqrt(power) * np.exp(2j * np.pi * offset * t + 1j * seed)
    if snr_db is not None:
        noise = np.random.default_rng(seed).standard_normal(2 * len(z), np.float32).view(np.complex64)
        z += noise * (10 ** (-snr_db / 10) / 2) ** 0.5
    return z


def in_memory(z, rate=153_600):
    rows = z.astype(np.complex64).view(np.float32).reshape(-1, 2)
    return Samples("made", rate, len(rows), 2, lambda first, count: rows[first : first + count].copy(), True)


def failures(checks):
    return {check.parameter for check in checks if check.verdict == "fail"}
