"""What a beacon remembers without power, in two checked copies.

A record is one line: the format's name and version, eight decimal numbers, and a checksum. Each save writes both
copies, the less recent first. So a power cut always leaves a whole one, and losing either one loses no count.
"""

from .checksum import checksum

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .board import Store

_FORMAT = b"beacon406-counters 1 "

# What `recent_burst` holds until the spacing after a burst has run out
NO_BURST = 0
TEST_BURST = 1
DISTRESS_BURST = 2


class Counters:
    """Each change sets `unsaved`, and whoever has called `load` then owes a `save`. Without `load` they live in RAM."""

    def __init__(self) -> None:
        self.self_tests = 0
        self.gnss_self_tests = 0
        self.active_s = 0
        self.triggers = 0  # why the beacon is active, or 0: see `causes`
        self.recent_burst = NO_BURST
        self.acknowledged = False  # a return-link message has come in this activation
        self.damaged = False  # the counts were lost, and stay unknown until `reset`
        self.unsaved = False
        self.save_failed = False
        self._loaded = False
        self._sequence = 0
        self._older_copy = 0

    def load(self, board: "Store") -> None:
        first, second = _read(board, 0), _read(board, 1)
        self._loaded = True
        newest = max(first or [], second or [])
        if newest:
            self._sequence, self.self_tests, self.gnss_self_tests, self.active_s = newest[:4]
            self.triggers, self.recent_burst = newest[4:6]
            self.damaged, self.acknowledged = bool(newest[6]), bool(newest[7])
            self._older_copy = 1 if newest == first else 0
            self.unsaved = first != second
        else:
            self.damaged = first is not None or second is not None

    def save(self, board: "Store") -> None:
        """Raises what the board raises, with `save_failed` set."""
        self.unsaved, self.save_failed = False, True
        self._sequence += 1
        counts = (self._sequence, self.self_tests, self.gnss_self_tests, self.active_s)
        state = (self.triggers, self.recent_burst, int(self.damaged), int(self.acknowledged))
        body = _FORMAT + b"%d %d %d %d %d %d %d %d " % (counts + state)
        for _ in range(2):
            board.write_store(self._older_copy, body + checksum(body))
            self._older_copy ^= 1
        self.save_failed = False

    def reset(self) -> None:
        """For a new battery."""
        self.self_tests = self.gnss_self_tests = self.active_s = 0
        self.damaged = False
        self.unsaved = True

    def awaiting_save(self) -> bool:
        return self.unsaved and self._loaded

    def causes(self) -> list[int]:
        """The causes of activation, latest last. Each is stored as a base-4 digit, one more than its number."""
        return [(self.triggers >> shift & 3) - 1 for shift in (4, 2, 0) if self.triggers >> shift]

    def triggered(self, causes: list[int]) -> None:
        digits = 0
        for cause in causes:
            digits = digits << 2 | cause + 1
        if digits != self.triggers:
            self.triggers, self.unsaved = digits, True
        if not causes:
            self.acknowledged = False

    def count_test(self, gnss: bool) -> None:
        if gnss:
            self.gnss_self_tests += 1
        else:
            self.self_tests += 1
        self.unsaved = True

    def count_active(self, seconds: int) -> None:
        self.active_s += seconds
        self.unsaved = True

    def record_burst(self, kind: int) -> None:
        if kind != self.recent_burst:
            self.recent_burst, self.unsaved = kind, True

    def acknowledge(self) -> None:
        self.acknowledged = self.unsaved = True


def switch_off(board: "Store") -> None:
    """Keep the counts, but stop the beacon from resuming at its next boot."""
    counters = Counters()
    counters.load(board)
    if counters.triggers:
        counters.triggered([])
        counters.save(board)


def _read(board: "Store", copy: int) -> list[int] | None:
    """A copy's numbers: none if it is damaged, or None if it has never been written."""
    for _ in range(2):  # a passing read fault must not condemn good counts
        try:
            record = board.read_store(copy)
            if record is None:
                return None
            if record.startswith(_FORMAT) and record[-8:] == checksum(record[:-8]):
                return [int(number.decode()) for number in record.split()[2:-1]]
        except Exception:
            pass
    return []
