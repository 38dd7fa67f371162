"""The control that cancels an alert, on a beacon other than an ELT(DT) (T.018 4.5.7.3).

It takes two actions: CANCEL held for 2 s, and then pressed again within 5 s.
"""

from ... import pins
from ...clock import Clock, Timer
from ..contact import DEBOUNCE_MS, Contact

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_HOLD_MS = 2000
_CONFIRM_MS = 5000
_PRESS_MS = 200
_RELEASED_MS = 200  # a bounce of the held contact is no second action
_AFTER_OFF_MS = 180_000


class CancelControl:
    """A part of the mode `active`, and it still works for 180 s after that."""

    def __init__(self, clock: Clock, on_cancel: "Callable[[], object]") -> None:
        self._on_cancel = on_cancel
        self._active = self._held = False
        self._confirm, self._after_off = Timer(clock), Timer(clock)
        self.contacts = [
            Contact(clock, pins.CANCEL, _HOLD_MS, self._hold, self._release, True, open_ms=_RELEASED_MS),
            Contact(clock, pins.CANCEL, _PRESS_MS - DEBOUNCE_MS, self._press, closed=True),
        ]

    def start(self) -> None:
        self._active = True

    def stop(self) -> None:
        self._active = False
        self._after_off.start(_AFTER_OFF_MS)

    def _hold(self) -> None:
        self._held = True

    def _release(self) -> None:
        if self._held:
            self._confirm.start(_CONFIRM_MS)
        self._held = False

    def _press(self) -> None:
        if self._confirm.running and (self._active or self._after_off.running):
            self._confirm.stop()
            self._on_cancel()
            self._after_off.stop()
