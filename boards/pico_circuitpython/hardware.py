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
    from collections.abc import Callable

    from .modulator import Modulator

_NAP_MS = 20
_NO_BATTERY_MV = 300  # the board runs, so less than this means that nothing is wired to the ADC
_TRANSMITTER = ("tx_enable", "phase_pos", "phase_neg", "phase_pwm", "chip_i", "chip_q")
_HAS_RADIO = " W with " in registers.MACHINE or hasattr(microcontroller.pin, "CYW0")  # pyright: ignore


def _pin(role: str, name: "int | str") -> microcontroller.Pin:
    if _HAS_RADIO:
        from ..shared.radio import pin_name

        name = pin_name(role, name)
    pin = registers.pin_of(name) if isinstance(name, int) else getattr(board, name, None)
    if pin is None:
        raise ValueError("this board has no such pin")
    return pin


def _modulator(settings: dict) -> "Modulator":
    if not registers.chip:
        raise ValueError("this build is for an RP2040 or RP2350, not " + registers.MACHINE)
    wired, transmitter = {}, settings["transmitter"]
    for role in _TRANSMITTER:
        if (name := settings["pins"].get(role)) is not None:
            try:
                wired[role] = _pin(role, name)
            except ValueError as error:
                raise ValueError("pins.%s is %s: %s" % (role, name, error))
    if settings["message"].get("generation") == 2:
        from .chip_modulator import ChipModulator

        return ChipModulator(wired, settings)
    if transmitter["modulator"] == "pwm":
        from .pwm_modulator import PwmModulator

        return PwmModulator(wired, transmitter["deviation_trim_percent"])
    from .gpio_modulator import GpioModulator

    return GpioModulator(wired)


def make_board(settings: dict | None) -> "tuple[Board, dict | None]":
    """The board, and `settings` if it can use them. If not, it holds TX_ENABLE low and says why."""
    try:
        return Board(settings), settings
    except (KeyError, TypeError, ValueError, AttributeError, ImportError) as error:  # no reset would cure these
        silent = Board(None)
        silent.complain(str(error) if isinstance(error, ValueError) else repr(error))
    try:
        silent.held_low = digitalio.DigitalInOut(_pin("tx_enable", settings["pins"]["tx_enable"]))  # pyright: ignore
        silent.held_low.switch_to_output(False)
    except Exception:  # it is missing, or a state machine that will never be fed has it
        pass
    return silent, None


class Board:
    """With `settings` None no pin is known to be safe, and only the board's own LED is driven.

    A transmitter's pin that cannot be used is a ValueError. Any other is one of the `problems`, and distress goes on.
    """

    def __init__(self, settings: dict | None) -> None:
        self._modulator = _modulator(settings) if settings else None
        self.ticks_ms = supervisor.ticks_ms
        self._console = Console(UsbPort(), self)
        self.report, self.service = self._console.report, self._console.service
        self.problems: list[str] = []
        self.held_low: digitalio.DigitalInOut | None = None
        self._watchdog_ms = self._sensed = self._set = self._switches = 0
        self._inputs: list = []
        self._outputs: list = []
        self._receivers: list = [None, None]
        self._crash_switch = self._battery = self._homer = None

        wiring = settings["pins"] if settings else {"status_led": "LED"}
        self._without_battery = None if wiring.get("battery") is None else 0  # a bad pin must fail the self-test
        for role, name in wiring.items():
            try:
                if name is not None and role not in _TRANSMITTER:
                    self._fit(role, _pin(role, name), settings or {})
            except Exception as error:
                self.complain("pins.%s is %s: %s" % (role, name, error))
        self._listening = [receiver for receiver in self._receivers if receiver]
        for fit in self._fit_retention, self._fit_store:
            try:
                fit()
            except Exception as error:  # bursts need neither
                self.complain(repr(error))

    def complain(self, problem: str) -> None:
        """Report what is wrong with the board, and keep it for `status`."""
        self.problems.append(problem)
        self.report("fault", problem)

    def _fit(self, role: str, pin: microcontroller.Pin, settings: dict) -> None:
        outputs = pins.OUTPUTS.split()
        if role in outputs:
            self._outputs.append((1 << outputs.index(role), self._make_output(pin)))
        elif bit := pins.input_bits().get(role):
            self._inputs.append((bit, self._make_input(bit, pin)))
            self._switches |= bit & ~pins.DETECTORS
        elif role == "battery":
            self._battery = analogio.AnalogIn(pin)
        elif role == "homer_tone":
            from .homer import Homer

            self._homer = Homer(pin, settings["homer"])
        elif role == "gnss_rx":
            gnss, tx = settings["gnss"], settings["pins"]["gnss_tx"]
            mtk = gnss["internal"] and gnss["commands"] == "mtk"
            self._receivers[0] = Receiver(None if tx is None else _pin("gnss_tx", tx), pin, gnss["baud"], mtk)
        elif role == "external_rx":
            self._receivers[1] = Receiver(None, pin, settings["gnss"]["external_baud"])

    def _make_output(self, pin: microcontroller.Pin) -> "Callable[[int], object]":
        output = digitalio.DigitalInOut(pin)
        output.switch_to_output(False)

        def write(level: int) -> None:
            output.value = bool(level)

        if _HAS_RADIO and pin is getattr(board, "LED", None):
            from ..shared.radio import RadioLed

            return RadioLed(write, supervisor.ticks_ms, self.complain)
        return write

    def _make_input(self, bit: int, pin: microcontroller.Pin) -> object:
        if bit == pins.G_SWITCH:
            from .crash_switch import CrashSwitch

            self._crash_switch = CrashSwitch(pin)
            return self._crash_switch
        sensed = digitalio.DigitalInOut(pin)
        sensed.pull = digitalio.Pull.DOWN if bit & pins.DETECTORS else digitalio.Pull.UP
        return sensed

    def _fit_store(self) -> None:
        counters = store.Store(microcontroller.nvm, store.flash_stamp(), store.in_use())
        self.read_store, self.write_store = counters.read_store, counters.write_store
        if counters.newly_flashed():
            switch_off(self)  # type: ignore[arg-type]
            counters.note_flash()

    def _fit_retention(self) -> None:
        if registers.chip:
            words = registers.Retained()
            self.retain, self.retained = words.retain, words.retained

    def close(self) -> None:
        """Stop all that runs by itself."""
        if self._modulator:
            self._modulator.close()
        self.set_outputs(0)

    def transmit(self, frame: bytearray) -> None:
        if self._modulator:
            self._modulator.transmit(frame)

    def tx_enable(self) -> bool:
        return self._modulator is not None and self._modulator.tx_enable()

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
            for receiver in self._listening:
                receiver.send()
                if listen and receiver.batch_ended():
                    return

    def inputs(self) -> int:
        self._sensed = self._read_inputs()
        if self._crash_switch:
            self._crash_switch.seen()
        return self._sensed

    def _read_inputs(self) -> int:
        asserted = self._switches
        for bit, pin in self._inputs:
            if pin.value:
                asserted ^= bit
        return asserted | self._console.inputs()

    def set_outputs(self, outputs: int) -> None:
        changed = outputs ^ self._set
        for bit, write in self._outputs:
            if changed & bit:
                write(outputs & bit)
        if self._homer and changed & pins.HOMER_ENABLE:
            self._homer.start() if outputs & pins.HOMER_ENABLE else self._homer.stop()
        self._set = outputs

    def read(self, port: int) -> bytes | None:
        injected = None if port else self._console.read()
        return injected or (self._receivers[port] and self._receivers[port].read())

    def write(self, command: bytes) -> None:
        if self._receivers[0]:
            self._receivers[0].command(command)

    def set_baud(self, baud: int) -> None:
        if self._receivers[0]:
            self._receivers[0].set_baud(baud)

    def receiver_baud(self) -> int | None:
        return self._receivers[0] and self._receivers[0].baud

    def battery_mv(self) -> int | None:
        if not self._battery:
            return self._without_battery
        mv = self._battery.value * 3 * 3300 >> 16
        return mv if mv > _NO_BATTERY_MV else None

    def entropy(self) -> bytes:
        return bytes(microcontroller.cpu.uid) + os.urandom(8)
