"""A turn of the loop on a board that has no usable settings. It never transmits."""

from .control import signs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .board import Board, Served

_WATCHDOG_MS = 4000
_REPEAT_MS = 5000
_STEP_MS = 50


def show_not_programmed(board: "Board", loop: "Served", first: bool) -> None:
    """Repeat the sign, for which the tick counter is clock enough."""
    name, outputs, count, on_ms, off_ms = signs.NOT_PROGRAMMED
    pulse, phase_ms = divmod(board.ticks_ms() % _REPEAT_MS, on_ms + off_ms)
    if board.tx_enable():
        board.cut()
    board.feed_watchdog(_WATCHDOG_MS)
    try:
        if first:
            board.report("sign", name)
        board.set_outputs(outputs if pulse < count and phase_ms < on_ms else 0)
        board.service(loop)
    except Exception:
        pass
    board.sleep(_STEP_MS - phase_ms % _STEP_MS, False)
