"""A streaming NMEA 0183 parser that gives one fix an epoch. It never raises or waits, whatever bytes arrive.

An epoch is the sentences that share a time. Its fix is given once both a GGA or GNS and an RMC have come, or else
when the next epoch begins or at `flush`. If any of them says that there is no fix, the epoch has none: an RMC
can say "valid" beside a GGA that says "dead reckoning".

    $GPGGA,time,lat,N,lon,E,quality,satellites,HDOP,altitude,...*hh      GNS: a mode for each system, for the quality
    $GPRMC,time,status,lat,N,lon,E,speed,course,date,variation,E,mode*hh
    $GPGLL,lat,N,lon,E,time,status,mode*hh

Parsing is most of a beacon's processor time, so what can add nothing to the fix is passed over unread.
"""

from ..position import MAS_PER_DEGREE, Position

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypedDict

    class Gate(TypedDict):
        """What counts as a fix (T.001 4.5.5.3)."""

        accept_simulated: bool
        max_hdop: int
        min_satellites: int


MAX_SENTENCE = 128  # the standard's 82 characters are too few for high-precision receivers

_GGA = 1
_GNS = 2
_RMC = 4
_GLL = 8
_RLM = 16
_DETAILED = _GGA | _GNS  # they give the satellites, the HDOP and the altitude
_KINDS = {b"GGA,": _GGA, b"GNS,": _GNS, b"RMC,": _RMC, b"GLL,": _GLL, b"RLM,": _RLM}

_LETTER_P = 0x50
_LETTER_V = 0x56
_MINUS = 0x2D
_PLUS = 0x2B
_LOWER_CASE = 0x20
_HEX_DIGITS = b"0123456789abcdef"

# What has become of the epoch
_OPEN = 0
_REFUSED = 1
_GIVEN = 2


class Fix(Position):
    utc_ms: int | None = None
    hdop: int | None = None  # hundredths


class NmeaParser:
    def __init__(self, gate: "Gate", on_fix: "Callable[[Fix], object]") -> None:
        self.on_fix = on_fix
        self.on_drop: Callable[[bytes, str], object] | None = None  # the sentence, and why
        self.on_rlm: Callable[[list[bytes]], object] | None = None
        simulated = gate["accept_simulated"]
        self._qualities = b"123458" if simulated else b"12345"
        self._modes = tuple(b"ADFPRS" if simulated else b"ADFPR")
        self._max_hdop = gate["max_hdop"] * 100
        self._min_satellites = gate["min_satellites"]
        self.reset()

    def reset(self) -> None:
        self.pending: Fix | None = None  # waiting for the rest of its epoch
        self._tail = self._time = b""
        self._utc_ms: int | None = None
        self._seen = 0
        self._epoch = _OPEN
        # Reading numbers is slow, and these fields often repeat. Each list is followed by what it was read as.
        self._angles: list[bytes] = []
        self._latitude_mas = self._longitude_mas = 0
        self._quality: list[bytes] = []
        self._hdop: int | None = None
        self._has_altitude = False

    def feed(self, data: bytes) -> None:
        if self._tail:
            data, self._tail = self._tail + data, b""
        find, size, rmc = data.find, len(data), b""
        following = find(b"$")
        while following >= 0:
            start = following
            following = find(b"$", start + 1)
            if start + 7 > size:
                self._tail = data[start:]
            elif data[start + 5] != _LETTER_V and (kind := _KINDS.get(data[start + 3 : start + 7])):  # GSV abounds
                if data[start + 1] == _LETTER_P:  # $P... is a maker's own, $PGRMC included
                    continue
                end = size if following < 0 else following
                star = find(b"*", start, end)
                if 0 <= star <= end - 3 and star - start < MAX_SENTENCE:
                    sentence = data[start : star + 3]
                    # An RMC lets the GGA of its epoch go first, and then needs only a glance.
                    if rmc and (kind != _GGA or rmc[7:16] != sentence[7:16] or rmc[7:16] == self._time[:9]):
                        rmc = self._take(_RMC, rmc)
                    if kind == _RMC:
                        rmc = sentence
                    else:
                        self._take(kind, sentence)
                elif following < 0 and size - start < MAX_SENTENCE + 3:
                    self._tail = data[start:]
                elif self.on_drop:
                    self.on_drop(data[start : min(end, start + MAX_SENTENCE)], "no checksum, cut short or too long")
        if rmc:
            self._take(_RMC, rmc)

    def flush(self) -> None:
        """Give the fix of an epoch that has no more to come."""
        if fix := self.pending:
            self.pending, self._epoch = None, _GIVEN
            self.on_fix(fix)

    def _take(self, kind: int, sentence: bytes) -> None:
        if not kind & self._seen and self._adds_nothing(kind, sentence):
            return
        body = sentence[1:-3]
        check = 0
        for byte in body:
            check ^= byte
        try:
            high, low = sentence[-2] | _LOWER_CASE, sentence[-1] | _LOWER_CASE
            if high != _HEX_DIGITS[check >> 4] or low != _HEX_DIGITS[check & 15]:
                raise ValueError("bad checksum")
            parts = body.split(b",", 10 if kind & _DETAILED else -1)  # nothing after the altitude is read
            if len(parts) < (11 if kind < _GLL else 7 if kind == _GLL else 5):
                raise ValueError("too few fields")
            if kind != _RLM:
                self._read_position(kind, parts)
            elif self.on_rlm:
                self.on_rlm(parts)
        except ValueError as error:
            if self.on_drop:
                self.on_drop(sentence, str(error))

    def _adds_nothing(self, kind: int, sentence: bytes) -> bool:
        """Whether a glance will do: the epoch is settled, or an RMC only agrees with its GGA."""
        if kind == _GLL:
            return self._epoch == _GIVEN and sentence.find(self._time) > 0
        time = self._time + b","
        if self.on_drop or kind > _RMC or not sentence.startswith(time, 7):
            return False
        agrees = kind == _RMC and self.pending and self._seen & _DETAILED and sentence.startswith(time + b"A,", 7)
        if self._epoch == _REFUSED or (agrees and sentence[-7:-3].rstrip(b",V")[-2:] in (b",A", b",D")):
            self._seen |= kind
            self.flush()
            return True
        return False

    def _read_position(self, kind: int, parts: list[bytes]) -> None:
        time = parts[5 if kind == _GLL else 1]
        if time != self._time or kind & self._seen:
            self._join_epoch(kind, time)
        self._seen = seen = self._seen | kind
        if self._epoch == _GIVEN:
            return
        altitude_cm = None
        if kind & _DETAILED:
            angles, quality = parts[2:6], parts[6:9]
            if kind != _GGA or quality != self._quality:
                self._check_quality(kind, quality)
            if self._has_altitude:
                altitude_cm = hundredths(parts[9], "bad altitude")
        else:
            status, mode_at, angles = (parts[2], 12, parts[3:7]) if kind == _RMC else (parts[6], 7, parts[1:5])
            mode = parts[mode_at] if len(parts) > mode_at else b""
            if (mode and not self._has_fix(mode)) or (status != b"A" and mode != b"S"):
                self._refuse("no fix")
        if self._epoch == _REFUSED:
            raise ValueError("its epoch has no fix")
        fix = self.pending
        if not fix or kind & _DETAILED:
            if angles != self._angles:
                latitude_mas = angle_mas(angles[0], angles[1], True)
                self._longitude_mas = angle_mas(angles[2], angles[3], False)
                self._angles, self._latitude_mas, fix = angles, latitude_mas, None
            if not fix:
                self.pending = fix = Fix(self._latitude_mas, self._longitude_mas)
                fix.utc_ms = self._utc_ms
            if kind & _DETAILED:
                fix.altitude_cm, fix.hdop = altitude_cm, self._hdop
        if seen & _RMC and seen & _DETAILED:
            self.flush()

    def _join_epoch(self, kind: int, time: bytes) -> None:
        """Begin a new epoch, unless the sentence only spells the time another way, or repeats itself."""
        ms = utc_ms(time) if time else self._utc_ms
        if ms != self._utc_ms or kind & self._seen:
            if self.pending:
                self.flush()
            if not time or ms != self._utc_ms or self._epoch == _REFUSED:
                self._time, self._utc_ms = time, ms if time else None
                self._seen, self._epoch = 0, _OPEN

    def _check_quality(self, kind: int, fields: list[bytes]) -> None:
        quality, count, dilution = fields
        if not (len(quality) == 1 and quality in self._qualities if kind == _GGA else self._has_fix(quality)):
            self._refuse("no fix")
        if count and not count.isdigit():
            raise ValueError("bad satellite count")
        if count and int(count) < self._min_satellites:
            self._refuse("too few satellites")
        hdop = hundredths(dilution, "bad HDOP")
        if hdop and not 0 < hdop <= self._max_hdop:
            self._refuse("HDOP too high")
        self._quality, self._hdop = fields if kind == _GGA else [], hdop or None
        self._has_altitude = not count or int(count) > 3  # three satellites give only a 2-D fix

    def _has_fix(self, modes: bytes) -> bool:
        for mode in modes:  # noqa: SIM110  (`any` would allocate a generator)
            if mode in self._modes:
                return True
        return False

    def _refuse(self, reason: str) -> None:
        self.pending, self._epoch = None, _REFUSED
        raise ValueError(reason)


# Fields as integers. Each function raises ValueError, naming the field, on one that is malformed.


def angle_mas(field: bytes, hemisphere: bytes, latitude: bool) -> int:
    whole, _, fraction = field.partition(b".")
    # The checksum is blind to two swapped characters; the width is not. Some receivers pad latitudes to five digits.
    if (whole + fraction).isdigit() and (4 if latitude else 5) <= len(whole) <= 5:
        degrees_minutes = int(whole)
        minutes = degrees_minutes % 100
        mas = degrees_minutes // 100 * MAS_PER_DEGREE + minutes * 60_000
        if fraction and (digits := int(fraction)):
            places = len(fraction) - 4  # 0.0001 minutes is 6 mas; the floor is exact for any number of digits
            mas += (digits * 6 // 10**places or 1) if places > 0 else digits * 6 * 10**-places
        if minutes < 60 and mas <= (90 if latitude else 180) * MAS_PER_DEGREE:
            if hemisphere == (b"N" if latitude else b"E"):
                return mas
            if hemisphere == (b"S" if latitude else b"W"):
                return -mas
    raise ValueError("bad latitude" if latitude else "bad longitude")


def utc_ms(field: bytes) -> int:
    """Milliseconds since midnight."""
    whole, _, fraction = field.partition(b".")
    if (whole + fraction).isdigit() and len(whole) == 6:
        hhmmss = int(whole)
        hours, minutes, seconds = hhmmss // 10_000, hhmmss // 100 % 100, hhmmss % 100
        if hours < 24 and minutes < 60 and seconds <= 60:
            ms = ((hours * 60 + minutes) * 60 + seconds) * 1000
            return ms if fraction in b"000" else ms + int(fraction) * 1000 // 10 ** len(fraction)
    raise ValueError("bad time")


def hundredths(field: bytes, name: str) -> int | None:
    """A signed decimal times 100, rounded up, or None for an empty field."""
    if not field:
        return None
    negative = field[0] == _MINUS
    whole, _, fraction = (field[1:] if negative or field[0] == _PLUS else field).partition(b".")
    digits = whole + fraction
    if not (whole and digits.isdigit()):
        raise ValueError(name)
    return -(int(digits) * (100 if negative else -100) // 10 ** len(fraction))
