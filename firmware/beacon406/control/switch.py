"""A trigger that lasts while its contact is closed: an ON/READY switch, or the avionics.

It starts at once and ends only after a second open. A lone closure of under a second is thus over before any burst.
One that comes again is chatter, which is no reason for silence: it is taken to last until its first burst has gone.
"""

from ..clock import NEVER_MS, Clock, Stopwatch, Timer
from .contact import BOUNCE_MS, DEBOUNCE_MS, Contact
from .triggers import Triggers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_DOUBT_MS = 140  # a burst that begins this late still leaves time to cancel within 5 s
_CHATTER_MS = 10_000  # a closure this soon after the last one's end
_FIRST_BURST_MS = 5000


class Switch:
    """`inhibit` holds it off, but does not take it back. `on_reset` is called in place of a plain release if it had
    been closed for a steady second, which no bounce is.
    """

    def __init__(
        self,
        clock: Clock,
        triggers: Triggers,
        cause: int,
        bit: int,
        inhibit: int = 0,
        on_reset: "Callable[[], object] | None" = None,
    ) -> None:
        self._triggers, self._cause, self._on_reset = triggers, cause, on_reset
        was_on = cause in triggers.causes  # before a reset: it starts closed, so that its opening is noticed
        self._cause_contact = Contact(clock, bit, DEBOUNCE_MS, self._trigger, None, was_on, inhibit)
        self._steady_contact = Contact(clock, bit, BOUNCE_MS, self._held_steady, open_ms=1)
        self.contacts = [
            self._cause_contact,
            self._steady_contact,
            Contact(clock, bit, DEBOUNCE_MS, self._closed, self._opened, was_on, open_ms=_DOUBT_MS),
        ]
        if inhibit:  # its bounces lift nothing
            self.contacts.append(Contact(clock, inhibit, DEBOUNCE_MS, self._hold_off, self._let_go, open_ms=BOUNCE_MS))
        self._steady = self._held_off = False
        self._since_ended = Stopwatch(clock, NEVER_MS)
        self._least = Timer(clock)
        self._doubt = Timer(clock, self._fade)
        self._end = Timer(clock, self._release)

    def disarm(self) -> None:
        """What has happened so far does not reset what comes now."""
        self._steady = False
        self._steady_contact.rearm()

    def _held_steady(self) -> None:
        self._steady = True

    def _hold_off(self) -> None:
        self._held_off = True

    def _let_go(self) -> None:
        self._held_off = False
        self._cause_contact.rearm()

    def _trigger(self) -> None:
        if self._cause not in self._triggers.causes and not self._held_off:
            if self._since_ended.ms() < _CHATTER_MS:
                self._least.start(_FIRST_BURST_MS)
            self._triggers.add(self._cause)

    def _closed(self) -> None:
        self._doubt.stop()
        self._end.stop()
        self._triggers.fade(self._cause, False)

    def _opened(self) -> None:
        self._doubt.start(self._least.remaining_ms())

    def _fade(self) -> None:
        self._end.start(BOUNCE_MS - _DOUBT_MS + DEBOUNCE_MS)  # the time that it takes to see it closed again
        self._triggers.fade(self._cause, True)

    def _release(self) -> None:
        steady, self._steady = self._steady, False
        self._since_ended.restart()
        if steady and self._on_reset:
            self._on_reset()
        elif self._cause in self._triggers.causes:
            self._triggers.release(self._cause)
