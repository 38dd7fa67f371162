"""What the decoder makes of one second-generation frame or ID."""

from ...bits import get
from ...message.decoder import reading
from ..layout import LEADING_BITS


class Reading(reading.Reading):
    """The first generation's attributes, of which sync, bch1 and bch2 stay "absent", and:

    bch        "ok", "corrected", "bad" or "absent"
    frame      63 hex digits, corrected; check bits that were absent are worked out
    protocol   the type of beacon, as a configuration names it
    rls_id     the 15 Hex ID
    steps      latitude and longitude exactly, in signed 32768ths of a degree

    Bits have T.018's numbers.
    """

    generation = 2

    def __init__(self, bits: bytearray) -> None:
        super().__init__(bits)
        self.bch = "absent"
        self.rls_id: str | None = None
        self.steps: tuple[int, int] | None = None

    @property
    def passed(self) -> bool:
        return self.bch != "bad"

    def add(self, field: tuple[int, int], label: str, meaning: str = "") -> None:
        super().add(field, label, meaning)
        first, last, bits, _, _ = self.rows.pop()
        self.rows.append((first - LEADING_BITS, last - LEADING_BITS, bits, label, meaning))

    def name(self, field: tuple[int, int], name: str, label: str, value: object, unit: str = "") -> None:
        """Add a row, and put its value in `fields`. None is a value that the beacon did not have."""
        self.fields[name] = value
        meaning = "not available" if value is None else "yes" if value is True else "no" if value is False else value
        self.add(field, label, str(meaning) + ("" if value is None else unit))

    def word(self, field: tuple[int, int], name: str, label: str, words: dict) -> None:
        """Likewise, for a field whose codes have names."""
        code = get(self.bits, field)
        self.name(field, name, label, words.get(code, "spare"))
        if code not in words:
            self.notes.append("the %s holds a spare code" % label)

    def spare(self, field: tuple[int, int], ones: bool = False) -> None:
        right = get(self.bits, field) == ((1 << field[1]) - 1 if ones else 0)
        wanted = "should be ones" if ones else "should be zeros"
        self.add(field, "spare", "" if right else wanted)
        if not right:
            self.notes.append("bits %d-%d %s" % (self.rows[-1][0], self.rows[-1][1], wanted))
