"""The return link: when to listen for the acknowledgement, and what to do on it (T.001 4.5.7)."""

from .. import pins
from ..clock import Timer
from ..gnss.receiver import RETURN_LINK, Receiver
from ..gnss.rlm import RlmReader
from ..message.moffset import moffset

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .beacon import Beacon

_MINUTE_MS = 60_000
_HOUR_MS = 60 * _MINUTE_MS
_FIRST_WINDOW_MS = 30 * _MINUTE_MS + 500  # "at least", even on a fast crystal
_WINDOW_MS = 15 * _MINUTE_MS + 500
_CLOCK_TOLERANCE_MS = 3000


class ReturnLink:
    """UTC is kept as one timer, which runs to the next Moffset."""

    def __init__(self, beacon: "Beacon", receiver: Receiver, message: dict) -> None:
        self._beacon = beacon
        self._receiver = receiver
        self._takes_type1 = message.get("rlm_type1", True)
        self._takes_type2 = message.get("rlm_type2", False)
        self._moffset_ms = moffset(beacon.encoder.hex_id) * _MINUTE_MS
        self._active = False
        self._window = Timer(beacon.clock, lambda: receiver.power(RETURN_LINK, False))
        self._moffset = Timer(beacon.clock, self._open_window)
        self._six_hours = Timer(beacon.clock, self._stop_listening)
        receiver.on_utc = self._set_clock
        receiver.rlm_reader = RlmReader(beacon.encoder.hex_id, self._acknowledged)
        receiver.parser.on_rlm = receiver.rlm_reader.sentence

    def start(self) -> None:
        self._active = True
        if self._beacon.counters.acknowledged:  # before a reset
            self._show_receipt()
            if not self._takes_type2:
                return
        self._six_hours.start(6 * _HOUR_MS)
        self._window.start(_FIRST_WINDOW_MS)
        self._receiver.power(RETURN_LINK, True)

    def stop(self) -> None:
        self._active = self._beacon.encoder.rlm_received = False
        self._stop_listening()

    def requested(self) -> None:
        """A distress burst is going out."""
        self._beacon.set(pins.RLS_LED, not self._beacon.encoder.rlm_received)

    def _set_clock(self, utc_ms: int) -> None:
        if not self._six_hours.running:
            return
        wait_ms = (self._moffset_ms - utc_ms) % _HOUR_MS
        # Later fixes correct drift and leap seconds. A greater step is the receiver's fault, not the crystal's.
        if not self._moffset.running or abs(wait_ms - self._moffset.remaining_ms()) <= _CLOCK_TOLERANCE_MS:
            self._moffset.start(wait_ms)

    def _open_window(self) -> None:
        self._moffset.start(_HOUR_MS)
        if not self._window.running:  # a Moffset within the first 30 minutes is skipped
            self._window.start(_WINDOW_MS)
            self._receiver.power(RETURN_LINK, True)

    def _stop_listening(self) -> None:
        self._window.stop()
        self._moffset.stop()
        self._six_hours.stop()
        self._receiver.power(RETURN_LINK, False)

    def _acknowledged(self) -> None:
        counters = self._beacon.counters
        if self._active and self._takes_type1 and not counters.acknowledged:
            counters.acknowledged = counters.unsaved = True
            self._show_receipt()
            self._beacon.note("rlm")
            if not self._takes_type2:  # only a Type-1-only beacon may stop (4.5.7.4)
                self._stop_listening()

    def _show_receipt(self) -> None:
        self._beacon.encoder.rlm_received = True
        self._beacon.set(pins.RLS_LED, False)
        self._beacon.set(pins.RLM_LED, True)
