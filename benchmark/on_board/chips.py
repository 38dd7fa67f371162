"""Runs on the Pico: from a fix to a buffer of chips."""

import gc
from array import array
from time import ticks_diff, ticks_us

from beacon406.gnss.nmea import Fix
from beacon406.sgb import Encoder
from beacon406.sgb.spreading import WORDS, spread


def fix_to_chips(hex_id: str) -> None:
    """Print the microseconds and the bytes allocated, for a distress burst and then a self-test."""
    encoder, words = Encoder(hex_id), array("H", bytes(2 * WORDS))
    fix = Fix(-323_999_999, -647_999_999, 1_234_567)
    fix.hdop = fix.vdop = 9999
    for self_test in False, True:
        gc.collect()
        gc.disable()
        held, began_us = gc.mem_alloc(), ticks_us()
        spread(encoder.encode(fix, self_test, active_s=200_000, fix_age_s=100_000, battery_percent=99), words)
        spent_us = ticks_diff(ticks_us(), began_us)
        allocated = gc.mem_alloc() - held
        gc.enable()
        print(spent_us, allocated)
