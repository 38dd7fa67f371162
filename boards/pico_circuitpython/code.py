"""The beacon on CircuitPython. Ctrl-C stops it; CircuitPython then releases the pins and stops the watchdog."""

import time
import traceback

import microcontroller
import supervisor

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
    from beacon406_boards.pico_circuitpython.hardware import Board  # pyright: ignore[reportMissingImports]

    settings = stored_settings()
    board = Board(settings)
    try:
        loop = Loop(board, settings)
        del settings
        loop.run()
    finally:
        board.close()


try:
    main()
except Exception as error:
    traceback.print_exception(error)
    time.sleep(2)  # time for a host to interrupt a board that fails at every start
    microcontroller.reset()
