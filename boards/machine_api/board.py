"""`beacon406.board.Board` on MicroPython's portable `machine` API."""

import os
import select
import sys
from time import ticks_add, ticks_diff, ticks_ms, ticks_us

import machine
from machine import Pin
from micropython import const

from beacon406 import pins

from ..shared.console import Console
from . import watchdog
from .inputs import Inputs
from .receiver_port import ReceiverPort

TYPE_CHECKING = False
if TYPE_CHECKING:
    from beacon406.loop import Loop

    from .interfaces import Modulator, Tone

_LOOK_MS = const(900)  # between looks at TX_ENABLE, which the guard must cut within a second
_HOST_LOOK_MS = const(100)  # once a host has spoken, since the console may then have presses to time
_GATHER_MS = const(280)  # with two ports: the other's buffer lasts this long at 115200 baud
_STORE = "counters%d.bin"
_ENOENT = const(2)
_BATTERY_FULL_SCALE_MV = const(3 * 3300)
_NO_BATTERY_MV = const(300)  # the board runs, so less than this means that nothing is wired to the ADC


class Board:
    """With `settings` None no pin is known to be safe, and only the board's own LED is driven."""

    port_class = ReceiverPort
    timed_by_cpu = True  # chores then wait for the end of a burst, since one long call into C would make an edge late

    def __init__(self, settings: dict | None) -> None:
        wiring = settings["pins"] if settings else {"status_led": _own_led()}
        self._modulator = self.make_modulator(settings) if settings else None
        self._tx_seen = False
        self._console = console = Console(None, self.make_probe)
        self.report = console.report
        self.ticks_ms, self.feed_watchdog = ticks_ms, watchdog.feed
        self._battery = wiring.get("battery")
        self._inputs = Inputs(wiring)
        self._outputs = [
            (1 << index, Pin(wiring[name], Pin.OUT, value=0))
            for index, name in enumerate(pins.OUTPUTS.split())
            if wiring.get(name) is not None
        ]
        self._set = 0
        self._tone = None
        self._ports = self._turns = []
        self._receiver = None
        self._host_is_there = self._console_was_idle = False
        self._edges, self._arrivals = select.poll(), select.poll()
        self._edges.register(self._inputs.changed, select.POLLIN)
        self._arrivals.register(self._inputs.changed, select.POLLIN)
        self._arrivals.register(sys.stdin, select.POLLIN)
        if settings:
            for fit in self._fit_ports, self._fit_tone:
                try:
                    fit(wiring, settings)
                except Exception as error:  # distress goes on without them
                    self.report("fault", repr(error))

    def make_modulator(self, settings: dict) -> "Modulator":
        raise NotImplementedError

    def make_tone(self, pin: int | str, homer: dict) -> "Tone":
        raise NotImplementedError

    def make_probe(self, settings: dict, jumpers: list[int]) -> object:
        raise ValueError("only a Pico with MicroPython can time its own pins")

    def close(self) -> None:
        """Stop all that runs by itself."""
        self.cut()
        self.set_outputs(0)

    def transmit(self, frame: bytearray) -> None:
        if self._modulator:
            self._tx_seen = True
            self._modulator.start(frame)

    def tx_enable(self) -> bool:
        self._tx_seen = on = self._modulator is not None and self._modulator.is_on()
        return on

    def cut(self) -> None:
        if self._modulator:
            self._modulator.cut()

    def sleep(self, ms: int, listen: bool) -> None:
        """Halt the core between interrupts. `lightsleep` would also stop the clocks of the UART, PIO and PWM."""
        ask = listen = listen and not (self._tx_seen and self.timed_by_cpu)
        self._console_was_idle = ask and ms > 0 and not self._host_is_there  # if so, `service` need not look again
        end = ticks_add(ticks_ms(), ms)
        while ms > 0:
            if ask and self._console.pending():
                self._console_was_idle = False
                return
            if not self._tx_seen and self.tx_enable():
                return
            longest_ms = _HOST_LOOK_MS if self._host_is_there else _LOOK_MS
            if self._nap(ms if ms < longest_ms else longest_ms, listen):
                return
            ms, ask = ticks_diff(end, ticks_ms()), listen and self._host_is_there

    def inputs(self) -> int:
        return self._inputs.read() | self._console.inputs() if self._host_is_there else self._inputs.read()

    def set_outputs(self, outputs: int) -> None:
        changed = outputs ^ self._set
        for bit, pin in self._outputs:
            if changed & bit:
                pin(outputs & bit)
        if changed & pins.HOMER_ENABLE and self._tone:
            self._tone.start() if outputs & pins.HOMER_ENABLE else self._tone.stop()
        self._set = outputs
        if changed & pins.GNSS_POWER and self._receiver:
            self._receiver.open() if outputs & pins.GNSS_POWER else self._receiver.close()

    def read(self, port: int) -> bytes | None:
        if self._tx_seen and self.timed_by_cpu:
            return None
        if self._host_is_there and not port and (sentence := self._console.read()):
            return sentence
        if port >= len(self._ports):
            return None
        source = self._ports[port]
        if source is self._receiver and not self._set & pins.GNSS_POWER:
            return None
        return source.read()

    def write(self, command: bytes) -> None:
        if self._receiver and self._set & pins.GNSS_POWER:
            self._receiver.open().write(command)

    def battery_mv(self) -> int | None:
        if self._battery is None:
            return None
        mv = machine.ADC(Pin(self._battery)).read_u16() * _BATTERY_FULL_SCALE_MV >> 16
        return mv if mv > _NO_BATTERY_MV else None

    def read_store(self, copy: int) -> bytes | None:
        try:
            with open(_STORE % copy, "rb") as file:
                return file.read(256)
        except OSError as error:
            if error.errno != _ENOENT:
                raise

    def write_store(self, copy: int, record: bytes) -> None:
        latch = self._inputs.latch
        try:
            if latch:
                latch.deaf = True
            with open(_STORE % copy, "wb") as file:
                file.write(record)
        finally:
            if latch:
                latch.deaf = False

    def entropy(self) -> bytes:
        return machine.unique_id() + str(ticks_us()).encode() + (os.urandom(8) if hasattr(os, "urandom") else b"")

    def service(self, loop: "Loop") -> None:
        if not (self._console_was_idle or (self._tx_seen and self.timed_by_cpu)):
            self._console.service(loop)
            if self._console.commands:
                self._host_is_there = True

    def _fit_tone(self, wiring: dict, settings: dict) -> None:
        if wiring["homer_tone"] is not None:
            self._tone = self.make_tone(wiring["homer_tone"], settings["homer"])

    def _fit_ports(self, wiring: dict, settings: dict) -> None:
        gnss = settings["gnss"]
        for port, (name, baud) in enumerate((("gnss", "baud"), ("external", "external_baud"))):
            if (rx := wiring[name + "_rx"]) is not None:
                self._ports.append(self.port_class(port, wiring[name + "_tx"], rx, gnss[baud], self._arrivals))
        self._turns = self._ports[:]  # reversed at each use, so that neither port starves the other
        if gnss["internal"]:
            self._receiver = self._ports[0]

    def _nap(self, ms: int, listen: bool) -> bool:
        """Wait for at most `ms`, and say whether the loop has work."""
        edge = self._inputs.changed
        if listen:
            for port in self._turns:
                if port.uart and port.uart.any():
                    if len(self._turns) > 1:
                        self._turns.reverse()
                        ms = min(ms, _GATHER_MS)
                    port.gather(ms, edge.any)
                    return port.has_batch or edge.any() > 0
        for stream, _ in (self._arrivals if listen else self._edges).ipoll(ms):
            if stream is sys.stdin:
                self._host_is_there = True
                if not self._console.pending():  # it has yet to get rid of its last answer
                    self._edges.ipoll(min(ms, _HOST_LOOK_MS))
            break
        return edge.any() > 0


def _own_led() -> str | None:
    for name in ("LED", "LED_RED"):
        if hasattr(getattr(Pin, "board", None), name):
            return name
