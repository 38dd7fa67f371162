"""The simulator's board: see `beacon406.board.Board`. Time passes only while the firmware sleeps."""

import random
from collections.abc import Callable
from typing import Any

from beacon406 import pins

from .receiver import SimulatedReceiver
from .recording import Event, Recording, SentBurst, whole_ms
from .sky import Device

_OUTPUTS = pins.OUTPUTS.split()
_DETECTORS = {
    "no_406_power": pins.POWER_406,
    "no_121_power": pins.POWER_121,
    "no_406_lock": pins.LOCK_406,
    "no_121_lock": pins.LOCK_121,
}
_FOREVER_MS = 1 << 62


class SimulatedBoard:
    """`on_sleep(ms, listen)` is the world outside, which moves `now_ms` on."""

    def __init__(
        self,
        recording: Recording,
        ports: list[Device],
        receiver: SimulatedReceiver | None,
        on_sleep: Callable[[int, bool], None],
    ) -> None:
        self.now_ms = 0
        self.ticks_at_boot = 0
        self.tick_period = 1 << 30
        self.random = random.Random(0)
        self.contacts = 0
        self.outputs = 0
        self.battery = 3000
        self.faults: set[str] = set()
        self.store: list[bytes | None] = [None, None]
        self.writes = 0
        self.ram = [0] * 6  # what outlives a reset, but not a loss of power
        self.retain, self.retained = self.ram.__setitem__, self.ram.__getitem__
        self.commands: list[tuple[int, bytes]] = []  # the latest that the receiver was sent, and when
        self.watchdog_due_ms = _FOREVER_MS
        self.sleep = on_sleep
        self._recording = recording
        self._ports = ports
        self._receiver = receiver
        self._booted_ms = 0
        self._tx_until_ms = 0
        self._announced = 0

    def boot(self) -> None:
        self._booted_ms = self.now_ms
        if self._receiver:
            self._receiver.reset_port()

    def halt(self) -> None:
        """A reset or a power cut: every pin goes low and the watchdog stops."""
        self.cut()
        self.set_outputs(0)
        self.watchdog_due_ms = _FOREVER_MS
        self.faults.discard("hang")
        for port in self._ports:
            port.unread.clear()

    def lose_power(self) -> None:
        self.ram[:] = [0] * len(self.ram)

    def note(self, event: str, detail: str | None = None) -> None:
        self._recording.on_event(Event(self.now_ms / 1000, event, detail))

    def ticks_ms(self) -> int:
        return (self.ticks_at_boot + self.now_ms - self._booted_ms) % self.tick_period

    def transmit(self, frame: bytearray) -> None:
        if "dead_transmitter" in self.faults:
            return
        length_ms = whole_ms(frame)
        if "stuck_transmitter" in self.faults:
            length_ms = _FOREVER_MS
        self._tx_until_ms = self.now_ms + length_ms
        self._recording.bursts.append(burst := SentBurst(self.now_ms, bytes(frame), length_ms))
        self.note("burst", burst.hex)

    def tx_enable(self) -> bool:
        return self.now_ms < self._tx_until_ms

    def cut(self) -> None:
        if self.tx_enable():
            burst = self._recording.bursts[-1]
            burst.length_ms, self._tx_until_ms = self.now_ms - burst.start_ms, self.now_ms

    def feed_watchdog(self, timeout_ms: int) -> None:
        self.watchdog_due_ms = self.now_ms + timeout_ms

    def inputs(self) -> int:
        inputs = self.contacts
        if self.now_ms < self._tx_until_ms:
            inputs |= pins.POWER_406 | pins.LOCK_406
        if self.outputs & pins.HOMER_ENABLE:
            inputs |= pins.POWER_121 | pins.LOCK_121
        for fault in self.faults:
            inputs &= ~_DETECTORS.get(fault, 0)
        return inputs

    def set_outputs(self, outputs: int) -> None:
        changed, self.outputs = self.outputs ^ outputs, outputs
        for bit in range(changed.bit_length()):
            if changed >> bit & 1:
                self._recording.toggle(_OUTPUTS[bit], self.now_ms)
        if changed & pins.GNSS_POWER and self._receiver:
            self._receiver.power(self.now_ms, bool(outputs & pins.GNSS_POWER))
            self.note("gnss_on" if outputs & pins.GNSS_POWER else "gnss_off")
        if started := changed & outputs & ~self._announced:  # these repeat, so they are told once for each mode
            self._announced |= started
            for bit, event in ((pins.HOMER_ENABLE, "homer"), (pins.STROBE, "strobe"), (pins.RLS_LED, "rls_led")):
                if started & bit:
                    self.note(event)

    def read(self, port: int) -> bytes | None:
        return self._ports[port].read() if self._ports[port].unread else None

    def write(self, command: bytes) -> None:
        self.commands = [*self.commands[-99:], (self.now_ms, command)]
        if self._receiver:
            self._receiver.command(self.now_ms, command)

    def set_baud(self, baud: int) -> None:
        if self._receiver:
            self._receiver.port_baud = baud

    def battery_mv(self) -> int | None:
        return self.battery

    def read_store(self, copy: int) -> bytes | None:
        return self.store[copy]

    def write_store(self, copy: int, record: bytes) -> None:
        if "store" in self.faults:
            raise OSError("the store cannot be written")
        self.store[copy] = record
        self.writes += 1

    def entropy(self) -> bytes:
        return self.random.randbytes(8)

    def report(self, event: str, detail: str | bytearray | None) -> None:
        if event == "mode":
            self._announced = 0
            self._recording.set_active(detail == "active", self.now_ms)
        if not isinstance(detail, bytearray) and event not in ("gnss_on", "gnss_off"):  # those come from the pins
            self.note(event, detail)

    def service(self, loop: Any) -> None:
        """A simulated board has no console."""
