"""`beacon406.board.Board` on MicroPython's portable `machine` API. A subclass brings the modulator and the tone."""

import os
import select
import sys
from time import ticks_add, ticks_diff, ticks_ms, ticks_us

import machine
from machine import Pin

from beacon406 import pins

from ..chips import FREE_SCRATCH
from ..shared.console import Console
from . import chip, watchdog
from .inputs import Inputs
from .receiver_port import ReceiverPort
from .stdio import Stdio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from beacon406.board import Served
    from beacon406.sections import HomerSettings

    from .interfaces import Modulator, Tone

_LOOK_MS = 900  # between looks at TX_ENABLE, which the guard must cut within a second
_HOST_LOOK_MS = 100  # once a host has spoken, since the console may then have presses to time
_GATHER_MS = 280  # with two ports: the other's buffer lasts this long at 115200 baud
_STORE = "counters%d.bin"
_ENOENT = 2
_BATTERY_DIVIDER = 3
_NO_BATTERY_MV = 300  # the board runs, so less than this means that nothing is wired to the ADC
_TRANSMITTER = ("tx_enable", "phase_pos", "phase_neg", "phase_pwm", "chip_i", "chip_q")


class Board:
    """With `settings` None no pin is known to be safe, and only the board's own LED is driven.

    A transmitter's pin that cannot be used is a ValueError. Any other is one of the `problems`, and distress goes on.
    """

    port_class = ReceiverPort
    timed_by_cpu = True  # chores then wait for the end of a burst, since one long call into C would make an edge late

    def __init__(self, settings: dict | None) -> None:
        self._console = console = Console(Stdio(), self)
        self.report, self.ticks_ms, self.feed_watchdog = console.report, ticks_ms, watchdog.feed
        self.problems: list[str] = []
        self.outputs: list[tuple[int, Callable[[int], object]]] = []
        self.battery_pin_mv: Callable[[], int] | None = None
        self._inputs = Inputs()
        self._set = 0
        self._modulator = self._receiver = self._tone = None
        self._ports: list[ReceiverPort | None] = [None, None]
        self._tx_seen = self._host_is_there = self._console_was_idle = False
        self._edges, self._arrivals = select.poll(), select.poll()
        self._edges.register(self._inputs.changed, select.POLLIN)
        self._arrivals.register(self._inputs.changed, select.POLLIN)
        self._arrivals.register(sys.stdin, select.POLLIN)
        if chip:
            self.keep_words_at([chip.WATCHDOG_SCRATCH0 + 4 * index for index in FREE_SCRATCH])

        wiring = settings["pins"] if settings else {"status_led": _own_led()}
        self._without_battery = None if wiring.get("battery") is None else 0  # a bad pin must fail the self-test
        for transmitter in True, False:
            for role, name in wiring.items():
                try:
                    if name is not None and (role in _TRANSMITTER) == transmitter:
                        self.fit(role, name, settings or {})
                except Exception as error:
                    problem = "pins.%s is %s: %s" % (role, name, error)
                    if transmitter:
                        raise ValueError(problem)
                    self.complain(problem)
            if transmitter and settings:
                self._modulator = self.make_modulator(settings)
        self._turns = [port for port in self._ports if port]  # reversed at each use, so that neither starves the other

    def make_modulator(self, settings: dict) -> "Modulator":
        raise NotImplementedError

    def make_tone(self, pin: int | str, homer: "HomerSettings") -> "Tone":
        raise NotImplementedError

    def fit(self, role: str, name: int | str, settings: dict) -> None:
        """Put one pin of the configuration to work."""
        pin, outputs = Pin(name), pins.OUTPUTS.split()
        if role in outputs:
            self.outputs.append((1 << outputs.index(role), Pin(name, Pin.OUT, value=0)))
        elif bit := pins.input_bits().get(role):
            self._inputs.add(bit, name)
        elif role == "homer_tone":
            self._tone = self.make_tone(name, settings["homer"])
        elif role == "battery":
            adc = machine.ADC(pin)
            self.battery_pin_mv = lambda: adc.read_u16() * 3300 >> 16
        elif role in ("gnss_rx", "external_rx"):
            index, gnss = int(role != "gnss_rx"), settings["gnss"]
            tx, baud = settings["pins"][role[:-2] + "tx"], gnss["external_baud" if index else "baud"]
            self._ports[index] = port = self.port_class(index, tx, name, baud, self._arrivals)
            if gnss["internal"] and not index:
                self._receiver = port

    def complain(self, problem: str) -> None:
        """Report what is wrong with the board, and keep it for `status`."""
        self.problems.append(problem)
        self.report("fault", problem)

    def keep_words_at(self, addresses: list[int]) -> None:
        """Make `retain` and `retained` of registers that a reset leaves alone."""

        def retain(index: int, word: int) -> None:
            machine.mem32[addresses[index]] = word

        self.retain, self.retained = retain, lambda index: machine.mem32[addresses[index]]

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
        for bit, pin in self.outputs:
            if changed & bit:
                pin(outputs & bit)
        self._set = outputs
        try:
            if changed & pins.HOMER_ENABLE and self._tone:
                self._tone.start() if outputs & pins.HOMER_ENABLE else self._tone.stop()
        finally:
            if changed & pins.GNSS_POWER and self._receiver:
                self._receiver.open() if outputs & pins.GNSS_POWER else self._receiver.close()

    def read(self, port: int) -> bytes | None:
        if self._tx_seen and self.timed_by_cpu:
            return None
        if self._host_is_there and not port and (sentence := self._console.read()):
            return sentence
        source = self._ports[port]
        if source and (source is not self._receiver or self._set & pins.GNSS_POWER):
            return source.read()

    def write(self, command: bytes) -> None:
        if self._receiver and self._set & pins.GNSS_POWER:
            self._receiver.open().write(command)

    def set_baud(self, baud: int) -> None:
        if self._receiver:
            self._receiver.set_baud(baud)

    def receiver_baud(self) -> int | None:
        return self._receiver and self._receiver.baud

    def battery_mv(self) -> int | None:
        if not self.battery_pin_mv:
            return self._without_battery
        mv = _BATTERY_DIVIDER * self.battery_pin_mv()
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

    def service(self, loop: "Served") -> None:
        if not (self._console_was_idle or (self._tx_seen and self.timed_by_cpu)):
            self._console.service(loop)
            if self._console.commands:
                self._host_is_there = True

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
