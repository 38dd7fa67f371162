"""The return link: when to listen for the acknowledgement, and what to do on it (T.001 4.5.7)."""

from .. import pins
from ..clock import Clock, Timer
from ..counters import Counters
from ..gnss.receiver import RETURN_LINK, Receiver
from ..gnss.rlm import RlmReader
from ..message.moffset import moffset
from .indicators import Indicators

_MINUTE_MS = 60_000
_HOUR_MS = 60 * _MINUTE_MS
_SIX_HOURS_MS = 6 * _HOUR_MS
_FIRST_WINDOW_MS = 30 * _MINUTE_MS + 500  # "at least", even on a fast crystal
_WINDOW_MS = 15 * _MINUTE_MS + 500
_CLOCK_TOLERANCE_MS = 3000
_REPEATS = 5  # fixes in a row that must agree before the clock is moved further than that


def _apart_ms(one: int, other: int) -> int:
    """On a clock face of one hour."""
    return abs((one - other + _HOUR_MS // 2) % _HOUR_MS - _HOUR_MS // 2)


class ReturnLink:
    """UTC is kept as one timer, which runs to the next Moffset. `takes` is whether Type-1 and Type-2 are accepted."""

    def __init__(
        self,
        clock: Clock,
        receiver: Receiver,
        counters: Counters,
        indicators: Indicators,
        hex_id: str,
        takes: tuple[bool, bool],
    ) -> None:
        self._receiver, self._counters, self._indicators = receiver, counters, indicators
        self._takes_type1, self._takes_type2 = takes
        self._moffset_ms = moffset(hex_id) * _MINUTE_MS
        self._active = False
        self._step_ms = self._repeats = 0  # by how much the latest fixes have disagreed with the clock, and how often
        self._window = Timer(clock, lambda: receiver.power(RETURN_LINK, False))
        self._moffset = Timer(clock, self._open_window)
        self._six_hours = Timer(clock, self._stop_listening)
        receiver.on_utc = self._set_clock
        receiver.rlm_reader = self._reader = RlmReader(hex_id, self._acknowledged)
        receiver.parser.on_rlm = receiver.rlm_reader.sentence

    def start(self) -> None:
        self._active = True
        if self._counters.acknowledged:  # before a reset
            self._show_receipt()
            if not self._takes_type2:
                return
        self._six_hours.start(_SIX_HOURS_MS)
        self._window.start(_FIRST_WINDOW_MS)
        self._receiver.power(RETURN_LINK, True)

    def stop(self) -> None:
        self._active = False
        self._stop_listening()

    def requested(self) -> None:
        """A distress burst is going out."""
        self._indicators.set(pins.RLS_LED, not self._counters.acknowledged)

    def _set_clock(self, utc_ms: int) -> None:
        if not self._six_hours.running:
            return
        wait_ms = (self._moffset_ms - utc_ms) % _HOUR_MS
        if not self._moffset.running:
            self._moffset.start(wait_ms)
            return
        # Later fixes correct drift and leap seconds. A greater step may be one bad sentence, until it is repeated.
        step_ms = wait_ms - self._moffset.remaining_ms()
        self._repeats = self._repeats + 1 if _apart_ms(step_ms, self._step_ms) <= _CLOCK_TOLERANCE_MS else 1
        self._step_ms = step_ms
        if abs(step_ms) <= _CLOCK_TOLERANCE_MS:
            self._moffset.start(wait_ms)
        elif self._repeats >= _REPEATS and _apart_ms(step_ms, 0) > _CLOCK_TOLERANCE_MS:
            self._moffset.start(wait_ms)
            left_ms = _WINDOW_MS - (_HOUR_MS - wait_ms)  # of a window that the new time falls in
            if (
                left_ms > self._window.remaining_ms()
                and self._six_hours.remaining_ms() < _SIX_HOURS_MS - _FIRST_WINDOW_MS
            ):
                self._window.start(left_ms)
                self._receiver.power(RETURN_LINK, True)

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
        if self._active and self._takes_type1 and not self._counters.acknowledged:
            self._counters.acknowledge(self._reader.received or 0)
            self._show_receipt()
            self._indicators.note("rlm")
            if not self._takes_type2:  # only a Type-1-only beacon may stop (4.5.7.4)
                self._stop_listening()

    def _show_receipt(self) -> None:
        self._indicators.set(pins.RLS_LED, False)
        self._indicators.set(pins.RLM_LED, True)
