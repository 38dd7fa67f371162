"""From power-up to the loop, and the only two ways out of it: Ctrl-C to a quiet REPL, anything else to a reset."""

import gc
import sys
import time

import machine
import micropython
from micropython import const

from beacon406 import pins, settings

from . import watchdog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .board import Board

_RESET_DELAY_MS = const(3000)  # time for a host to break into a board that fails at every boot


def run(board_module: str) -> None:
    """Run the beacon on the `Board` of that module, which is not imported until the pins are idle."""
    board, driven = None, []
    try:
        try:
            stored = _read_settings()
            if stored:
                names = ("tx_enable phase_pos phase_neg phase_pwm homer_tone " + pins.OUTPUTS).split()
                driven = [stored["pins"].get(name) for name in names]
                del names
            _idle(driven)
            from beacon406.loop import Loop

            __import__(board_module)
            try:
                board = sys.modules[board_module].Board(stored)
            except (KeyError, TypeError, ValueError) as error:  # such as a pin that this board lacks
                sys.print_exception(error)
                board, stored = sys.modules[board_module].Board(None), None
            loop = Loop(board, stored)
            del stored
            gc.collect()
            loop.run()
        except (Exception, SystemExit) as error:
            _idle(driven, board)
            sys.print_exception(error)
            time.sleep_ms(_RESET_DELAY_MS)
    except KeyboardInterrupt:
        micropython.kbd_intr(-1)  # a second Ctrl-C must not cut this short; the REPL turns it on again
        _idle(driven, board)
        watchdog.disarm()
        return
    except Exception:
        pass
    machine.reset()


def _read_settings() -> dict | None:
    try:
        with open(settings.FILE_NAME, "rb") as file:
            return settings.load(file.read(8192))
    except (OSError, ValueError):
        return None


def _idle(driven: list, board: "Board | None" = None) -> None:
    """Drive every output low. One failure does not stop the rest."""
    try:
        if board:
            board.close()
    except Exception:
        pass
    for pin in driven:
        try:
            if pin is not None:
                machine.Pin(pin, machine.Pin.OUT, value=0)
        except Exception:
            pass
