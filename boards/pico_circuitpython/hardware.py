"""`beacon406.board.Board` for CircuitPython. It has no pin interrupts, so a sleep is a series of short naps."""

import os
import time

import analogio
import board
import digitalio
import microcontroller
import supervisor
from watchdog import WatchDogMode

from beacon406 import pins
from beacon406.counters import switch_off
from beacon406.ticks import elapsed_ms

from ..shared.console import Console
from . import registers, store
from .receiver import Receiver
from .usb_port import UsbPort

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .gpio_modulator import GpioModulator
    from .pwm_modulator import PwmModulator


_NAP_MS = 20
_FIRST_DETECTOR = pins.POWER_406  # this input and those after it are active high; the others close to ground
_NO_BATTERY_MV = 300  # the board runs, so less than this means that nothing is wired to the ADC


def _pin(name: "int | str") -> microcontroller.Pin:
    return registers.pin_of(name) if isinstance(name, int) else getattr(board, name)


def _modulator(wired: dict, transmitter: dict) -> "GpioModulator | PwmModulator":
    if transmitter["modulator"] == "pwm":
        from .pwm_modulator import PwmModulator

        return PwmModulator(wired, transmitter["deviation_trim_percent"])
    from .gpio_modulator import GpioModulator

    return GpioModulator(wired)


class Board:
    """With `settings` None no pin is known to be safe, and only the board's own LED is driven."""

    def __init__(self, settings: dict | None) -> None:
        wiring = settings["pins"] if settings else {"status_led": "LED"}
        wired = {role: _pin(name) for role, name in wiring.items() if name is not None}
        self._modulator = _modulator(wired, settings["transmitter"]) if settings else None
        self.ticks_ms = supervisor.ticks_ms
        self._console = Console(UsbPort())
        self.report, self.service = self._console.report, self._console.service
        self._watchdog_ms = 0
        self._sensed = 0

        g_switch = wired.pop("g_switch", None)
        self._inputs: list = self._claim(pins.INPUTS, wired)
        for bit, pin in self._inputs:
            pin.pull = digitalio.Pull.UP if bit < _FIRST_DETECTOR else digitalio.Pull.DOWN
        self._crash_switch = None
        if g_switch:
            from .crash_switch import CrashSwitch

            self._crash_switch = CrashSwitch(g_switch)
            self._inputs.append((pins.G_SWITCH, self._crash_switch))
        self._outputs = self._claim(pins.OUTPUTS, wired)
        for _, pin in self._outputs:
            pin.switch_to_output(False)
        self._battery = analogio.AnalogIn(wired["battery"]) if "battery" in wired else None

        self._homer, self._homing = None, False
        self._receivers = []
        for fit in (self._fit_store, self._fit_receivers, self._fit_homer):
            try:
                fit(wired, settings)
            except Exception as error:  # bursts need none of these
                self.report("fault", repr(error))

    def _fit_homer(self, wired: dict, settings: dict | None) -> None:
        if settings and "homer_tone" in wired:
            from .homer import Homer

            self._homer = Homer(wired["homer_tone"], settings["homer"])

    def _fit_receivers(self, wired: dict, settings: dict | None) -> None:
        if settings and "gnss_rx" in wired:
            gnss = settings["gnss"]
            mtk = gnss["internal"] and gnss["commands"] == "mtk"
            self._receivers.append(Receiver(wired.get("gnss_tx"), wired["gnss_rx"], gnss["baud"], mtk))
            if "external_rx" in wired:
                self._receivers.append(Receiver(None, wired["external_rx"], gnss["external_baud"]))

    def _fit_store(self, *_: object) -> None:
        counters = store.Store(microcontroller.nvm, store.flash_stamp(), store.in_use())
        self.read_store, self.write_store = counters.read_store, counters.write_store
        if counters.newly_flashed():
            switch_off(self)  # type: ignore[arg-type]
            counters.note_flash()

    @staticmethod
    def _claim(names: str, wired: dict) -> "list[tuple[int, digitalio.DigitalInOut]]":
        roles = enumerate(names.split())
        return [(1 << bit, digitalio.DigitalInOut(wired[role])) for bit, role in roles if role in wired]

    def close(self) -> None:
        """Stop all that runs by itself."""
        if self._modulator:
            self._modulator.close()
        self.set_outputs(0)

    def transmit(self, frame: bytearray) -> None:
        if self._modulator:
            self._modulator.transmit(frame)

    def tx_enable(self) -> bool:
        return bool(self._modulator and self._modulator.tx_enable())

    def cut(self) -> None:
        if self._modulator:
            self._modulator.cut()

    def feed_watchdog(self, timeout_ms: int) -> None:
        watchdog = microcontroller.watchdog
        assert watchdog
        if timeout_ms != self._watchdog_ms:
            watchdog.timeout = timeout_ms / 1000
            watchdog.mode = WatchDogMode.RESET
            self._watchdog_ms = timeout_ms
        watchdog.feed()

    def sleep(self, ms: int, listen: bool) -> None:
        began, was_transmitting = supervisor.ticks_ms(), self.tx_enable()
        while (left_ms := ms - elapsed_ms(supervisor.ticks_ms(), began)) > 0:
            if self._read_inputs() != self._sensed or (listen and self._console.pending()):
                return
            time.sleep(min(left_ms, _NAP_MS) / 1000)
            if not was_transmitting and self.tx_enable():
                return
            for receiver in self._receivers:
                receiver.send()
                if listen and receiver.batch_ended():
                    return

    def inputs(self) -> int:
        self._sensed = self._read_inputs()
        if self._crash_switch:
            self._crash_switch.seen()
        return self._sensed

    def _read_inputs(self) -> int:
        asserted = self._console.inputs()
        for bit, pin in self._inputs:
            if pin.value == (bit >= _FIRST_DETECTOR):
                asserted |= bit
        return asserted

    def set_outputs(self, outputs: int) -> None:
        for bit, pin in self._outputs:
            pin.value = bool(outputs & bit)
        homing = bool(outputs & pins.HOMER_ENABLE)
        if self._homer and homing != self._homing:
            self._homer.start() if homing else self._homer.stop()
        self._homing = homing

    def read(self, port: int) -> bytes | None:
        injected = None if port else self._console.read()
        return injected or (self._receivers[port].read() if port < len(self._receivers) else None)

    def write(self, command: bytes) -> None:
        if self._receivers:
            self._receivers[0].command(command)

    def battery_mv(self) -> int | None:
        mv = self._battery.value * 3 * 3300 >> 16 if self._battery else 0
        return mv if mv > _NO_BATTERY_MV else None

    def entropy(self) -> bytes:
        return bytes(microcontroller.cpu.uid) + os.urandom(8)
