"""A streaming NMEA 0183 parser that gives one fix an epoch. It never raises or waits, whatever bytes arrive.

An epoch is the sentences that share a time. Its fix is given once both a GGA or GNS and an RMC have come, or else
when the next epoch begins or at `flush`. If any of them says that there is no fix, the epoch has none: an RMC
can say "valid" beside a GGA that says "dead reckoning".
"""

from ..position import Position
from . import fields

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

MAX_SENTENCE = 128  # the standard's 82 characters are too few for high-precision receivers

_GGA, _GNS, _RMC, _GLL, _RLM = 1, 2, 4, 8, 16
_DETAILED = _GGA | _GNS  # they give the satellites, the HDOP and the altitude
# The three letters as a number, so that skipping a sentence allocates nothing: kind, least fields, time, latitude
_SENTENCES = {
    0x474741: (_GGA, 11, 1, 2),
    0x474E53: (_GNS, 11, 1, 2),
    0x524D43: (_RMC, 11, 1, 3),
    0x474C4C: (_GLL, 7, 5, 1),
    0x524C4D: (_RLM, 5, 0, 0),
}
_UNCOUNTED = 99  # satellites, where a sentence does not say
_HEX = b"0123456789abcdef"
_OPEN, _REFUSED, _GIVEN = 0, 1, 2  # what has become of the epoch


class Fix(Position):
    utc_ms: int | None = None
    hdop: int | None = None  # hundredths


class NmeaParser:
    """`gate` has the configuration's accept_simulated, max_hdop and min_satellites."""

    def __init__(self, gate: dict, on_fix: "Callable[[Fix], object]") -> None:
        self.on_fix = on_fix
        self.on_drop: Callable[[bytes, str], object] | None = None  # the sentence, and why
        self.on_rlm: Callable[[list[bytes]], object] | None = None
        simulated = gate["accept_simulated"]
        self._qualities = (1, 2, 3, 4, 5, 8) if simulated else (1, 2, 3, 4, 5)
        self._modes = tuple(b"ADFPRS" if simulated else b"ADFPR")
        self._max_hdop = gate["max_hdop"] * 100
        self._min_satellites = gate["min_satellites"]
        self.reset()

    def reset(self) -> None:
        self.pending: Fix | None = None  # waiting for the rest of its epoch
        self._angles: list[bytes] = []  # the fields that it was read from
        self._tail = self._time = b""
        self._utc_ms: int | None = None
        self._seen = 0
        self._epoch = _OPEN

    def feed(self, data: bytes) -> None:
        if self._tail:
            data, self._tail = self._tail + data, b""
        find, size = data.find, len(data)
        following = find(b"$")
        while following >= 0:
            start = following
            following = find(b"$", start + 1)
            if start + 6 > size:
                if following < 0:
                    self._tail = data[start:]
                continue
            if data[start + 4] >= 0x53:  # a middle letter from S on: GSV, GSA and VTG, which are most of the traffic
                continue
            layout = _SENTENCES.get(data[start + 3] << 16 | data[start + 4] << 8 | data[start + 5])
            if not layout or data[start + 1] == 0x50:  # $P... is a maker's own, $PGRMC included
                continue
            end = size if following < 0 else following
            star = find(b"*", start, end)
            if 0 <= star <= end - 3 and star - start < MAX_SENTENCE:
                self._sentence(data, start, star, layout)
            elif following < 0 and size - start < MAX_SENTENCE + 3:
                self._tail = data[start:]
            elif self.on_drop:
                self.on_drop(data[start : min(end, start + MAX_SENTENCE)], "no checksum, cut short or too long")

    def flush(self) -> None:
        """Give the fix of an epoch that has no more to come."""
        if fix := self.pending:
            self.pending, self._epoch = None, _GIVEN
            self.on_fix(fix)

    def _sentence(self, data: bytes, start: int, star: int, layout: tuple[int, int, int, int]) -> None:
        kind, least_fields, time_at, latitude_at = layout
        if kind == _GLL and self._epoch == _GIVEN and self._time and data.find(self._time, start, star) > 0:
            return
        body = data[start + 1 : star]
        check = 0
        for byte in body:
            check ^= byte
        try:
            if data[star + 1] | 0x20 != _HEX[check >> 4] or data[star + 2] | 0x20 != _HEX[check & 15]:
                raise ValueError("bad checksum")
            parts = body.split(b",", 10 if kind & _DETAILED else -1)  # nothing after the altitude is read
            if len(parts) < least_fields or len(parts[0]) != 5:
                raise ValueError("too few fields")
            if kind == _RLM:
                if self.on_rlm:
                    self.on_rlm(parts)
            elif self._join_epoch(kind, parts[time_at]):
                self._read_position(kind, parts, latitude_at)
        except ValueError as error:
            if self.on_drop:
                self.on_drop(data[start : star + 3], str(error))

    def _join_epoch(self, kind: int, time: bytes) -> bool:
        """Begin a new epoch if this sentence does. False if its epoch's fix has been given."""
        utc_ms = self._utc_ms if time == self._time or not time else fields.utc_ms(time)
        if utc_ms != self._utc_ms or kind & self._seen:
            self.flush()
            if not time or utc_ms != self._utc_ms or self._epoch == _REFUSED:
                self._time, self._utc_ms = time, utc_ms if time else None
                self._seen, self._epoch = 0, _OPEN
        self._seen |= kind
        return self._epoch != _GIVEN

    def _read_position(self, kind: int, parts: list[bytes], at: int) -> None:
        hdop = altitude_cm = None
        if kind & _DETAILED:
            if not self._has_fix(kind, parts[6]):
                self._refuse("no fix")
            if parts[7] and not parts[7].isdigit():
                raise ValueError("bad satellite count")
            satellites = int(parts[7]) if parts[7] else _UNCOUNTED
            if satellites < self._min_satellites:
                self._refuse("too few satellites")
            hdop = fields.hundredths(parts[8], "bad HDOP")
            if hdop and not 0 < hdop <= self._max_hdop:
                self._refuse("HDOP too high")
            if satellites > 3:  # three give only a 2-D fix
                altitude_cm = fields.hundredths(parts[9], "bad altitude")
        else:
            status, mode_at = (parts[2], 12) if kind == _RMC else (parts[6], 7)
            mode = parts[mode_at] if len(parts) > mode_at else b""
            if (mode and not self._has_fix(kind, mode)) or (status != b"A" and mode != b"S"):
                self._refuse("no fix")
        if self._epoch == _REFUSED:
            raise ValueError("its epoch has no fix")
        fix = self.pending
        if not fix or kind & _DETAILED:
            angles = parts[at : at + 4]
            if not fix or angles != self._angles:  # an epoch's sentences mostly agree, and reading angles is slow
                fix = Fix(fields.angle_mas(angles[0], angles[1], True), fields.angle_mas(angles[2], angles[3], False))
                self.pending, self._angles = fix, angles
            fix.altitude_cm, fix.utc_ms, fix.hdop = altitude_cm, self._utc_ms, hdop or None
        if self._seen & _RMC and self._seen & _DETAILED:
            self.flush()

    def _has_fix(self, kind: int, indicator: bytes) -> bool:
        if kind == _GGA:
            return len(indicator) == 1 and indicator[0] - 0x30 in self._qualities
        for mode in indicator:  # noqa: SIM110  (GNS has one for each constellation; `any` would allocate)
            if mode in self._modes:
                return True
        return False

    def _refuse(self, reason: str) -> None:
        self.pending, self._epoch = None, _REFUSED
        raise ValueError(reason)
