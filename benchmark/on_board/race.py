"""Runs on the emulated Pico: our parser and encoder beside their peers. Prints NAME MICROSECONDS BYTES."""

import gc
import sys
import time

from beacon406.gnss.nmea import NmeaParser
from beacon406.message import Encoder

PEER_EPOCHS = 3  # the peers are slow to emulate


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


def checked_fields(epoch: bytes, start: int) -> list[bytes]:
    star = epoch.find(b"*", start)
    body, check = epoch[start:star], 0
    for byte in body:
        check ^= byte
    return body.split(b",") if check == int(epoch[star + 1 : star + 3], 16) else []


def floor(epoch: bytes) -> list[bytes]:
    """The least for a parser: find each sentence, and check and split the RMC and the GGA. It reads no number."""
    fields, find = [], epoch.find
    start = find(b"$")
    while start >= 0:
        if epoch[start + 4] < 0x53 and epoch[start + 3 : start + 6] in (b"RMC", b"GGA"):  # GSV, GSA and VTG go unsliced
            fields = checked_fields(epoch, start + 1)
        start = find(b"$", start + 1)
    return fields


def shortcut(epoch: bytes) -> list[bytes]:
    """Less still, if a whole epoch is known to be there: go straight to those two, and look no further."""
    return checked_fields(epoch, epoch.find(b"RMC,") - 2) and checked_fields(epoch, epoch.find(b"GGA,") - 2)


def race_floor(name: str, epochs: list[bytes], _: list) -> None:
    report(name, floor, epochs)
    report(name + "_shortcut", shortcut, epochs)
    assert floor(epochs[0]) and shortcut(epochs[0])


def race_adafruit_gps(name: str, epochs: list[bytes], fixes: list) -> None:
    sys.modules["time"] = StandInTime
    import adafruit_gps

    sys.modules["time"] = time
    uart = Uart()
    gps = adafruit_gps.GPS(uart)

    def feed(lines: list[bytes]) -> None:
        for uart.line in lines:
            gps.update()

    report(name, feed, [[line + b"\n" for line in epoch.split(b"\n")[:-1]] for epoch in epochs[:PEER_EPOCHS]])
    assert abs(fixes[PEER_EPOCHS - 1].latitude_mas / 3_600_000 - gps.latitude) < 0.001


def race_micropygps(name: str, epochs: list[bytes], fixes: list) -> None:
    from micropyGPS import MicropyGPS

    gps = MicropyGPS(location_formatting="dd")

    def feed(text: str) -> None:
        update = gps.update
        for character in text:
            update(character)

    report(name, feed, [epoch.decode() for epoch in epochs[:PEER_EPOCHS]])
    assert abs(abs(fixes[PEER_EPOCHS - 1].latitude_mas) / 3_600_000 - gps.latitude[0]) < 0.001


def race_parsers(name: str, epochs: list[bytes], others: list[str]) -> list:
    """Each gets its bytes as it would from a UART, and none pays for the read."""
    fixes = []
    parser = NmeaParser({"accept_simulated": False, "max_hdop": 20, "min_satellites": 3}, fixes.append)
    report(name, parser.feed, epochs)
    assert len(fixes) == len(epochs)
    for other in others:
        globals()["race_" + other.lower()](name + "." + other, epochs, fixes)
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
    report("frame.division", bch_1_by_long_division, [frame >> 59 & (1 << 61) - 1 for frame in frames])
    assert bch_1_by_long_division(frames[0] >> 59 & (1 << 61) - 1) == frames[0] >> 38 & (1 << 21) - 1
