"""Tells a self-test from a GNSS self-test by how TEST is worked (T.001 4.5.4)."""

from .. import pins
from ..clock import Clock, Timer
from . import modes
from .contact import DEBOUNCE_MS, Contact

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..sections import ControlSettings

_DOUBLE_TAP_MS = 3000


class Gesture:
    """It is a part of the mode `ready`: a gesture counts only if the beacon is ready from its start to its end."""

    def __init__(
        self, clock: Clock, controls: "ControlSettings", has_gnss_test: bool, handle: "Callable[[str], object]"
    ) -> None:
        self._controls, self._handle = controls, handle
        self._gnss_test = modes.GNSS_TEST if has_gnss_test else modes.TEST
        self.on_touch: Callable[[], object] | None = None  # a test may follow
        self.on_tap: Callable[[], object] | None = None  # the first of what may be two
        self._ready = self._held = False
        self._timer = Timer(clock, self._single_tap)
        # TEST counts only once seen released: stuck, it must not repeat a test at each reset.
        self.contact = Contact(clock, pins.TEST, DEBOUNCE_MS, self._closed, self._opened, closed=True)

    def start(self) -> None:
        self._ready = True

    def stop(self) -> None:
        self._ready = self._held = False
        self._timer.stop()

    def _closed(self) -> None:
        if not self._ready:
            return
        if self.on_touch:
            self.on_touch()
        gesture = self._controls["test_gesture"]
        if gesture == "hold":
            self._held = True
            self._timer.start(self._controls["gnss_test_hold_ms"])
        elif gesture == "close":
            self._handle(modes.TEST)
        elif self._timer.running:
            self._handle(self._gnss_test)
        else:
            self._timer.start(_DOUBLE_TAP_MS)
            if self.on_tap:
                self.on_tap()

    def _opened(self) -> None:
        if self._held:
            gnss_hold_ms = self._controls["gnss_test_hold_ms"]
            held_ms = gnss_hold_ms - self._timer.remaining_ms() + DEBOUNCE_MS  # in the user's favour
            self._held = False
            self._timer.stop()
            if held_ms >= self._controls["test_hold_ms"]:
                self._handle(self._gnss_test if held_ms >= gnss_hold_ms else modes.TEST)

    def _single_tap(self) -> None:
        if self._controls["test_gesture"] == "double_tap":
            self._handle(modes.TEST)
