"""A G-switch, whose pulse may be over before a busy loop looks: `keypad` scans it from the tick interrupt."""

import keypad
import supervisor

from beacon406.ticks import elapsed_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from microcontroller import Pin

_SHORTEST_MS = 10
_SHOWN_MS = 30  # longer than the core's debounce


class CrashSwitch:
    """Stands in for a `DigitalInOut`: `value` is low while the switch is closed, and for a while after a pulse."""

    def __init__(self, pin: "Pin") -> None:
        self._keys = keypad.Keys((pin,), value_when_pressed=False, pull=True, interval=0.002)
        self._event = keypad.Event()
        self._closed_at = None
        self._caught = False
        self._shown_at = None

    @property
    def value(self) -> bool:
        event = self._event
        while self._keys.events.get_into(event):
            if not event.pressed and self._closed_at is not None:
                self._caught |= elapsed_ms(event.timestamp, self._closed_at) >= _SHORTEST_MS
            self._closed_at = event.timestamp if event.pressed else None
        return self._closed_at is None and not self._caught

    def seen(self) -> None:
        """The core has been given `value`. A pulse is forgotten once it has been given so twice, far enough apart."""
        if self._caught and self._shown_at is None:
            self._shown_at = supervisor.ticks_ms()
        elif self._shown_at is not None and elapsed_ms(supervisor.ticks_ms(), self._shown_at) >= _SHOWN_MS:
            self._caught, self._shown_at = False, None
