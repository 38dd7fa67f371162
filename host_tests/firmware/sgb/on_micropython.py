"""Run by test_encoder.py: prints what the second generation's code makes of the messages on the command line."""

import sys
from array import array

from beacon406.gnss.nmea import Fix
from beacon406.sgb import Encoder, decoder, identity, spreading

try:
    from micropython import heap_lock, heap_unlock
except ImportError:
    heap_lock = heap_unlock = int


def main():
    fields = {"country": 366, "tac": 10_000, "serial": 1, "call_sign": "WDA1234", "rls": True, "national_bits": "0xABC"}
    encoder = Encoder(**identity.coding(fields))
    words = array("H", bytes(2 * spreading.WORDS))
    fix = Fix(-323_999_999, 647_999_999, 123_456)
    fix.hdop, fix.utc_ms = 1234, 86_399_499
    for field in 0, 1, 2, 3, 15:
        heap_lock()
        if field == 15:
            frame = encoder.cancellation(True, fix)
        else:
            frame = encoder.encode(fix, field == 2, field, active_s=10**9, battery_percent=50, rlm=0xFFFFF)
        spreading.spread(frame, words)
        heap_unlock()
        print(frame.hex(), encoder.verify(frame), sum(place * word for place, word in enumerate(words)))
    for digits in sys.argv[1:]:
        reading = decoder.decode_hex(digits)
        print(reading.frame, reading.hex_id, reading.bch, reading.corrected, reading.steps, len(reading.rows))
        print([(name, reading.fields[name]) for name in sorted(reading.fields)], reading.notes)


main()
