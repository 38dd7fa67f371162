"""What the beacon shows and sounds."""

from ..pins import BUZZER, RLM_LED, RLS_LED, STATUS_LED, STROBE
from .indicators import ACTIVATED as ACTIVATED

_BEEP = BUZZER | STATUS_LED  # a bare board has only the LED

# A sign is its name, its outputs, a count of pulses, and the ms for which each is on and then off.
# The counts of the results are the Tron 60's.
ACTIVATING = ("activating", STATUS_LED, 1, 300, 0)
CANCELLING = ("cancelling", _BEEP, 3, 300, 200)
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
NO_RECEIVER = ("no_receiver", STATUS_LED, 9, 150, 250)
GNSS_SEARCHING = ("gnss_searching", _BEEP, 1, 50, 0)
GNSS_FIX = ("gnss_fix", _BEEP, 2, 80, 170)
GNSS_NO_FIX = ("gnss_no_fix", _BEEP, 5, 80, 170)
GNSS_LIMIT = ("gnss_limit", _BEEP, 10, 80, 170)
