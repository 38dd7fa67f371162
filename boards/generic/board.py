"""`beacon406.board.Board` on MicroPython's portable `machine` API."""

import os
import select
import sys
from time import ticks_add, ticks_diff, ticks_ms, ticks_us

import machine
from machine import Pin

from beacon406 import pins

from . import watchdog
from .console import Console
from .inputs import Inputs
from .receiver_port import QUIET_MS, ReceiverPort

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .interfaces import Modulator, Tone

_LOOK_MS = 450  # between looks at TX_ENABLE
_STORE = "counters%d.bin"
_ENOENT = 2
_BATTERY_FULL_SCALE_MV = 3 * 3300
_NO_BATTERY_MV = 300  # the board runs, so less than this means that nothing is wired to the ADC


class Board:
    """With `settings` None no pin is known to be safe, and only the board's own LED is driven."""

    def __init__(self, settings: dict | None) -> None:
        wiring = settings["pins"] if settings else {"status_led": _own_led()}
        self._modulator = self.make_modulator(settings) if settings else None
        self._tx_seen = False
        self._console = console = Console()
        self.report, self.service = console.report, console.service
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
        self._ports = [None, None]
        self._receiver = None
        self._look_ms = _LOOK_MS
        self._edges, self._arrivals = select.poll(), select.poll()
        self._edges.register(self._inputs.changed, select.POLLIN)
        self._arrivals.register(self._inputs.changed, select.POLLIN)
        self._arrivals.register(sys.stdin, select.POLLIN)
        if settings:
            self._fit_ports(wiring, settings["gnss"])
            try:
                if wiring["homer_tone"] is not None:
                    self._tone = self.make_tone(wiring["homer_tone"], settings["homer"])
            except Exception as error:
                self.report("fault", repr(error))

    def make_modulator(self, settings: dict) -> "Modulator":
        from . import modulators

        kind = modulators.PwmModulator if settings["transmitter"]["modulator"] == "pwm" else modulators.GpioModulator
        return kind(settings)

    def make_tone(self, pin: int | str, homer: dict) -> "Tone":
        from .tone import TimerTone

        return TimerTone(pin, homer)

    def close(self) -> None:
        """Stop all that runs by itself."""
        self.cut()
        self.set_outputs(0)

    def transmit(self, frame: bytearray) -> None:
        if self._modulator:
            self._tx_seen = True
            self._modulator.start(frame)

    def tx_enable(self) -> bool:
        self._tx_seen = bool(self._modulator and self._modulator.is_on())
        return self._tx_seen

    def cut(self) -> None:
        if self._modulator:
            self._modulator.cut()

    def sleep(self, ms: int, listen: bool) -> None:
        """Wait in `poll`, which halts the core between interrupts. `lightsleep` would stop the UART's and PIO's clocks."""
        now = ticks_ms()
        end = ticks_add(now, ms)
        woken = False
        while (left_ms := ticks_diff(end, now)) > 0:
            poll, nap_ms = self._edges, self._look_ms
            if listen:
                for port in self._ports:
                    if port and port.has_batch(now):
                        return
                    if port and port.waiting:
                        nap_ms = QUIET_MS
                        break
                else:
                    if self._console.pending():
                        return
                    if woken:  # by a host that the console is not yet ready for
                        nap_ms = QUIET_MS
                    else:
                        poll = self._arrivals
            woken = False
            for stream, _ in poll.ipoll(min(left_ms, nap_ms)):
                if stream is self._inputs.changed:
                    return
                if stream is sys.stdin:
                    woken, self._look_ms = True, QUIET_MS  # from now on the console may have presses to time
            if self._modulator and not self._tx_seen and self._modulator.is_on():
                return
            now = ticks_ms()

    def inputs(self) -> int:
        return self._inputs.read() | self._console.inputs()

    def set_outputs(self, outputs: int) -> None:
        changed = outputs ^ self._set
        for bit, pin in self._outputs:
            pin(outputs & bit)
        if changed & pins.HOMER_ENABLE and self._tone:
            self._tone.start() if outputs & pins.HOMER_ENABLE else self._tone.stop()
        self._set = outputs
        if self._receiver:
            self._receiver.open() if outputs & pins.GNSS_POWER else self._receiver.close()

    def read(self, port: int) -> bytes | None:
        if not port and (sentence := self._console.read()):
            return sentence
        source = self._ports[port]
        if source and source is not self._receiver:
            source.open()
        return source and source.read(ticks_ms())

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

    def _fit_ports(self, wiring: dict, gnss: dict) -> None:
        for port, (name, baud) in enumerate((("gnss", "baud"), ("external", "external_baud"))):
            if (rx := wiring[name + "_rx"]) is not None:
                self._ports[port] = ReceiverPort(port, wiring[name + "_tx"], rx, gnss[baud], self._arrivals)
        if gnss["internal"]:
            self._receiver = self._ports[0]


def _own_led() -> str | None:
    for name in ("LED", "LED_RED"):
        if hasattr(getattr(Pin, "board", None), name):
            return name
