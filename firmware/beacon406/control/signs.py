"""What the beacon shows and sounds, and the player of such timed sequences."""

from ..clock import Timer
from ..pins import BUZZER, RLM_LED, RLS_LED, STATUS_LED, STROBE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from .beacon import Beacon

_BEEP = BUZZER | STATUS_LED  # a bare board has only the LED

# A sign is its name, its outputs, a count of pulses, and the ms for which each is on and then off.
# The counts of the results are the Tron 60's.
ACTIVATED = ("activated", _BEEP, 1, 1000, 0)
TEST_STARTED = ("test_started", STATUS_LED, 1, 300, 200)
TOO_SOON = ("too_soon", STATUS_LED, 1, 2000, 0)
RF_SEEN = ("rf_seen", STROBE | STATUS_LED, 1, 8, 200)
RLS_ENABLED = ("rls_enabled", RLS_LED | RLM_LED, 1, 400, 100)
PASSED = ("passed", STATUS_LED, 1, 150, 250)
NO_406_POWER = ("no_406_power", STATUS_LED, 2, 150, 250)
LOW_BATTERY = ("low_battery", STATUS_LED, 3, 150, 250)
NO_121_POWER = ("no_121_power", STATUS_LED, 4, 150, 250)
NO_406_LOCK = ("no_406_lock", STATUS_LED, 5, 150, 250)
NO_121_LOCK = ("no_121_lock", STATUS_LED, 6, 150, 250)
NOT_PROGRAMMED = ("not_programmed", STATUS_LED, 7, 150, 250)
STORE_FAULT = ("store_fault", STATUS_LED, 8, 150, 250)
GNSS_SEARCHING = ("gnss_searching", _BEEP, 1, 50, 0)
GNSS_FIX = ("gnss_fix", _BEEP, 2, 80, 170)
GNSS_NO_FIX = ("gnss_no_fix", _BEEP, 5, 80, 170)
GNSS_LIMIT = ("gnss_limit", _BEEP, 10, 80, 170)


def show(beacon: "Beacon", sign: tuple[str, int, int, int, int]) -> "Iterator[int]":
    name, outputs, count, on_ms, off_ms = sign
    beacon.note("sign", name)
    for _ in range(count):
        beacon.set(outputs, True)
        yield on_ms
        beacon.set(outputs, False)
        yield off_ms


class Sequence:
    """Runs `steps`, a generator that yields how many ms to wait. However that ends, `event` is then raised."""

    def __init__(self, beacon: "Beacon", event: str = "") -> None:
        self.beacon = beacon
        self.event = event
        self._steps: Iterator[int] | None = None
        self._timer = Timer(beacon.clock, self._resume)

    def steps(self) -> "Iterator[int]":
        return show(self.beacon, ACTIVATED)

    def start(self) -> None:
        self._timer.start(0)

    def stop(self) -> None:
        self._timer.stop()
        self._steps = None

    def _resume(self) -> None:
        try:
            self._steps = self._steps or self.steps()
            for ms in self._steps:
                self._timer.start(ms)
                return
        except Exception as error:
            self.beacon.fault(error)
        self._steps = None
        self.beacon.handle(self.event)
