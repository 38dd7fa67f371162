"""What the decoder makes of one frame or ID."""

from ...bits import get

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...position import Position


class Reading:
    """Whatever is not known is None: everything, if BCH-1 is bad.

    sync, bch1, bch2   "ok", "bad" or "absent"; a BCH field may also be "corrected"
    corrected          the numbers of the bits that were flipped
    frame              28 or 36 hex digits, corrected; the normal sync stands in for an absent one
    protocol, title    the name that a configuration uses, and the standard's
    serial             the serial number, also where a test protocol's free bits may hold one
    fields             the identity and the supplementary data, by name
    rows               (first bit, last bit, bits, field, meaning)
    """

    def __init__(self, bits: bytearray) -> None:
        self.sync = self.bch1 = self.bch2 = "absent"
        self.corrected: list[int] = []
        self.frame: str | None = None
        self.self_test: bool | None = None
        self.hex_id: str | None = None
        self.country: int | None = None
        self.protocol: str | None = None
        self.title: str | None = None
        self.family: str | None = None
        self.is_test: bool | None = None
        self.serial: int | None = None
        self.moffset: int | None = None
        self.position: Position | None = None
        self.coarse_only = False
        self.cancellation = False
        self.fields: dict = {}
        self.notes: list[str] = []
        self.rows: list[tuple[int, int, str, str, str]] = []
        # The decoder's own: the corrected frame, how far it can be read, and where it breaks T.001.
        self.bits = bits
        self.last_bit = 85
        self.faults: list[int] = []

    @property
    def passed(self) -> bool:
        return "bad" not in (self.sync, self.bch1, self.bch2)

    def value(self, field: tuple[int, int]) -> int | None:
        """None for a field that is missing or cannot be trusted."""
        return get(self.bits, field) if sum(field) - 1 <= self.last_bit else None

    def add(self, field: tuple[int, int], label: str, meaning: str = "") -> None:
        first, width = field
        bits = "".join(str(get(self.bits, (bit, 1))) for bit in range(first, first + width))
        self.rows.append((first, first + width - 1, bits, label, meaning))

    def fault(self, field: tuple[int, int], note: str) -> None:
        """Note something that no beacon should send."""
        self.faults.append(field[0])
        self.notes.append(note)
