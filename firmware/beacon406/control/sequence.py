"""The player of timed sequences, such as a self-test or a sign."""

from ..clock import Clock, Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator


class Sequence:
    """Runs a generator that yields how many ms to wait. If it ends, even by a fault, `on_done` is called.

    `on_stop` undoes what the steps may have left on, wherever they were stopped.
    """

    def __init__(
        self,
        clock: Clock,
        steps: "Callable[[], Iterator[int]]",
        on_fault: "Callable[[Exception], object]",
        on_done: "Callable[[], object] | None" = None,
        on_stop: "Callable[[], object] | None" = None,
    ) -> None:
        self._begin, self._on_fault, self._on_done, self._on_stop = steps, on_fault, on_done, on_stop
        self._steps: Iterator[int] | None = None
        self._timer = Timer(clock, self._resume)

    def start(self) -> None:
        self._timer.start(0)

    def stop(self) -> None:
        self._timer.stop()
        self._steps = None
        if self._on_stop:
            self._on_stop()

    def _resume(self) -> None:
        try:
            self._steps = self._steps or self._begin()
            for ms in self._steps:
                self._timer.start(ms)
                return
        except Exception as error:
            self._on_fault(error)
        self._steps = None
        if self._on_done:
            self._on_done()
