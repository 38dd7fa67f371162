"""The one loop that joins a beacon to a board, real or simulated.

Each turn guards the transmitter, steps the beacon and starts a burst if one is due. All else is a chore: it waits
while a burst is near, and a fault in it is counted and passed over. A fault in the clock, the transmitter or the
watchdog is not caught here. It ends in a reset, after which an active beacon resumes.
"""

from . import __version__, pins
from .control import modes, signs
from .control.beacon import Beacon
from .control.guard import Guard
from .counters import Counters
from .ticks import elapsed_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .board import Board

_WATCHDOG_MS = 4000
_BURST_WATCHDOG_MS = 900  # not fed again until TX_ENABLE is low
_LONGEST_SLEEP_MS = 2000
_PARSE_MS = 150  # time kept free for a full read of the worst bytes
_WRITE_MS = 1500  # and for erasing and writing flash
_RETRY_SAVE_MS = 60_000
_TOO_BRIEF_MS = 10  # no chore fits a shorter wait, such as a flash of the strobe


class Loop:
    """`settings` is from `beacon406.settings.load`. Without usable ones the board only shows "not programmed"."""

    def __init__(self, board: "Board", settings: dict | None) -> None:
        self.beacon: Beacon | None = None
        self._board = board
        self._outputs = -1
        self._saved_at = 0
        self._counters = Counters()
        self._counters.load(board)
        try:
            entropy = board.entropy()
        except Exception:
            entropy = b""
        try:
            self.beacon = Beacon(settings, self._counters, board.ticks_ms(), entropy) if settings else None
        except (KeyError, TypeError, ValueError):
            pass
        self._guard = Guard(bool(self.beacon and self.beacon.tracking))

    def run(self) -> None:
        while True:
            self.turn()

    def turn(self) -> None:
        board, beacon = self._board, self.beacon
        if not beacon:
            self._show_not_programmed()
            return
        now = board.ticks_ms()
        allowance_ms = self._guard.allowance_ms(now)
        transmitting = board.tx_enable()
        if transmitting and not allowance_ms:
            board.cut()
            beacon.readings.cuts += 1
            beacon.indicators.note("guard", "cut")
            transmitting = board.tx_enable()
        if not transmitting:
            board.feed_watchdog(_WATCHDOG_MS)

        try:
            inputs = board.inputs() | (pins.TX_ENABLE if transmitting else 0)
        except Exception as error:
            inputs = None
            beacon.indicators.fault(error)
        try:
            beacon.step(now, inputs)
        except Exception as error:
            beacon.indicators.fault(error)
        self._drive_outputs(beacon)  # the homer is off before the burst is on
        if beacon.frame:
            transmitting = self._transmit(beacon, beacon.frame, now)
            allowance_ms = self._guard.allowance_ms(now)

        free_ms = beacon.bursts.free_ms()
        listen = free_ms > _PARSE_MS and beacon.clock.wait_ms() > _TOO_BRIEF_MS
        if listen:
            listen = self._read_ports(beacon)
            self._do_chores(beacon, now, free_ms > _WRITE_MS and not transmitting)
        wait_ms = min(beacon.clock.wait_ms(), (allowance_ms or _PARSE_MS) if transmitting else _LONGEST_SLEEP_MS)
        wait_ms -= elapsed_ms(board.ticks_ms(), now)
        board.sleep(wait_ms if wait_ms > 0 else 0, listen)

    def status(self) -> dict:
        beacon, counters = self.beacon, self._counters
        return {
            "version": __version__,
            "hex_id": beacon and beacon.encoder.hex_id,
            "mode": beacon.mode if beacon else "not_programmed",
            "self_tests": counters.self_tests,
            "gnss_self_tests": counters.gnss_self_tests,
            "active_s": counters.active_s,
            "store": "damaged" if counters.damaged else "unwritable" if counters.save_failed else "ok",
            "faults": beacon.faults if beacon else 0,
        }

    def reset_counters(self) -> bool:
        """Zero the counts after a battery change. False unless the beacon is idle and the store took it."""
        if self.beacon and self.beacon.mode != modes.READY:
            return False
        self._counters.reset()
        try:
            self._counters.save(self._board)
        except Exception:
            return False
        return True

    def _transmit(self, beacon: Beacon, frame: bytearray, now: int) -> bool:
        board = self._board
        if not self._guard.permit(now, frame):
            beacon.indicators.note("guard", "refused")
            return board.tx_enable()
        board.feed_watchdog(_BURST_WATCHDOG_MS)
        board.transmit(frame)
        try:
            board.report("burst", frame)
        except Exception as error:
            beacon.indicators.fault(error)
        return True

    def _drive_outputs(self, beacon: Beacon) -> None:
        if beacon.indicators.outputs != self._outputs:
            try:
                self._board.set_outputs(beacon.indicators.outputs)
                self._outputs = beacon.indicators.outputs
            except Exception as error:
                self._outputs = -1
                beacon.indicators.fault(error)

    def _read_ports(self, beacon: Beacon) -> bool:
        """False after a fault: bytes that cannot be read would otherwise end every sleep at once."""
        sound = True
        for port in range(len(beacon.navigation.ports)):
            try:
                if data := self._board.read(port):
                    beacon.receive(data, port)
                    self._drive_outputs(beacon)
            except Exception as error:
                sound = False
                beacon.indicators.fault(error)
        return sound

    def _do_chores(self, beacon: Beacon, now: int, may_write: bool) -> None:
        board, counters, receiver = self._board, self._counters, beacon.navigation.receiver
        try:
            retry = counters.save_failed and elapsed_ms(now, self._saved_at) > _RETRY_SAVE_MS
            if may_write and (counters.unsaved or retry):
                self._saved_at = now
                counters.save(board)
        except Exception as error:
            beacon.indicators.fault(error)
        try:
            while receiver and receiver.outbox:
                board.write(receiver.outbox.pop(0))
            if beacon.mode == modes.SELF_TEST:
                beacon.readings.battery_mv = 0  # a sensor that fails must not pass the test
                beacon.readings.battery_mv = board.battery_mv()
        except Exception as error:
            beacon.indicators.fault(error)
        try:
            while beacon.events:
                event, detail = beacon.events.pop(0)
                board.report(event, detail)
            board.service(self)
        except Exception as error:
            beacon.indicators.fault(error)

    def _show_not_programmed(self) -> None:
        """Repeat the sign, for which the tick counter is clock enough."""
        board = self._board
        name, outputs, count, on_ms, off_ms = signs.NOT_PROGRAMMED
        pulse, phase_ms = divmod(board.ticks_ms() % 5000, on_ms + off_ms)
        lit = pulse < count and phase_ms < on_ms
        if board.tx_enable():
            board.cut()
        board.feed_watchdog(_WATCHDOG_MS)
        try:
            if self._outputs < 0:
                self._outputs = 0
                board.report("sign", name)
            board.set_outputs(outputs if lit else 0)
            board.service(self)
        except Exception:
            pass
        board.sleep(50 - phase_ms % 50, False)
