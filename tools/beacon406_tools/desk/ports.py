"""Finding a board's serial port, and opening it or saying why not."""

import argparse
import errno
import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

import serial
from serial.tools.list_ports import comports

from ..errors import InputError

# USB vendors of Python boards: Raspberry Pi, Adafruit, MicroPython and Espressif. A bare serial adapter may lead to
# anything, so it is never chosen unasked.
_VENDORS = (0x2E8A, 0x239A, 0xF055, 0x303A)
_DEBUG_PROBES = ((0x2E8A, 0x0004), (0x2E8A, 0x000C))
_SILICON_LABS = 0x10C4

_WINDOWS = os.name == "nt"

T = TypeVar("T")


def add_port_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", help="the board's serial port, such as /dev/ttyACM0 or COM3 (default: the only board)"
    )


@dataclass
class Port:
    name: str
    serial_number: str | None = None
    vendor: int | None = None

    @property
    def patience_s(self) -> float:
        """How long the board may take to answer. Behind a socket it may be an emulator, and far slower."""
        return 300 if "://" in self.name else 15

    def open(self) -> serial.SerialBase:
        try:
            line = serial.serial_for_url(
                self.name, 115_200, timeout=0.05, write_timeout=30, exclusive=True, do_not_open=True
            )
            # An ESP32 is in reset while RTS is asserted without DTR. Windows' CP210x driver would raise them apart.
            in_turn = _WINDOWS and self.vendor == _SILICON_LABS
            if in_turn:
                line.rts = line.dtr = False
            line.open()
            if in_turn:
                line.dtr = True
                line.rts = True
            return line
        except (OSError, ValueError) as error:
            raise InputError(f"{self.name}: {_cause(error)}") from None

    def after_restart(self, connect: Callable[["Port"], T]) -> T:
        """Keep trying `connect` while the board leaves the bus and comes back, perhaps under another name."""
        deadline = time.monotonic() + 2 * self.patience_s
        while True:
            time.sleep(0.5)
            if self.serial_number:
                names = [port.device for port in comports() if port.serial_number == self.serial_number]
                if names and self.name not in names:
                    self.name = min(names)
            try:
                return connect(self)
            except InputError:
                if time.monotonic() > deadline:
                    raise


def hang_up(line: serial.SerialBase) -> None:
    """Close a port, RTS first: left to itself Windows drops DTR first, which resets an ESP32."""
    with suppress(OSError):  # the board is gone, or the port has no such lines
        line.rts = False
    with suppress(OSError):
        line.close()


def find_port(name: str | None) -> Port:
    if name and "://" in name:
        return Port(name)
    present = sorted(comports())
    if name:
        named = (port for port in present if port.device.casefold() == name.casefold())
        return next((Port(name, port.serial_number, port.vid) for port in named), Port(name))
    boards = [port for port in present if port.vid in _VENDORS and (port.vid, port.pid) not in _DEBUG_PROBES]
    if len(boards) == 1:
        return Port(boards[0].device, boards[0].serial_number, boards[0].vid)
    listed = ", ".join(f"{port.device} ({port.description})" for port in boards or present if port.vid)
    if boards:
        raise InputError(f"{len(boards)} boards found: {listed}; choose one with --port, or unplug the others")
    if listed:
        raise InputError(f"no board found; if it is behind a serial adapter, name it with --port: {listed}")
    raise InputError(
        "no board found: plug one in with a cable that carries data. "
        "If a drive called RPI-RP2 or RP2350 appears, copy MicroPython's .uf2 file to it first"
    )


def _cause(error: Exception) -> str:
    code = getattr(error, "errno", None)
    if code in (errno.EBUSY, errno.EAGAIN) or (_WINDOWS and "PermissionError" in str(error)):
        return "is busy: close the program that has it open (beacon406 monitor, mpremote, Thonny or a terminal)"
    if code == errno.EACCES:
        return "permission denied: add yourself to the group that owns it (dialout or uucp), then log in again"
    if code == errno.ENOENT or "FileNotFoundError" in str(error):
        return "no such port: plug the board in, or leave out --port to have it found"
    return f"cannot be opened as a serial port ({error}); name one like /dev/ttyACM0 or COM3"
