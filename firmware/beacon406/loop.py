"""The one loop that joins a beacon to a board, real or simulated.

Each turn guards the transmitter, steps the beacon and starts a burst if one is due. All else is a chore: it waits
while a burst is near, and a fault in it is counted and passed over. A fault in the clock, the transmitter or the
watchdog is not caught here. It ends in a reset, after which an active beacon resumes.
"""

from . import pins
from .control import modes
from .control.beacon import Beacon
from .control.guard import Guard
from .counters import DISTRESS_BURST, Counters
from .retained import Retained
from .ticks import elapsed_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .board import Board
    from .control.assembly import Assembly

_WATCHDOG_MS = 4000
_LONGEST_SLEEP_MS = 2000
_PARSE_MS = 150  # time kept free for a full read of the worst bytes
_WRITE_MS = 1500  # and for erasing and writing flash
_RETRY_SAVE_MS = 60_000
_RETAIN_MS = 8000
_RETAIN_FIX_MS = 1900  # sooner, once there is a new one
_TOO_BRIEF_MS = 10  # no chore fits a shorter wait, such as a flash of the strobe


class Loop:
    """`settings` is from `beacon406.settings.load`. Without usable ones the board only shows "not programmed"."""

    def __init__(self, board: "Board", settings: dict | None) -> None:
        self.beacon: Beacon | None = None
        self._board = board
        self._outputs = -1
        self._saved_at = self._retained_at = 0
        self._retain_ms = _RETAIN_MS
        self._retained = Retained(board) if hasattr(board, "retain") else None  # type: ignore[arg-type]
        self._counters = Counters()
        self._counters.load(board)
        try:
            entropy = board.entropy()
        except Exception:
            entropy = b""
        try:
            if settings:
                self._baud = settings["gnss"]["baud"]
                warm = self._recover(settings["controls"].get("resume_after_power_loss", True))
                self.beacon = beacon = Beacon(settings, self._counters, board.ticks_ms(), entropy)
                self._guard = Guard(beacon.parts.tracking, beacon.second_generation)
                if warm:
                    self._recover_position(beacon)
        except (KeyError, TypeError, ValueError):
            self.beacon = None

    def run(self) -> None:
        while True:
            self.turn()

    def turn(self) -> None:
        board, beacon = self._board, self.beacon
        if not beacon:
            from .idle import show_not_programmed

            show_not_programmed(board, self, self._outputs < 0)
            self._outputs = 0
            return
        parts, counters, clock = beacon.parts, self._counters, beacon.clock
        now = board.ticks_ms()
        allowance_ms = self._guard.allowance_ms(now)
        transmitting = board.tx_enable()
        if transmitting and not allowance_ms:
            board.cut()
            parts.readings.transmitter_stuck = True
            parts.indicators.note("guard", "cut")
            transmitting = board.tx_enable()
        if not transmitting:
            board.feed_watchdog(_WATCHDOG_MS)

        try:
            inputs = board.inputs() | (pins.TX_ENABLE if transmitting else 0)
        except Exception as error:
            inputs = None
            parts.indicators.fault(error)
        try:
            beacon.step(now, inputs)
        except Exception as error:
            parts.indicators.fault(error)
        if parts.indicators.outputs != self._outputs:  # the homer is off before the burst is on
            self._drive_outputs(parts)
        if counters.unsaved or beacon.frame or elapsed_ms(now, self._retained_at) > self._retain_ms:
            self._retain(parts, now)
        if beacon.frame:
            transmitting = self._transmit(parts, beacon.frame, now)
            allowance_ms = self._guard.allowance_ms(now)
        elif counters.urgent and not transmitting:
            self._save(parts, now)

        free_ms = parts.bursts.free_ms()
        listen = free_ms > _PARSE_MS and clock.wait_ms() > _TOO_BRIEF_MS
        if listen:
            listen = self._read_ports(parts)
            retry = counters.save_failed and elapsed_ms(now, self._saved_at) > _RETRY_SAVE_MS
            if (counters.unsaved or retry) and free_ms > _WRITE_MS and not transmitting:
                self._save(parts, now)
            self._do_chores(beacon)
        wait_ms, longest_ms = clock.wait_ms(), (allowance_ms or _PARSE_MS) if transmitting else _LONGEST_SLEEP_MS
        wait_ms = (wait_ms if wait_ms < longest_ms else longest_ms) - elapsed_ms(board.ticks_ms(), now)
        board.sleep(wait_ms if wait_ms > 0 else 0, listen)

    def status(self) -> dict:
        from .status import status_of

        beacon = self.beacon
        return status_of(self._counters, beacon and beacon.parts, beacon.mode if beacon else "not_programmed")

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

    def _recover(self, resume_after_power_loss: bool) -> bool:
        """Settle what the beacon was doing before this boot, and say whether the RAM outlived the reset."""
        counters = self._counters
        try:
            if self._retained and self._retained.recall(counters):
                return True
            if self._retained and not resume_after_power_loss and (counters.triggers or counters.cancellations):
                counters.stand_down()
        except Exception:
            pass
        if (counters.triggers or counters.cancellations) and (counters.would_mislead(DISTRESS_BURST) or counters.stage):
            try:
                counters.save(self._board)
            except Exception:  # a store that cannot be written may have missed a burst
                counters.attempt(DISTRESS_BURST, 1)
        return False

    def _recover_position(self, beacon: Beacon) -> None:
        try:
            if self._retained and (held := self._retained.position()):
                _, _, internal = held
                if beacon.mode == modes.ACTIVE or beacon.parts.tracking or not internal:  # not a GNSS self-test's
                    beacon.navigation.restore(*held)
        except Exception as error:
            beacon.parts.indicators.fault(error)

    def _retain(self, parts: "Assembly", now: int) -> None:
        self._retained_at, self._retain_ms = now, _RETAIN_MS
        if self._retained:
            position, age_ms, internal = None, 0, False
            try:
                if source := parts.navigation.best_source():
                    position, age_ms, internal = source.fix, source.age_ms(), source is parts.navigation.receiver
            except Exception as error:
                parts.indicators.fault(error)
            try:
                active_s = parts.time_active.seconds() if self._counters.triggers else 0
                self._retained.keep(self._counters, parts.bursts.quiet_ms(), active_s, position, age_ms, internal)
            except Exception as error:
                parts.indicators.fault(error)

    def _save(self, parts: "Assembly", now: int) -> None:
        self._saved_at = now
        try:
            self._counters.save(self._board)
        except Exception as error:
            parts.indicators.fault(error)

    def _transmit(self, parts: "Assembly", frame: bytearray, now: int) -> bool:
        board = self._board
        if not self._guard.permit(now, frame):
            parts.indicators.note("guard", "refused")
            return board.tx_enable()
        board.feed_watchdog(self._guard.watchdog_ms)  # not fed again until TX_ENABLE is low
        board.transmit(frame)
        try:
            board.report("burst", frame)
        except Exception as error:
            parts.indicators.fault(error)
        return True

    def _drive_outputs(self, parts: "Assembly") -> None:
        try:
            self._board.set_outputs(parts.indicators.outputs)
            self._outputs = parts.indicators.outputs
        except Exception as error:
            self._outputs = -1
            parts.indicators.fault(error)

    def _read_ports(self, parts: "Assembly") -> bool:
        """False after a fault: bytes that cannot be read would otherwise end every sleep at once."""
        sound, port = True, 0
        for source in parts.navigation.ports:
            try:
                if data := self._board.read(port):
                    held = source.fix
                    source.feed(data)
                    if source.fix is not held and not (held and parts.tracking):
                        self._retain_ms = _RETAIN_FIX_MS
                    if parts.indicators.outputs != self._outputs:
                        self._drive_outputs(parts)
            except Exception as error:
                sound = False
                parts.indicators.fault(error)
            port += 1  # noqa: SIM113  (`enumerate` would allocate)
        return sound

    def _do_chores(self, beacon: Beacon) -> None:
        board, parts, receiver = self._board, beacon.parts, beacon.navigation.receiver
        try:
            if receiver and receiver.baud != self._baud:
                self._baud = receiver.baud
                if set_baud := getattr(board, "set_baud", None):
                    set_baud(receiver.baud)
            while receiver and receiver.outbox:
                board.write(receiver.outbox.pop(0))
            if beacon.mode == modes.SELF_TEST:
                parts.readings.battery_mv = 0  # a sensor that fails must not pass the test
                parts.readings.battery_mv = board.battery_mv()
        except Exception as error:
            parts.indicators.fault(error)
        try:
            while parts.indicators.events:
                event, detail = parts.indicators.events.pop(0)
                board.report(event, detail)
            board.service(self)
        except Exception as error:
            parts.indicators.fault(error)
