"""A board stopped at its raw REPL, through mpremote."""

import contextlib
import io
from dataclasses import dataclass
from typing import Any

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from ..errors import InputError
from .ports import Port, hang_up
from .sources import chip_description

_ATTEMPTS = 3

_IDENTITY = """(lambda i: (i.name, i.version[:3], getattr(i, '_machine', ''), getattr(i, '_mpy', 0) & 255))(
    __import__('sys').implementation)"""


@dataclass(frozen=True)
class Runtime:
    name: str
    version: tuple[int, ...]
    machine: str
    mpy_version: int

    @property
    def title(self) -> str:
        return {"micropython": "MicroPython", "circuitpython": "CircuitPython"}.get(self.name, self.name)

    @property
    def release(self) -> str:
        return ".".join(map(str, self.version))

    @property
    def registers(self) -> Any:
        """The chip's description, or None if it is no RP2040 or RP2350."""
        return chip_description(self.machine)

    def __str__(self) -> str:
        return f"{self.title} {self.release}"


class Repl(SerialTransport):
    serial: Any
    runtime: Runtime
    _patience_s = 0.0

    def read_until(
        self, min_num_bytes: int, ending: bytes, timeout: Any = 0, data_consumer: Any = None, timeout_overall: Any = 0
    ) -> bytes:
        """With the port's patience in place of mpremote's fixed time-outs."""
        limit_s: Any = self._patience_s
        return super().read_until(min_num_bytes, ending, limit_s, data_consumer, limit_s)

    def value(self, expression: str) -> Any:
        return self.eval(expression)

    def disarm_watchdog(self) -> None:
        """An RP2 chip's watchdog outlives the program that armed it, and MicroPython has no call to stop it."""
        if self.runtime.name == "micropython" and (chip := self.runtime.registers):
            clear = chip.WATCHDOG_CTRL + chip.REG_ALIAS_CLR_BITS
            self.exec(f"import machine\nmachine.mem32[{clear:#x}] = {1 << chip.ENABLE_LSB:#x}")

    def restart(self) -> None:
        """A hardware reset: unlike a soft one it stops every timer and watchdog."""
        module = "microcontroller" if self.runtime.name == "circuitpython" else "machine"
        with contextlib.suppress(OSError, TransportError):  # the board may be gone before it has answered
            self.exec_raw_no_follow(f"import time, {module}\ntime.sleep(0.1)\n{module}.reset()")
        self.hang_up()

    def hang_up(self) -> None:
        hang_up(self.serial)


def stop(port: Port) -> Repl:
    """Interrupt whatever the board is running. A watchdog may restart it meanwhile, hence the attempts."""
    for attempt in range(_ATTEMPTS):
        probe = port.after_restart(Port.open) if attempt else port.open()  # mpremote does not say why a port fails
        hang_up(probe)
        repl = None
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                repl = Repl(port.name)
                repl.serial.timeout = repl.serial.write_timeout = port.patience_s
                repl._patience_s = port.patience_s / _ATTEMPTS
                repl.enter_raw_repl(soft_reset=False)
                repl._patience_s = 2 * port.patience_s
                repl.runtime = Runtime(*repl.value(_IDENTITY))
                repl.disarm_watchdog()
            return repl
        except (OSError, TransportError):
            if repl:
                repl.hang_up()
    raise InputError(
        f"{port.name}: no Python prompt answers. Unplug the board and plug it in again; if it holds other firmware, "
        "keep BOOTSEL down meanwhile and copy MicroPython's .uf2 file to the drive that appears"
    )
