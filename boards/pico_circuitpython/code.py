"""The beacon on CircuitPython. Ctrl-C stops it; CircuitPython then releases the pins and stops the watchdog."""

import time
import traceback

import microcontroller
import supervisor
from watchdog import WatchDogMode

supervisor.runtime.autoreload = False  # boot.py does this too, but only after a reset


def stored_settings() -> dict | None:
    from beacon406 import settings

    try:
        with open(settings.FILE_NAME, "rb") as file:
            return settings.load(file.read())
    except OSError:
        return None


def main() -> None:
    from beacon406.loop import Loop
    from beacon406_boards.pico_circuitpython.hardware import make_board  # pyright: ignore[reportMissingImports]

    board, settings = make_board(stored_settings())
    try:
        loop = Loop(board, settings)
        del settings
        loop.run()
    except KeyboardInterrupt:
        if hasattr(board, "retain"):
            board.retain(0, 0)  # this voids them all
        raise
    finally:
        board.close()


try:
    main()
except Exception as error:
    if watchdog := microcontroller.watchdog:  # the print never returns while a host has the port open but does not read
        watchdog.timeout = 4
        watchdog.mode = WatchDogMode.RESET
    traceback.print_exception(error)
    time.sleep(2)  # time for a host to interrupt a board that fails at every start
    microcontroller.reset()
