"""Runs once after a reset, before USB starts: the only time that the board may write to its own drive."""

import microcontroller
import storage
import supervisor

from beacon406_boards.pico_circuitpython import store  # pyright: ignore[reportMissingImports]

supervisor.runtime.autoreload = False  # a drive that is being copied to must never run
supervisor.status_bar.console = False  # it would wait for a slow host

if not store.in_use():
    store.Store(microcontroller.nvm, store.flash_stamp(), used_before=False)
    storage.remount("/", readonly=False)
    try:
        with open(store.IN_USE, "w") as file:
            file.write("While this file is here, a blank nvm is a damaged store of counters and not a new one.\n")
    finally:
        storage.remount("/", readonly=True)
