"""Simulated beacons for tests, and a reading of their frames that owes nothing to the firmware."""

import json
from functools import lru_cache, reduce
from itertools import pairwise
from operator import xor
from pathlib import Path

from beacon406_tools import config
from beacon406_tools.inputs.duration import parse_duration_ms
from beacon406_tools.simulator import Simulation, parse_scenario

VECTORS = json.loads((Path(__file__).parent / "vectors.json").read_text())
ON = "0s on down\n3s on up\n"  # a button beacon is active from 2 s
HERE = "0s gnss 50 52 8 N, 1 14 40 W\n"
HERE_S = (50 * 3600 + 52 * 60 + 8, -(3600 + 14 * 60 + 40))


def prepare(scenario="", profile="plb", seed=0, **tables):
    simulation = Simulation(config.resolve({"profile": profile, **tables}), seed)
    simulation.schedule(parse_scenario(scenario))
    return simulation


def finish(simulation, duration):
    simulation.run_until(parse_duration_ms(duration))
    return simulation.finish()


def run(scenario, duration="5m", profile="plb", seed=0, **tables):
    return finish(prepare(scenario, profile, seed, **tables), duration)


def press(button, at_s, for_s):
    return f"{at_s:.3f}s {button} down\n{at_s + for_s:.3f}s {button} up\n"


def starts(recording):
    return [burst.start_s for burst in recording.bursts]


def intervals(recording):
    return [later - earlier for earlier, later in pairwise(starts(recording))]


def signs(recording):
    return [event.detail for event in recording.events if event.event == "sign"]


def pulses(recording, signal, from_s=0, to_s=1e9):
    return [(on, off) for on, off in recording.spans(signal) if from_s <= on < to_s]


def sentence(body):
    return f"${body}*{reduce(xor, body.encode('latin-1'), 0):02X}\r\n".encode("latin-1")


def bits(frame, first, last):
    return f"{int.from_bytes(frame):0{len(frame) * 8}b}"[first - 1 : last]


@lru_cache(maxsize=256)
def is_valid(frame):
    """Both syncs are allowed; the BCH fields must divide by the generators of Annex B of T.001 or T.018."""

    def divides(word, generator):
        while word.bit_length() >= generator.bit_length():
            word ^= generator << word.bit_length() - generator.bit_length()
        return word == 0

    if len(frame) == 32:
        return divides(int.from_bytes(frame) & (1 << 250) - 1, 0x1C7EB85DF3C97)
    return (
        frame[:3].hex() in ("fffe2f", "fffed0")
        and len(frame) == (18 if bits(frame, 25, 25) == "1" else 14)
        and divides(int(bits(frame, 25, 106), 2), 0b1001101101100111100011)
        and (len(frame) == 14 or divides(int(bits(frame, 107, 144), 2), 0b1010100111001))
    )


def standard_position(frame):
    """Signed arc-seconds from a standard location frame (T.001 A3.3.5), or None for the default."""

    def angle(flag, last, sign):
        offset = int(bits(frame, sign + 1, sign + 5), 2) * 60 + int(bits(frame, sign + 6, sign + 9), 2) * 4
        magnitude = int(bits(frame, flag + 1, last), 2) * 900 + (offset if bits(frame, sign, sign) == "1" else -offset)
        return -magnitude if bits(frame, flag, flag) == "1" else magnitude

    return None if bits(frame, 66, 74) == "1" * 9 else (angle(65, 74, 113), angle(75, 85, 123))


def positions(recording):
    return [standard_position(getattr(burst, "data", burst.frame)) for burst in recording.bursts]
