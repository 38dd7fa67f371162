"""A periodic timer, which each MicroPython port makes differently."""

import sys

import machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def _hardware_timer(index: int) -> "Any":
    if sys.platform == "pyboard":  # its machine.Timer counts whole milliseconds
        return __import__("pyb").Timer(7 if index else 4)
    return machine.Timer(index if sys.platform == "esp32" else -1)


class Periodic:
    """Calls `tick` at `hz`, perhaps in an interrupt, so it must not allocate. `index` is 0 or 1."""

    interrupted = False  # a callback has caught a Ctrl-C, which MicroPython would only print there

    def __init__(self, index: int, hz: int, tick: "Callable[[], None]") -> None:
        self._timer = _hardware_timer(index)
        self._hz, self._tick = hz, tick
        self._callback = self._guarded_tick

    def start(self) -> None:
        self._timer.init(freq=self._hz, callback=self._callback)

    def stop(self) -> None:
        self._timer.deinit()

    def _guarded_tick(self, _: object) -> None:
        try:
            self._tick()
        except KeyboardInterrupt:
            Periodic.interrupted = True
