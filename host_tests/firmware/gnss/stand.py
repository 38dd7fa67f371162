"""Navigation alone, with a clock and no beacon: bytes go in, and power and commands are noted."""

from beacon406.clock import Clock
from beacon406.gnss.navigation import Navigation
from host_tests.beacons import sentence

SETTINGS = {
    "accept_simulated": False, "max_hdop": 20, "min_satellites": 3, "internal": True, "external": False,
    "baud": 9600, "external_baud": 4800, "commands": "none", "first_attempt_ms": 601_000, "attempt_ms": 91_000,
    "gap_ms": 305_000, "hold_ms": 14_520_000, "external_max_age_ms": 1_200_000, "external_renewal_ms": 0,
}  # fmt: skip
NO_FIX = sentence("GNRMC,,V,,,,,,,,,,N") + sentence("GNGGA,,,,,,0,00,99.99,,,,,,")


class Stand:
    def __init__(self, tracking=False, kind=Navigation, **settings):
        self.now_ms, self.switched, self.sent = 0, [], []
        self.clock = Clock(0)
        self.navigation = kind(self.clock, SETTINGS | settings, tracking, lambda _: self.switched.append(self.now_ms))
        self.receiver = self.navigation.receiver

    def wait(self, seconds):
        end_ms = self.now_ms + round(seconds * 1000)
        while True:
            while self.receiver and self.receiver.outbox:
                self.sent.append(self.receiver.outbox.pop(0))
            if self.now_ms == end_ms and self.clock.wait_ms():
                return
            self.now_ms = min(end_ms, self.now_ms + self.clock.wait_ms())
            self.clock.advance(self.now_ms)

    def epoch(self, north, hdop=1.0):
        """A fix at `north` degrees, at the time that it now is."""
        minutes, seconds = divmod(self.now_ms // 1000, 60)
        time, place = f"{minutes // 60 % 24:02}{minutes % 60:02}{seconds:02}.00", f"{north:02}00.0,N,00100.0,E"
        return sentence(f"GNRMC,{time},A,{place},0,0,010124,,,A") + sentence(
            f"GNGGA,{time},{place},1,08,{hdop},70,M,,M,,"
        )

    def stream(self, north, seconds=1, hdop=1.0, port=0):
        """An epoch at the end of each second; with no fix if `north` is None."""
        for _ in range(seconds):
            self.wait(1)
            self.navigation.ports[port].feed(NO_FIX if north is None else self.epoch(north, hdop))

    @property
    def north(self):
        source = self.navigation.best_source()
        return source and source.fix.latitude_mas / 3_600_000

    @property
    def powered(self):
        return len(self.switched) % 2 == 1

    def spans_s(self):
        times = [ms / 1000 for ms in [*self.switched, self.now_ms]]
        return list(zip(times[::2], times[1::2], strict=False))


def started(*arguments, **settings):
    stand = Stand(*arguments, **settings)
    stand.navigation.start()
    return stand
