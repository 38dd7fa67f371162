"""A board stopped at its raw REPL, through mpremote."""

import contextlib
import io
from dataclasses import dataclass
from typing import Any

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from ..errors import InputError
from .ports import Port

_ATTEMPTS = 3

# An RP2040's watchdog outlives the program that armed it, and MicroPython has no call to stop it: clear CTRL.ENABLE.
_IDENTIFY = """\
import sys
_i = sys.implementation
if _i.name == 'micropython' and 'RP2040' in getattr(_i, '_machine', ''):
    import machine
    machine.mem32[0x4005B000] = 1 << 30
"""


@dataclass(frozen=True)
class Runtime:
    name: str
    version: tuple[int, ...]
    machine: str
    mpy_version: int

    def __str__(self) -> str:
        name = {"micropython": "MicroPython", "circuitpython": "CircuitPython"}.get(self.name, self.name)
        return f"{name} {'.'.join(map(str, self.version))}"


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

    def restart(self) -> None:
        """A hardware reset: unlike a soft one it stops every timer and watchdog."""
        module = "microcontroller" if self.runtime.name == "circuitpython" else "machine"
        with contextlib.suppress(OSError, TransportError):  # the board may be gone before it has answered
            self.exec_raw_no_follow(f"import time, {module}\ntime.sleep(0.1)\n{module}.reset()")
        self.hang_up()

    def hang_up(self) -> None:
        with contextlib.suppress(OSError):
            self.serial.close()


def stop(port: Port) -> Repl:
    """Interrupt whatever the board is running. A watchdog may restart it meanwhile, hence the attempts."""
    for attempt in range(_ATTEMPTS):
        probe = port.after_restart(Port.open) if attempt else port.open()  # mpremote does not say why a port fails
        probe.close()
        repl = None
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                repl = Repl(port.name)
                repl.serial.timeout = repl.serial.write_timeout = port.patience_s
                repl._patience_s = port.patience_s / _ATTEMPTS
                repl.enter_raw_repl(soft_reset=False)
                repl._patience_s = 2 * port.patience_s
                repl.exec(_IDENTIFY)
                facts = repl.value(
                    "(_i.name, _i.version[:3], getattr(_i, '_machine', ''), getattr(_i, '_mpy', 0) & 255)"
                )
            repl.runtime = Runtime(*facts)
            return repl
        except (OSError, TransportError):
            if repl:
                repl.hang_up()
    raise InputError(
        f"{port.name}: no Python prompt answers. Unplug the board and plug it in again; if it holds other firmware, "
        "keep BOOTSEL down meanwhile and copy MicroPython's .uf2 file to the drive that appears"
    )
