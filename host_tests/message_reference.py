"""A second, slow reading of T.001 in strings and exact fractions, which shares nothing with the firmware."""

import json
from fractions import Fraction
from math import floor
from pathlib import Path

from beacon406.position import Position

VECTORS = json.loads((Path(__file__).parent / "vectors.json").read_text())


def bits(frame, first, last):
    return "".join(f"{byte:08b}" for byte in frame)[first - 1 : last]


def remainder(data, generator):
    digits = [int(bit) for bit in data + "0" * (len(generator) - 1)]
    for start in range(len(data)):
        if digits[start]:
            for place, bit in enumerate(generator):
                digits[start + place] ^= int(bit)
    return "".join(map(str, digits[len(data) :]))


def sealed(message):
    """The frame with both BCH fields computed afresh; `message` is 112 or 144 bits."""
    message = message[:85] + remainder(message[24:85], "1001101101100111100011") + message[106:]
    if len(message) == 144:
        message = message[:132] + remainder(message[106:132], "1010100111001")
    return int(message, 2).to_bytes(len(message) // 8)


def patched(frame, first, new):
    """A valid frame with other bits from bit `first` on."""
    message, new = bits(frame, 1, 144), new.replace(" ", "")
    return sealed(message[: first - 1] + new + message[first - 1 + len(new) :])


def flipped(frame, numbers):
    return (int.from_bytes(frame) ^ sum(1 << 8 * len(frame) - number for number in numbers)).to_bytes(len(frame))


def nearest(seconds, step):
    return step * floor(abs(seconds) / Fraction(step) + Fraction(1, 2))


def position_bits(family, latitude_s, longitude_s):
    """The coarse position and the offsets, from exact signed seconds (A3.3.1, A3.3.4 to A3.3.8)."""
    step = {"user_location": 240, "standard": 900, "national": 120}.get(family, 1800)
    coarse = offsets = ""
    for seconds, wider in ((latitude_s, 0), (longitude_s, 1)):
        whole = nearest(seconds, step)
        coarse += "01"[seconds < 0]
        if step < 900:
            coarse += f"{whole // 3600:0{7 + wider}b}{whole % 3600 // step:0{4 if step == 240 else 5}b}"
        else:
            coarse += f"{whole // step:0{(9 if step == 900 else 8) + wider}b}"
        offset = nearest(seconds, 4) - whole
        minute_bits = {900: 5, 120: 2}.get(step, 4)
        offsets += f"{'10'[offset < 0]}{abs(offset) // 60:0{minute_bits}b}{abs(offset) % 60 // 4:04b}"
    return coarse, "" if family == "user_location" else offsets


def position_of(latitude, longitude):
    """From the vectors' "0 34 55 N"."""

    def mas(text):
        degrees, minutes, seconds, hemisphere = text.split()
        return int(
            (int(degrees) * 3600 + int(minutes) * 60 + Fraction(seconds)) * (-1000 if hemisphere in "SW" else 1000)
        )

    return latitude and Position(mas(latitude), mas(longitude))
