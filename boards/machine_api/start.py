"""From power-up to the loop, and the only two ways out of it: Ctrl-C to a quiet REPL, anything else to a reset."""

import gc
import sys
import time

import machine
import micropython

from beacon406 import pins, settings

from . import watchdog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from beacon406.loop import Loop

    from .board import Board

_RESET_DELAY_MS = 3000  # time for a host to break into a board that fails at every boot
_COLLECT_EVERY_BYTES = 40_000
_GAP_BYTES = 4096

_board: "Board | None" = None
_driven: list[int | str | None] = []  # the output pins


def run(board_module: str) -> None:
    """Run the beacon on the `Board` of that module, which is not imported until the pins are idle."""
    try:
        try:
            _run_until_fault(board_module)
        finally:
            # A second Ctrl-C must not cut the clean-up short. MicroPython delivers one only at a branch or a sleep, so
            # none can come before this call, and one that is waiting comes in the next. The REPL turns it on again.
            micropython.kbd_intr(-1)
            time.sleep_ms(1)
    except KeyboardInterrupt:
        _idle()
        watchdog.disarm()
        if hasattr(_board, "retain"):
            _board.retain(0, 0)  # pyright: ignore[reportOptionalMemberAccess]  # this voids them all
        return
    except Exception:
        pass
    machine.reset()


def _run_until_fault(board_module: str) -> None:
    try:
        # Left to itself the collector waits for a full heap, and what lasts ends up strewn over all of it, with no room
        # between for a UART's buffer.
        gc.threshold(_COLLECT_EVERY_BYTES)
        # An allocation searches from the bottom of the heap, and no timer's callback runs meanwhile: keep a gap there.
        gap = [bytearray(_GAP_BYTES)]
        try:
            loop = _make_loop(board_module)
        finally:
            gc.threshold(-1)
            gap.clear()
        gc.collect()
        loop.run()
    except (Exception, SystemExit) as error:
        _idle()
        watchdog.feed(_RESET_DELAY_MS + 1000)  # the print may never return
        sys.print_exception(error)
        time.sleep_ms(_RESET_DELAY_MS)


def _make_loop(board_module: str) -> "Loop":
    global _board
    stored = _read_settings()
    if stored:
        for name in ("tx_enable phase_pos phase_neg phase_pwm chip_i chip_q homer_tone " + pins.OUTPUTS).split():
            _driven.append(stored["pins"].get(name))
    _idle()
    from beacon406.loop import Loop

    __import__(board_module)
    try:
        _board = board = sys.modules[board_module].Board(stored)
    except (KeyError, TypeError, ValueError, AttributeError, ImportError, OverflowError) as error:
        # A pin, a chip or a module that this board lacks: no reset would bring it.
        _board = board = sys.modules[board_module].Board(None)
        problem, stored = str(error) if isinstance(error, ValueError) else repr(error), None
        board.complain(problem) if hasattr(board, "complain") else board.report("fault", problem)
    return Loop(board, stored)


def _read_settings() -> dict | None:
    try:
        with open(settings.FILE_NAME, "rb") as file:
            return settings.load(file.read(8192))
    except (OSError, ValueError):
        return None


def _idle() -> None:
    """Drive every output low. One failure does not stop the rest."""
    try:
        if _board:
            _board.close()
    except Exception:
        pass
    for pin in _driven:
        try:
            if pin is not None:
                machine.Pin(pin, machine.Pin.OUT, value=0)
        except Exception:
            pass
