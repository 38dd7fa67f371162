"""A beacon driven from your own loop, on a flashed board or on the host: own_loop.py [beacon406.json]

It runs a self-test and then an activation. Time is made up here, so three minutes pass at once, and no pin is touched.
A real loop also needs the guard, the watchdog and the store: see beacon406/loop.py.
"""

import sys

from beacon406 import pins, settings
from beacon406.control.beacon import Beacon
from beacon406.counters import Counters


def buttons(now_ms: int) -> int:
    if 1000 <= now_ms < 4000:
        return pins.TEST
    return pins.ON if now_ms >= 20_000 else 0


with open(sys.argv[1] if sys.argv[1:] else settings.FILE_NAME, "rb") as file:
    stored = settings.load(file.read())
if not stored:
    raise ValueError("the configuration is damaged; `beacon406 build` writes one")

now_ms = 0
beacon = Beacon(stored, Counters(), now_ms, entropy=b"this board's serial number")
while now_ms < 190_000:
    beacon.step(now_ms, buttons(now_ms))
    if frame := beacon.take_frame():
        print(now_ms, frame.hex().upper())  # start the modulator here
    if beacon.outputs & pins.GNSS_POWER:  # and drive the other outputs
        beacon.receive(b"$GNGLL,4807.038,N,01131.000,E,,A,A*5B\r\n")
    while beacon.events:
        event, detail = beacon.events.pop(0)
        if event == "sign":
            print(now_ms, detail)
    now_ms += min(beacon.clock.wait_ms(), 1000)  # sleep this long, or until an input changes or bytes arrive
