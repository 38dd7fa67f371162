"""What a beacon remembers without power, in two checked copies.

A record is one line: the format's name and version, decimal numbers, and a checksum. Each save writes both copies, the
less recent first. So a power cut always leaves a whole one, and losing either one loses no count.
"""

from .checksum import checksum

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .board import Store

_NAME = b"beacon406-counters "
_FORMATS = (b"1", b"2")  # format 1 ends after `acknowledged`
_NUMBERS = (
    "_sequence self_tests gnss_self_tests active_s triggers recent_burst damaged acknowledged "
    "quiet_ms attempt_ms crashed stage bursts activation_s cancellations last_cause rlm"
)
_FLAGS = ("damaged", "acknowledged", "crashed")

# What `recent_burst` holds until the spacing after a burst has run out
NO_BURST = 0
TEST_BURST = 1
DISTRESS_BURST = 2

MOST_RETAINED_BURSTS = 127  # past every change of phase


class Counters:
    """Each change sets `unsaved`, and whoever has called `load` then owes a `save`. Without `load` they live in RAM."""

    def __init__(self) -> None:
        self.self_tests = self.gnss_self_tests = 0
        self.active_s = 0  # on this battery
        self.damaged = False  # the counts were lost, and stay unknown until `reset`

        self.recent_burst = NO_BURST
        self.quiet_ms = 0  # at least this long has passed since it
        self.attempt_ms = 0  # how long after the boot a burst began that is not known to have ended, or 0

        self.triggers = 0  # why the beacon is active, or 0: see `causes`
        self.crashed = False  # one cause is a G-switch
        self.stage = self.bursts = 0  # which schedule it follows, and how far it has come
        self.activation_s = 0
        self.acknowledged = False  # a return-link message has come
        self.rlm = 0  # its code and first parameters
        self.cancellations = 0  # messages still owed
        self.last_cause = 0  # the latest cause, even once it has gone

        self.unsaved = self.save_failed = False
        self.urgent = False  # the save is worth making a burst late
        self._loaded = False
        self._sequence = self._older_copy = 0

    def load(self, board: "Store") -> None:
        first, second = _read(board, 0), _read(board, 1)
        self._loaded = True
        newest = max(first or [], second or [])
        if newest:
            for name, number in zip(_NUMBERS.split(), newest):
                setattr(self, name, bool(number) if name in _FLAGS else number)
            self._older_copy = 1 if newest == first else 0
            self.unsaved = first != second
        else:
            self.damaged = first is not None or second is not None

    def save(self, board: "Store") -> None:
        """Raises what the board raises, with `save_failed` set."""
        self.unsaved, self.urgent, self.save_failed = False, False, True
        self._sequence += 1
        body = _NAME + b"2 " + b"".join([b"%d " % getattr(self, name) for name in _NUMBERS.split()])
        record = body + checksum(body)
        for _ in range(2):
            board.write_store(self._older_copy, record)
            self._older_copy ^= 1
        self.save_failed = False

    def awaiting_save(self) -> bool:
        return self.unsaved and self._loaded

    def reset(self) -> None:
        """For a new battery."""
        self.self_tests = self.gnss_self_tests = self.active_s = 0
        self.damaged = False
        self.unsaved = True

    def count_test(self, gnss: bool) -> None:
        if gnss:
            self.gnss_self_tests += 1
        else:
            self.self_tests += 1
        self.unsaved = True

    def count_active(self, seconds: int, on_battery: bool) -> None:
        self.activation_s += seconds
        self.active_s += seconds if on_battery else 0
        self.unsaved = True

    def record_burst(self, kind: int, quiet_ms: int = 0) -> None:
        if kind != self.recent_burst or quiet_ms != self.quiet_ms:
            self.recent_burst, self.quiet_ms, self.unsaved = kind, quiet_ms, True

    def would_mislead(self, kind: int) -> bool:
        """Whether a reset during such a burst, with the store as it is, could lead to another too soon."""
        return kind != self.recent_burst or self.quiet_ms > 0

    def attempt(self, kind: int, uptime_ms: int) -> None:
        """A burst will begin as soon as this is saved."""
        self.recent_burst, self.quiet_ms, self.attempt_ms = kind, 0, uptime_ms or 1
        self.unsaved = self.urgent = True

    def burst_ended(self) -> None:
        if self.attempt_ms:
            self.attempt_ms, self.unsaved = 0, True

    def causes(self) -> list[int]:
        """The causes of activation, latest last. Each is stored as a base-4 digit, one more than its number."""
        return [(self.triggers >> shift & 3) - 1 for shift in (4, 2, 0) if self.triggers >> shift]

    def triggered(self, causes: list[int], crashed: bool) -> None:
        digits = 0
        for cause in causes:
            digits, self.last_cause = digits << 2 | cause + 1, cause
        if digits != self.triggers or crashed != self.crashed:
            self.triggers, self.crashed = digits, crashed
            self.unsaved = self.urgent = True

    def begin_schedule(self, stage: int) -> None:
        self.stage, self.bursts, self.attempt_ms, self.unsaved = stage, 0, 0, True

    def count_burst(self, worth_a_write: bool) -> None:
        """A distress burst, which also ends any cancellation."""
        self.bursts, self.cancellations = self.bursts + 1, 0
        self.unsaved = self.unsaved or worth_a_write

    def acknowledge(self, rlm: int) -> None:
        self.rlm, self.acknowledged, self.unsaved = rlm, True, True

    def end_activation(self) -> None:
        self.triggers = self.activation_s = self.rlm = 0
        self.crashed = self.acknowledged = False
        self.begin_schedule(0)

    def owe_cancellations(self, count: int) -> None:
        self.cancellations, self.unsaved = count, True

    def stand_down(self) -> None:
        """Neither active nor cancelling."""
        self.end_activation()
        self.owe_cancellations(0)

    def recover(self, triggers: int, crashed: bool, cancellations: int, stage: int, bursts: int, seconds: int) -> None:
        """Take what has outlived a reset in RAM, which is never older than the store, though its counts stop short."""
        if self.triggers and not triggers:
            self.end_activation()
        if (triggers, crashed, cancellations) != (self.triggers, self.crashed, self.cancellations):
            self.triggers, self.crashed = triggers, crashed
            self.owe_cancellations(cancellations)
        self.bursts = max(bursts, self.bursts) if bursts == MOST_RETAINED_BURSTS else bursts
        self.stage, self.activation_s = stage, max(seconds, self.activation_s)


def switch_off(board: "Store") -> None:
    """Keep the counts, but stop the beacon from resuming at its next boot."""
    if retain := getattr(board, "retain", None):
        retain(0, 0)
    counters = Counters()
    counters.load(board)
    if counters.triggers or counters.cancellations:
        counters.stand_down()
        counters.save(board)


def _read(board: "Store", copy: int) -> list[int] | None:
    """A copy's numbers: none if it is damaged, or None if it has never been written."""
    for _ in range(2):  # a passing read fault must not condemn good counts
        try:
            record = board.read_store(copy)
            if record is None:
                return None
            words = record.split()
            if record.startswith(_NAME) and words[1] in _FORMATS and record[-8:] == checksum(record[:-8]):
                return [int(number.decode()) for number in words[2:-1]]
        except Exception:
            pass
    return []
