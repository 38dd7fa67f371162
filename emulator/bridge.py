"""The emulated Pico's USB port as a socket on 127.0.0.1, so that the real mpremote and beacon406 can talk to it."""

import select
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from .pico import Pico

_STEP_S = 0.002


class Bridge:
    """One client at a time, as on a serial port. The board runs only while `run` waits for a command to end."""

    def __init__(self, pico: Pico) -> None:
        self.pico = pico
        self.speed = 1.0  # the most simulated seconds in a real one
        self._server = socket.create_server(("127.0.0.1", 0))
        self._client: socket.socket | None = None
        self._resets = 0
        self.url = f"socket://127.0.0.1:{self._server.getsockname()[1]}"

    def close(self) -> None:
        self._hang_up()
        self._server.close()

    def beacon406(self, *args: object, **options) -> subprocess.CompletedProcess:
        return self.run("beacon406_tools", *args, "--port", self.url, **options)

    def mpremote(self, *args: object, **options) -> subprocess.CompletedProcess:
        return self.run("mpremote", "connect", self.url, *args, **options)

    def run(
        self,
        module: str,
        *args: object,
        cwd: Path | None = None,
        kill_when: Callable[[], object] = lambda: False,
        wall_s: float = 900,
    ) -> subprocess.CompletedProcess:
        command = [sys.executable, "-m", module, *map(str, args)]
        deadline = time.monotonic() + wall_s
        with (
            tempfile.TemporaryFile("w+") as out,
            tempfile.TemporaryFile("w+") as err,
            subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=err, cwd=cwd) as process,
        ):
            try:
                while process.poll() is None and not kill_when() and time.monotonic() < deadline:
                    self._pump()
            finally:
                process.kill()
                process.wait()
            while self._client:  # what the command wrote last
                self._pump()
            out.seek(0)
            err.seek(0)
            return subprocess.CompletedProcess(command, process.returncode, out.read(), err.read())

    def _pump(self) -> None:
        pico, began, began_s = self.pico, time.monotonic(), self.pico.now_s
        pico.run(_STEP_S * self.speed)
        if len(pico.resets) != self._resets:  # a chip that restarts drops off the bus
            self._resets = len(pico.resets)
            self._hang_up()
        spare_s = max(0, (pico.now_s - began_s) / self.speed - (time.monotonic() - began))
        if not pico.usb_up:
            return
        if not self._client:
            pico.console.clear()
            if select.select([self._server], [], [], spare_s)[0]:
                self._client = self._server.accept()[0]
                self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return
        try:
            self._client.sendall(pico.console)
            pico.console.clear()
            if not select.select([self._client], [], [], spare_s)[0]:
                return
            data = self._client.recv(256)
        except ConnectionError:
            data = b""
        if data:
            pico.type(data)
        else:
            self._hang_up()

    def _hang_up(self) -> None:
        if self._client:
            self._client.close()
            self._client = None
