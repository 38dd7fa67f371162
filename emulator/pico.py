"""A Raspberry Pi Pico in simulated time: a stock UF2 on rp2040py 0.3.6.

The private attributes used below work around faults of that release; each method says which. These remain:
joined PIO FIFOs stay four words deep, an output's pad does not read back, a UART interrupts at every byte, and
`os.urandom` and `machine.unique_id` are constant.
"""

import json
import math
import time
from collections.abc import Callable, Mapping
from pathlib import Path

from littlefs import LittleFS, UserContext
from rp2040py.boards import BOARDS, resolve_firmware
from rp2040py.device import MicroPythonDevice

_NS_PER_CYCLE = 8
_SLICE_NS = 10_000
_UART_TX_INTERRUPT = 0x20
_WATCHDOG_CTRL = 0x40058000
_TIMER = 0x40054
_USB_SOF_RD, _USB_SIE_STATUS = 0x48, 0x50
_USB_RESUME, _USB_SUSPENDED = 1 << 11, 1 << 4


class Pico:
    """Boots `uf2` with `files` on its flash. Time passes only inside `run` and `run_until`."""

    def __init__(self, uf2: Path, files: Mapping[str, bytes] | None = None, circuitpython: bool = False) -> None:
        if not uf2.is_file():  # rp2040py takes anything else for a version to download
            raise FileNotFoundError(uf2)
        board = resolve_firmware(BOARDS["pico"], "circuitpython" if circuitpython else "micropython", str(uf2))
        self._device = MicroPythonDevice(board=board, circuitpython=circuitpython)
        self._simulator = self._device.simulator
        self._clock = self._simulator.clock
        self._end_of_slice = self._clock.create_alarm(lambda: setattr(self._simulator, "stopped", True))
        self._layout = board.layout
        self._earlier_cycles = 0
        self._after_reset: list[Callable[[], None]] = []
        self._held_read: tuple[int, int] | None = None
        self.mcu = self._device.mcu
        self.console = bytearray()
        self.uart_sent = [bytearray() for _ in self.mcu.uart]
        self.usb_up = False
        self.resets: list[float] = []  # when the watchdog, or machine.reset(), restarted the chip
        self.cpu_frozen = False  # True stops the core while PIO, DMA, PWM and the watchdog go on

        self._device.cdc.on_serial_data = self.console.extend
        self._device.cdc.on_device_connected = lambda: setattr(self, "usb_up", True)
        self._hold_empty_usb_reads()
        self._model_usb_host()
        self._calm_uart_interrupts()
        self._clear_watchdog_on_reset()
        if circuitpython:
            self._delay_usb_setup()
        if files:
            self._write_littlefs(files)
        self.mcu.core.pc = 0x10000000

    @property
    def now_s(self) -> float:
        return self._clock.nanos / 1e9

    @property
    def awake_s(self) -> float:
        """The time that the core has spent on instructions."""
        return (self._earlier_cycles + self.mcu.core.cycles) * _NS_PER_CYCLE / 1e9

    def trace(self, pin: int) -> list[tuple[float, int]]:
        """Return a list that gains (seconds, level) at each change. Only a driven high counts as 1."""
        edges: list[tuple[float, int]] = []

        def record(state: int, _previous: int) -> None:
            level = int(state == 1)
            if level != (edges[-1][1] if edges else 0):
                edges.append((self.now_s, level))

        self.mcu.gpio[pin].add_listener(record)
        self._after_reset.append(lambda: record(self.mcu.gpio[pin].value, 0))  # a reset tells no listener
        return edges

    def drive(self, pin: int, level: bool) -> None:
        self.mcu.gpio[pin].set_input_value(level)

    def press(self, pin: int, seconds: float) -> None:
        """Hold a switch to ground, then let it go."""
        self.drive(pin, False)
        self.run(seconds)
        self.drive(pin, True)

    def receive(self, data: bytes, uart: int = 0, baud: int = 9600) -> None:
        for byte in data:
            self.mcu.uart[uart].feed_byte(byte)
            self.run(10 / baud)

    def run(self, seconds: float) -> None:
        """Advance in stretches that end at the next PIO step: rp2040py leaps over those while the core sleeps."""
        clock, core = self._clock, self.mcu.core
        end = clock.nanos + seconds * 1e9
        while (stretch := end - clock.nanos) > 0:
            running = [pio for pio in self.mcu.pio if not pio.stopped]
            for pio in running:
                stretch = min(stretch, max(1, (pio.next_due_fp - pio.cycle_fp + 255) >> 8) * _NS_PER_CYCLE)
            asleep = self.cpu_frozen or core.waiting
            if (asleep or running) and clock.has_scheduled_alarm:
                # An alarm may end a machine's wait. It gets a cycle to itself, or the machine is owed the stretch.
                stretch = min(stretch, max(1, clock.nanos_to_next_alarm - (_NS_PER_CYCLE if running else 0)))
            if asleep:
                cycles = max(1, math.ceil(stretch / _NS_PER_CYCLE))
                clock.tick(cycles * _NS_PER_CYCLE)
                for pio in running:
                    if not pio.stopped:
                        pio.advance(cycles)
            else:
                self._end_of_slice.schedule(math.ceil(min(stretch, _SLICE_NS) / _NS_PER_CYCLE) * _NS_PER_CYCLE)
                self._simulator.stopped = False
                self._simulator._execute_batch()
                self._end_of_slice.cancel()

    def run_until(
        self, done: Callable[[], object], seconds: float = 30, wall_s: float = 600, step_s: float = 0.002
    ) -> None:
        deadline, wall_deadline = self.now_s + seconds, time.monotonic() + wall_s
        while not done():
            if self.now_s > deadline or time.monotonic() > wall_deadline:
                raise TimeoutError(f"at {self.now_s:.3f} s, console ends {bytes(self.console[-200:])!r}")
            self.run(step_s)

    def type(self, data: bytes) -> None:
        cdc = self._device.cdc
        for start in range(0, len(data), 128):
            for byte in data[start : start + 128]:
                cdc.send_serial_byte(byte)
            if self._held_read:
                request, self._held_read = self._held_read, None
                self._usb_read(*request)
            self.run_until(lambda: cdc.tx_fifo.item_count == 0, step_s=0.0005)

    def boot(self) -> None:
        """Run until the beacon's loop has armed the watchdog, and has seen its switches at rest."""
        self.run_until(lambda: self.usb_up and self.mcu.watchdog.timer.enable, wall_s=900, step_s=0.02)
        self.run(0.2)

    def records(self) -> list[dict]:
        """The whole lines that the beacon's console has printed."""
        return [json.loads(line) for line in self.console.split(b"\n")[:-1] if line.startswith(b"{")]

    def ask(self, command: str) -> dict:
        """The result of a console command."""
        tag = f"at{self.now_s}"
        self.type(f"{command} #{tag}\r".encode())
        self.run_until(lambda: tag.encode() in self.console and self.console.endswith(b"\n"), 5, step_s=0.02)
        (reply,) = [json.loads(line) for line in self.console.split(b"\n") if tag.encode() in line]
        assert "error" not in reply, reply
        return reply["result"]

    def stall_usb_host(self, asleep: bool = False) -> None:
        """The host stops reading, with the port still open. One that is asleep, or unplugged, sends no frames."""
        self._host_reads = False
        if asleep:
            self._last_frame_s = self.now_s
            self._suspension.schedule(3e6)

    def resume_usb_host(self) -> None:
        usb, self._host_reads = self.mcu.usb_ctrl, True
        if self._last_frame_s < math.inf:
            self._last_frame_s = math.inf
            self._suspension.cancel()
            self._signal_usb(_USB_RESUME)
        waiting, self._waiting_transfers = self._waiting_transfers, []
        for transfer in waiting:
            usb.dpram_updated(*transfer)

    def doze(self, seconds: float) -> None:
        """Pass time in which a polling runtime has nothing to do, with its core stopped nine tenths of the time."""
        for _ in range(round(seconds / 0.25)):
            self.cpu_frozen = True
            self.run(0.225)
            self.cpu_frozen = False
            self.run(0.025)

    def hurry_to_usb(self) -> None:
        """Run until USB is up. CircuitPython first spins on the timer for over a second, which is leapt over."""
        timer, reads = self.mcu.peripherals[_TIMER], []
        read = timer.read_uint32
        timer.read_uint32 = lambda offset: reads.append(offset) or read(offset)

        def is_up() -> bool:
            if len(reads) > 200:
                self.cpu_frozen = True
                self.run(0.005)
                self.cpu_frozen = False
            reads.clear()
            return self.usb_up

        try:
            self.run_until(is_up, step_s=0.0002)
        finally:
            del timer.read_uint32

    def enter_raw_repl(self) -> None:
        self.run_until(lambda: self.usb_up)
        self.console.clear()
        for _ in range(50):
            self.type(b"\r\x03")
            self.run(0.05)
            if b">>>" in self.console:
                break
        self.type(b"\x01")
        self.run_until(lambda: b"raw REPL" in self.console and self.console.endswith(b">"))

    def exec(self, source: str, seconds: float = 30) -> str:
        """Run `source` at the raw REPL and return what it printed, a traceback included."""
        self.console.clear()
        self.type(source.encode() + b"\x04")
        self.run_until(lambda: self.console.endswith(b"\x04>"), seconds)
        return self.console[2:-2].replace(b"\x04", b"").decode().strip()

    def files(self) -> dict[str, bytes]:
        """What MicroPython's filesystem holds now. A new Pico made from it is this one after a power cut."""
        volume, image = self._volume()
        image.buffer[:] = self.mcu.flash[self._layout.fs_start : self._layout.fs_start + len(image.buffer)]
        volume.mount()
        found = {}
        for folder, _, names in volume.walk("/"):
            for name in names:
                path = f"{folder}/{name}".lstrip("/")
                with volume.open(path, "rb") as file:
                    found[path] = file.read()
        return found

    def _hold_empty_usb_reads(self) -> None:
        """Empty USB packets would keep the core awake."""
        cdc, self._usb_read = self._device.cdc, self.mcu.usb_ctrl.on_endpoint_read

        def read(endpoint: int, size: int) -> None:
            if endpoint == cdc._out_endpoint and not cdc.tx_fifo.item_count:
                self._held_read = (endpoint, size)
            else:
                self._usb_read(endpoint, size)

        self.mcu.usb_ctrl.on_endpoint_read = read

    def _model_usb_host(self) -> None:
        """Its host never stalls or sleeps, and counts no frames. A suspension could not be acknowledged."""
        usb, self._host_reads, self._last_frame_s = self.mcu.usb_ctrl, True, math.inf
        self._waiting_transfers: list[tuple[int, int]] = []
        self._suspension = self._clock.create_alarm(lambda: self._signal_usb(_USB_SUSPENDED))
        read, write, transfer = usb.read_uint32, usb.write_uint32, usb.dpram_updated

        def acknowledge(offset: int, value: int) -> None:
            if offset == _USB_SIE_STATUS:
                usb._sie_status &= ~(usb.raw_write_value & _USB_SUSPENDED)
            write(offset, value)

        usb.write_uint32 = acknowledge
        usb.read_uint32 = lambda offset: (
            int(min(self.now_s, self._last_frame_s) * 1000) & 0x7FF if offset == _USB_SOF_RD else read(offset)
        )
        usb.dpram_updated = lambda *what: transfer(*what) if self._host_reads else self._waiting_transfers.append(what)

    def _signal_usb(self, status: int) -> None:
        self.mcu.usb_ctrl._sie_status |= status
        self.mcu.usb_ctrl._sie_status_updated()

    def _calm_uart_interrupts(self) -> None:
        """The transmit interrupt could never be cleared, which hangs `machine.UART()`."""
        for uart, sent in zip(self.mcu.uart, self.uart_sent, strict=True):

            def check(uart=uart) -> None:
                self.mcu.set_interrupt(uart.irq, bool(uart._interrupt_status & uart._interrupt_mask))

            def send(byte: int, uart=uart, sent=sent) -> None:
                sent.append(byte)
                uart._interrupt_status |= _UART_TX_INTERRUPT
                uart.check_interrupts()

            uart.check_interrupts, uart.on_byte = check, send

    def _clear_watchdog_on_reset(self) -> None:
        """The watchdog would stay armed through its own reset."""
        reset_chip = self.mcu.watchdog.on_watchdog_trigger

        def reset() -> None:
            self._held_read, self.usb_up, self.cpu_frozen = None, False, False
            self._waiting_transfers.clear()
            self.resets.append(self.now_s)
            cycles = self.mcu.core.cycles
            reset_chip()
            self._earlier_cycles += cycles - self.mcu.core.cycles
            self.mcu.write_uint32(_WATCHDOG_CTRL, 0)
            for record in self._after_reset:
                record()

        self.mcu.watchdog.on_watchdog_trigger = reset

    def _delay_usb_setup(self) -> None:
        """CircuitPython needs a pause before the first USB request."""
        alarm = self._clock.create_alarm(self.mcu.usb_ctrl.on_reset_received)
        self.mcu.usb_ctrl.on_reset_received = lambda: alarm.schedule(20e6)

    def _volume(self, **options: int) -> tuple[LittleFS, UserContext]:
        size, count = self._layout.fs_blocksize, self._layout.fs_blockcount
        image = UserContext(buffsize=size * count)
        return LittleFS(image, False, block_size=size, block_count=count, prog_size=256, **options), image

    def _write_littlefs(self, files: Mapping[str, bytes]) -> None:
        volume, image = self._volume(disk_version=0x20000)
        volume.format()
        volume.mount()
        for name, content in files.items():
            if "/" in name:
                volume.makedirs(name.rpartition("/")[0], exist_ok=True)
            with volume.open(name, "wb") as file:
                file.write(content)
        volume.unmount()
        self.mcu.flash[self._layout.fs_start : self._layout.fs_start + len(image.buffer)] = image.buffer
