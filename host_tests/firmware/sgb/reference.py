"""T.018's message and chips, written out from the standard as strings of bits. It shares nothing with the firmware."""

import json
import math
from fractions import Fraction
from pathlib import Path

VECTORS = json.loads(Path(__file__).with_name("vectors.json").read_text("utf-8"))
EXAMPLE = VECTORS["standard"]["example"]
_GENERATOR = int(VECTORS["standard"]["bch_generator"], 2)
_DOP_TOPS = (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 30, 50)
_TYPES = {"elt": "000", "epirb": "001", "plb": "010", "elt_dt": "011", "system": "111"}


def with_bch(bits, self_test=False):
    """63 digits from bits 1-202."""
    assert len(bits) == 202
    remainder = int(bits, 2) << 48
    while remainder.bit_length() > 48:
        remainder ^= _GENERATOR << remainder.bit_length() - 49
    return f"{int(f'{self_test:d}0{bits}{remainder:048b}', 2):063X}"


def bits_of(digits):
    """Bits 1-250 of 63 digits."""
    return f"{int(digits, 16):0252b}"[2:]


def changed(digits, first, bits):
    """A message with other bits from `first` on, and its check bits to match."""
    old = bits_of(digits)
    return with_bch(old[: first - 1] + bits + old[first - 1 + len(bits) : 202])


def flipped(digits, numbers):
    return f"{int(digits, 16) ^ sum(1 << 250 - number for number in numbers):063X}"


def _nearest(value):
    return math.floor(value + Fraction(1, 2))


def _angle(mas, width):
    return f"{mas < 0:d}{_nearest(Fraction(abs(mas) * 32768, 3_600_000)):0{width}b}"


def message(hex_id, beacon_type, homer, rls, fix, self_test, field, active_s, fix_age_s, trigger, battery_percent, rlm):
    held = f"{int(hex_id, 16):092b}"
    place = "0" + "1111111000001111100000" + "0" + "11111111111110000011111"
    altitude, status, hdop, vdop, utc = 1023, 0, 15, 15, 0x1FFFF
    if fix:
        place, status = _angle(fix.latitude_mas, 22) + _angle(fix.longitude_mas, 23), 1
        if fix.altitude_cm is not None:
            altitude, status = min(max(_nearest((Fraction(fix.altitude_cm, 100) + 400) / 16), 0), 1022), 2
        hdop, vdop = (15 if dop is None else sum(dop > 100 * top for top in _DOP_TOPS) for dop in (fix.hdop, fix.vdop))
        if fix.utc_ms is not None and fix_age_s <= 24 * 3600:
            utc = _nearest(Fraction(fix.utc_ms, 1000)) % 86_400
    main = f"{held[14:44]}{held[1:11]}{homer:d}{rls:d}{held[44]}{place}{held[45:]}{_TYPES[beacon_type]}{'1' * 14}"
    if field == 0:
        hours, age = min(active_s // 3600, 63), min(fix_age_s // 60, 2046) if fix else 2047
        battery = 7 if battery_percent is None else sum(battery_percent > top for top in (5, 10, 25, 50, 75))
        rest = f"{hours:06b}{age:011b}{altitude:010b}{hdop:04b}{vdop:04b}{trigger:02b}{battery:03b}{status:02b}"
    elif field == 1:
        battery = 3 if battery_percent is None else (battery_percent > 33) + (battery_percent > 66)
        rest = f"{utc:017b}{altitude:010b}{('0001', '0100', '1000')[trigger]}{status:02b}{battery:02b}"
    else:
        rest = "00" + "100000" + "001" + ("" if rlm is None else f"10{rlm:020b}")
    return with_bch(f"{main}{field:04b}{rest:0<44}", self_test)


def chips(digits):
    """The logic levels of I and of Q, a chip at a time from the shift register of Figure 2-2."""
    self_test, channels = digits[0] >= "8", []
    for row, bits in zip(VECTORS["standard"]["prn"][2 * self_test :], (slice(0, None, 2), slice(1, None, 2))):  # noqa: B905
        state, levels = int(row["state"], 2), []
        for bit in "0" * 25 + bits_of(digits)[bits]:
            for _ in range(256):
                levels.append(state & 1 ^ (bit == "1"))
                state = state >> 1 | ((state ^ state >> 18) & 1) << 22
        channels.append("".join(map(str, levels)))
    return channels
