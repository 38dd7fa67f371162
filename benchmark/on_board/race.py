"""Runs on the emulated Pico: our parser and encoder beside their peers. Prints NAME MICROSECONDS BYTES."""

import gc
import sys
import time

from beacon406.gnss.nmea import NmeaParser
from beacon406.message import Encoder


class StandInTime:
    """adafruit_gps needs these two, which MicroPython lacks."""

    struct_time = staticmethod(lambda fields: Moment(*fields[:3]))
    monotonic = staticmethod(lambda: 0)


class Moment:
    def __init__(self, year: int, month: int, day: int) -> None:
        self.tm_year, self.tm_mon, self.tm_mday = year, month, day


class Uart:
    in_waiting = 100
    line = b""

    def readline(self) -> bytes:
        return self.line


def report(name: str, work: object, inputs: list) -> None:
    """The mean over all inputs but the first, which warms up. The collector does not run meanwhile."""
    work(inputs[0])
    spent_us = allocated = 0
    for each in inputs[1:]:
        gc.collect()
        before, start = gc.mem_alloc(), time.ticks_us()
        work(each)
        spent_us += time.ticks_diff(time.ticks_us(), start)
        allocated += gc.mem_alloc() - before
    print(name, spent_us // (len(inputs) - 1), allocated // (len(inputs) - 1))


def race_parsers(name: str, epochs: list[bytes]) -> list:
    """Each gets its bytes as it would from a UART, and neither pays for the read."""
    sys.modules["time"] = StandInTime
    import adafruit_gps

    sys.modules["time"] = time
    fixes, uart = [], Uart()
    parser = NmeaParser({"accept_simulated": False, "max_hdop": 20, "min_satellites": 3}, fixes.append)
    gps = adafruit_gps.GPS(uart)

    def theirs(lines: list[bytes]) -> None:
        for uart.line in lines:
            gps.update()

    report(name, parser.feed, epochs)
    report(name + "_peer", theirs, [[line + b"\n" for line in epoch.split(b"\n")[:-1]] for epoch in epochs])
    assert len(fixes) == len(epochs) and abs(fixes[-1].latitude_mas / 3_600_000 - gps.latitude) < 0.001
    return fixes


def bch_1_by_long_division(pdf_1: int) -> int:
    remainder = pdf_1 << 21
    for shift in range(60, -1, -1):
        if remainder >> shift + 21:
            remainder ^= 0x26D9E3 << shift
    return remainder


def race_encoders(fixes: list) -> None:
    encoder = Encoder("193DF380C6FFBFF")
    frames = [int.from_bytes(encoder.encode(fix), "big") for fix in fixes]
    report("frame", encoder.encode, fixes)
    report("frame_peer", bch_1_by_long_division, [frame >> 59 & (1 << 61) - 1 for frame in frames])
    assert bch_1_by_long_division(frames[0] >> 59 & (1 << 61) - 1) == frames[0] >> 38 & (1 << 21) - 1
