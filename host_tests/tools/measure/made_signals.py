"""Signals built from T.001's figures alone, sharing nothing with the modulators or with `synthesis`."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

# From the approval reports and the recordings' expected readings.
SHORT = "FFFE2F4C9418618618668A26F190"
LONG = "FFFE2F8E3E0425A72AC0626AE5B716C2DB8E"
RLS = "FFFE2F8C9DFE7018CCD0153323784FBEA8E5"
ELT_DT = "FFFE2F8E39048D158AC01E3AA482856824CE"
SELF_TEST = "FFFED0" + LONG[6:]
# A cycle of intervals like the EPIRB1's, with its one outlier brought inside the limit.
CYCLE = [50.51, 47.81, 49.71, 50.11, 47.91, 49.31, 48.31, 52.41, 50.31]


def bits_of(frame):
    return [int(bit) for bit in f"{int(frame, 16):0{len(frame) * 4}b}"]


def rewritten(frame, fields, mend=True):
    """The frame with bit strings put at the given bit numbers, and both BCH fields worked out again."""
    bits = bits_of(frame)
    for first, text in fields.items():
        bits[first - 1 : first - 1 + len(text)] = map(int, text)
    for first, last, generator in ((25, 85, "1001101101100111100011"), (107, 132, "1010100111001")) * mend:
        work = bits[first - 1 : last] + [0] * (len(generator) - 1)
        for i in range(last - first + 1):
            if work[i]:
                work[i : i + len(generator)] = [a ^ int(b) for a, b in zip(work[i:], generator, strict=False)]
        bits[last : last + len(generator) - 1] = work[1 - len(generator) :]
    return f"{int(''.join(map(str, bits)), 2):0{len(frame)}X}"


def starts(intervals, first=50.0):
    return list(first + np.cumsum([0, *intervals]))


@dataclass
class Made:
    """One burst. Times are those of the 90 % power points."""

    start: float = 0.3
    frame: str = LONG
    preamble: float = 0.160
    bit_rate: float = 400.0
    symmetry: float = 0.0
    tail: float = 0.0  # carrier after the last bit
    positive: float = 1.1
    negative: float = -1.1
    rise: float = 120e-6
    fall: float = 120e-6
    power_rise: float = 0.5e-3

    @property
    def end(self):
        return self.start + self.preamble + len(self.frame) * 4 / self.bit_rate + self.tail

    def steps(self):
        """(time, sign) at each change of phase, and (time, 0) after the last bit."""
        half = 0.5 / self.bit_rate
        halves = [sign for bit in bits_of(self.frame) for sign in ((1, -1) if bit else (-1, 1))]
        first = self.start + self.preamble
        steps = [(first, halves[0])]
        for n in range(1, len(halves)):
            if halves[n] != halves[n - 1]:
                steps.append((first + (n - halves[n] * self.symmetry / 2) * half, halves[n]))
        return [*steps, (first + len(halves) * half, 0)]

    def phase(self, t):
        """Straight edges, which spend 0.9 of their time between 0.9 of each peak."""
        level = {1: self.positive, -1: self.negative, 0: 0.0}
        times, values, before = [], [], 0
        for at, sign in self.steps():
            width = (self.rise if sign > before else self.fall) / 0.9 * (1 if sign and before else 0.5)
            times += [at - width / 2, at + width / 2]
            values += [level[before], level[sign]]
            before = sign
        return np.interp(t, times, values)

    def power(self, t):
        ramp = self.power_rise / 0.8
        corners = [self.start - 0.9 * ramp, self.start + 0.1 * ramp, self.end - 1e-5, self.end + 9e-5]
        return np.interp(t, corners, [0, 1, 1, 0])


def pins(bursts):
    traces = {"TX_ENABLE": [(0.0, 0)], "PHASE_POS": [(0.0, 0)], "PHASE_NEG": [(0.0, 0)]}
    for burst in bursts:
        traces["TX_ENABLE"] += [(burst.start, 1), (burst.end, 0)]
        for at, sign in burst.steps():
            traces["PHASE_POS"].append((at, int(sign > 0)))
            traces["PHASE_NEG"].append((at, int(sign < 0)))
    return traces


def pwm_pins(burst, hz=40_000, swing=0.35):
    times, signs = np.array([(0, 0), *burst.steps()]).T
    trace = [(0.0, 0)]
    for at in np.arange(burst.start, burst.end, 1 / hz):
        duty = 0.5 + swing * signs[np.searchsorted(times, at + 0.5 / hz) - 1]
        trace += [(at, 1), (at + duty / hz, 0)] if 0 < duty < 1 else [(at, int(duty))]
    return {"TX_ENABLE": pins([burst])["TX_ENABLE"], "PHASE_PWM": [*trace, (burst.end + 1 / hz, 0)]}


def baseband(bursts, rate, seconds, offset=0.0, snr_db=None, seed=1):
    """Complex samples. The noise is given against the carrier, in the whole band."""
    t = np.arange(round(seconds * rate)) / rate
    z = sum(np.sqrt(burst.power(t)) * np.exp(1j * burst.phase(t)) for burst in bursts) + np.zeros(len(t))
    z = z * np.exp(1j * (2 * np.pi * offset * t + 0.7))
    if snr_db is not None:
        z = z + np.random.default_rng(seed).normal(size=(len(t), 2)) @ [1, 1j] * 10 ** (-snr_db / 20) / 2**0.5
    return z


def resampled(values, rate, to_rate):
    return signal.resample_poly(values, to_rate, rate)


def filtered(values, rate, hertz, kind, order=1):
    return signal.sosfilt(signal.butter(order, hertz, kind, fs=rate, output="sos"), values)


def sound(bursts, rate, seconds, shape="pulses", carrier_db=None, seed=1):
    """A modulator's output ("phase", "coupled"), or an FM receiver's ("pulses", "de-emphasis", "speaker").

    With `carrier_db`, the carrier against the noise in its 12 kHz filter, the receiver roars between bursts.
    """
    fast = 96_000
    t = np.arange(round(seconds * fast)) / fast
    values = sum(burst.phase(t) for burst in bursts) + np.zeros(len(t))
    if shape in ("phase", "coupled"):
        values = filtered(values, fast, 150, "highpass") if shape == "coupled" else values
    else:
        if carrier_db is None:
            values = np.diff(values, prepend=0)
        else:
            z = baseband(bursts, fast, seconds, 300, carrier_db - 10 * np.log10(fast / 12_000), seed)
            z = filtered(z, fast, 6000, "lowpass", 6)
            values = np.angle(z * np.roll(z, 1).conj())
        if shape != "pulses":
            values = filtered(values, fast, 212, "lowpass")  # 750 µs
        if shape == "speaker":
            values = filtered(values, fast, (300, 3000), "bandpass", 2)
    values = resampled(values, fast, rate)
    return 0.5 * values / max(abs(values).max(), 1e-9)


def with_hiss(values, rate, burst, snr_db, seed=1):
    """White noise over the whole band, against the message's power."""
    message = values[round((burst.start + burst.preamble) * rate) : round(burst.end * rate)]
    noisy = values + np.random.default_rng(seed).normal(0, message.std() * 10 ** (-snr_db / 20), len(values))
    return 0.9 * noisy / abs(noisy).max()


def in_memory(values, rate):
    """As `captures` would open them."""
    from beacon406_tools.captures.samples import Samples

    is_iq = np.iscomplexobj(values)
    rows = (np.column_stack((values.real, values.imag)) if is_iq else values.reshape(len(values), -1)).astype("f4")
    return Samples(
        "made", rate, len(rows), rows.shape[1], lambda first, count: rows[first : first + count].copy(), is_iq
    )


def verdicts(checks):
    """Parameter to verdict, from Check objects or their JSON."""
    rows = [check if isinstance(check, dict) else check.as_json() for check in checks]
    return {row["parameter"]: row["verdict"] for row in rows}


def failures(checks):
    return {name for name, verdict in verdicts(checks).items() if verdict == "fail"}
