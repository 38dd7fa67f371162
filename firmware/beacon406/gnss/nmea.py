"""A streaming NMEA 0183 parser that gives one fix an epoch. It never raises or waits, whatever bytes arrive.

An epoch is the sentences that share a time. Its fix is given once both a GGA or GNS and an RMC have come, or else
when the next epoch begins or at `flush`. If any of them says that there is no fix, the epoch has none: an RMC
can say "valid" beside a GGA that says "dead reckoning".

    $GPGGA,time,lat,N,lon,E,quality,satellites,HDOP,altitude,...*hh      GNS: a mode for each system, for the quality
    $GPRMC,time,status,lat,N,lon,E,speed,course,date,variation,E,mode*hh
    $GPGLL,lat,N,lon,E,time,status,mode*hh
    $GPGSA,A,dimensions,12 satellites,PDOP,HDOP,VDOP*hh

A GSA has no time. It speaks for the latest fix, even one just given, unless the stream began with a GSA; and it
stands in for the next epoch's until that comes.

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
_GSA = 32
_DETAILED = _GGA | _GNS  # they give the satellites, the HDOP and the altitude
# By their three letters as one number, which takes no memory to look up
_KINDS = {
    name[0] << 16 | name[1] << 8 | name[2]: kind
    for name, kind in ((b"GGA", _GGA), (b"GNS", _GNS), (b"RMC", _RMC), (b"GLL", _GLL), (b"RLM", _RLM), (b"GSA", _GSA))
}
# How an RMC ends whose mode is A or D, before NMEA 4.1 and since
_AUTONOMOUS_OR_DIFFERENTIAL = b",,,A ,,,D ,E,A ,W,A ,E,D ,W,D ,A,V ,D,V"

_LETTER_P = 0x50
_LETTER_V = 0x56
_DOLLAR = 0x24
_STAR = 0x2A
_DIGIT_0 = 0x30
_MINUS = 0x2D
_PLUS = 0x2B
_LOWER_CASE = 0x20
_HEX_DIGITS = b"0123456789abcdef"

# What has become of the epoch
_OPEN = 0
_REFUSED = 1
_GIVEN = 2


class Fix(Position):
    """A 2-D fix has no altitude. The dilutions of precision are in hundredths."""

    utc_ms: int | None = None
    hdop: int | None = None
    vdop: int | None = None


class NmeaParser:
    def __init__(self, gate: "Gate", on_fix: "Callable[[Fix], object]") -> None:
        self.on_fix = on_fix
        self.on_drop: Callable[[bytes, str], object] | None = None  # the sentence, and why
        self.on_rlm: Callable[[list[bytes]], object] | None = None
        simulated = gate["accept_simulated"]
        self._qualities = b"1234589" if simulated else b"123459"  # 9 is SBAS
        self._modes = tuple(b"ADFPRS" if simulated else b"ADFPR")
        self._max_hdop = gate["max_hdop"] * 100
        self._min_satellites = gate["min_satellites"]
        self.lost = False  # the latest epoch had no fix
        self.reset()

    def reset(self) -> None:
        self.pending: Fix | None = None  # waiting for the rest of its epoch
        self._tail = self._time = b""
        self._refusal = b""  # a receiver that does not know the time sends it again and again
        self._utc_ms: int | None = None
        self._seen = 0
        self._epoch = _OPEN
        self._fix: Fix | None = None  # the epoch's, given or not
        self._altitude_cm: int | None = None
        self._gsa_age = 2  # in epochs
        self._gsa_leads = False
        # Reading numbers is slow, and these often repeat. Each is followed by what it was read as.
        self._gsa = self._vdop_field = b""
        self._dimensions = 0
        self._vdop: int | None = None
        self._angles: list[bytes] = []
        self._latitude_mas = self._longitude_mas = 0
        self._quality: list[bytes] = []
        self._hdop: int | None = None
        self._has_altitude = False

    def feed(self, data: bytes) -> None:
        if self._tail:
            data, self._tail = self._tail + data, b""
        find, size, has_gsa = data.find, len(data), False
        rmc, overtaken = b"", False  # an RMC lets its epoch's GGA and GSA go first, and then needs only a glance
        following = find(b"$")
        while following >= 0:
            start = following
            following = find(b"$", start + 1)
            if start + 7 > size:
                self._tail = data[start:]
                continue
            if data[start + 5] == _LETTER_V:  # GSV, which is most of the traffic
                continue
            kind = _KINDS.get(data[start + 3] << 16 | data[start + 4] << 8 | data[start + 5])
            if not kind or data[start + 1] == _LETTER_P:  # $P... is a maker's own, $PGRMC included
                continue
            if kind == _GSA:
                if has_gsa and not self._gsa_age and self._dimensions == 3:  # there is one for each system
                    continue
                has_gsa = True
                if self._gsa_age == 1 and data.startswith(self._gsa, start):  # as the last epoch's
                    self._gsa_age = 0
                    continue
            end = size if following < 0 else following
            if kind == _GLL and (self._epoch == _GIVEN or (overtaken and self.pending)):  # noqa: SIM102
                if find(self._time, start, end) > start:  # it only repeats its epoch's position
                    continue
            star = find(b"*", start + 7, end)
            if 0 <= star <= end - 3 and star - start < MAX_SENTENCE:
                sentence = data[start : star + 3]
                if kind == _GSA:
                    self._take_gsa(sentence)
                    continue
                if rmc:
                    begun = self._time and rmc.startswith(self._time, 7)
                    overtaken = kind == _GGA and not begun and sentence.startswith(rmc[7:16], 7)
                    if not overtaken:
                        self._take_rmc(rmc)
                        rmc = b""
                if kind == _RMC:
                    rmc = sentence
                else:
                    self._take(kind, sentence)
            elif following < 0 and size - start < MAX_SENTENCE + 3:
                self._tail = data[start:]
            elif self.on_drop:
                self.on_drop(data[start : min(end, start + MAX_SENTENCE)], "no checksum, cut short or too long")
        if rmc:
            self._take_rmc(rmc)

    def flush(self) -> None:
        """Give the fix of an epoch that has no more to come."""
        if fix := self.pending:
            self.pending, self._epoch, self.lost = None, _GIVEN, False
            self.on_fix(fix)

    def _take_rmc(self, sentence: bytes) -> None:
        """One that only agrees with the GGA of its epoch ends it, unread."""
        time = self._time
        agrees = self._seen == _GGA and sentence.startswith(time, 7) and sentence.startswith(b",A,", 7 + len(time))
        if agrees and self.pending and not self.on_drop and sentence[-7:-3] in _AUTONOMOUS_OR_DIFFERENTIAL:
            self._seen = _GGA | _RMC
            self.flush()
        else:
            self._take(_RMC, sentence)

    def _take_gsa(self, sentence: bytes) -> None:
        """Its satellites often change, but only other dimensions or another VDOP are worth a checksum."""
        dimensions = sentence[sentence.find(b",", 7) + 1] - _DIGIT_0
        if not 2 <= dimensions <= 3:
            return
        commas, end = sentence.count(b","), len(sentence) - 3
        if commas > 17:  # NMEA 4.1 adds a field
            end = sentence.rfind(b",")
        vdop = sentence[sentence.rfind(b",", 0, end) + 1 : end] if commas >= 17 else b""
        if dimensions != self._dimensions or vdop != self._vdop_field:
            if not checksum_holds(sentence):
                return
            try:
                self._vdop = hundredths(vdop, "") or None
            except ValueError:
                return
        self._gsa, self._gsa_age, self._dimensions, self._vdop_field = sentence, 0, dimensions, vdop
        if not self._seen:
            self._gsa_leads = True
        if self._fix and not self._gsa_leads:
            self._set_height(self._fix)

    def _take(self, kind: int, sentence: bytes) -> None:
        if self._epoch == _REFUSED and not self.on_drop:  # as it is for most of a search
            if sentence == self._refusal:
                self._seen = kind
                return
            if kind < _GLL and not kind & self._seen and sentence.startswith(self._time + b",", 7):
                self._seen |= kind
                return
        try:
            if not checksum_holds(sentence):
                raise ValueError("bad checksum")
            parts = sentence.split(b",", 10) if kind & _DETAILED else sentence[:-3].split(b",")
            if len(parts) < (11 if kind < _GLL else 7 if kind == _GLL else 5):
                raise ValueError("too few fields")
            if kind <= _GLL:
                self._read_position(kind, parts)
            elif self.on_rlm:
                self.on_rlm(parts)
        except ValueError as error:
            if self._epoch == _REFUSED and self._seen == kind and error.args[0] == "no fix":
                self._refusal = sentence
            if self.on_drop:
                self.on_drop(sentence, str(error))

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
                self.pending = self._fix = fix = Fix(self._latitude_mas, self._longitude_mas)
                fix.utc_ms = self._utc_ms
            self._altitude_cm = altitude_cm
            if kind & _DETAILED:
                fix.hdop = self._hdop
            self._set_height(fix)
        if seen & _RMC and seen & _DETAILED:
            self.flush()

    def _set_height(self, fix: Fix) -> None:
        told = self._gsa_age < 2
        fix.altitude_cm = None if told and self._dimensions == 2 else self._altitude_cm
        fix.vdop = self._vdop if told else None

    def _join_epoch(self, kind: int, time: bytes) -> None:
        """Begin a new epoch, unless the sentence only spells the time another way, or repeats itself."""
        ms = utc_ms(time) if time else self._utc_ms
        if ms != self._utc_ms or kind & self._seen:
            if self.pending:
                self.flush()
            if not time or ms != self._utc_ms or self._epoch == _REFUSED:
                self._time, self._utc_ms, self._refusal = time, ms if time else None, b""
                self._seen, self._epoch, self._fix = 0, _OPEN, None
                self._gsa_age = 2 if self._gsa_age else 1

    def _check_quality(self, kind: int, fields: list[bytes]) -> None:
        quality, count, dilution = fields
        if not (len(quality) == 1 and quality in self._qualities if kind == _GGA else self._has_fix(quality)):
            self._refuse("no fix")
        if count and not count.isdigit():
            raise ValueError("bad satellite count")
        satellites = int(count) if count else 0  # beside a valid fix, 00 means that they are not counted
        if 0 < satellites < self._min_satellites:
            self._refuse("too few satellites")
        hdop = hundredths(dilution, "bad HDOP")
        if hdop and not 0 < hdop <= self._max_hdop:
            self._refuse("HDOP too high")
        self._quality, self._hdop = fields if kind == _GGA else [], hdop or None
        self._has_altitude = not 0 < satellites <= 3  # three satellites give only a 2-D fix

    def _has_fix(self, modes: bytes) -> bool:
        for mode in modes:  # noqa: SIM110  (`any` would allocate a generator)
            if mode in self._modes:
                return True
        return False

    def _refuse(self, reason: str) -> None:
        self.pending, self._epoch, self.lost = None, _REFUSED, True
        raise ValueError(reason)


def checksum_holds(sentence: bytes) -> bool:
    """`sentence` runs from its dollar sign to the second digit after its star."""
    high, low = sentence[-2], sentence[-1]
    check = _DOLLAR ^ _STAR ^ high ^ low  # these cancel, which is cheaper than cutting them off
    for byte in sentence:
        check ^= byte
    return high | _LOWER_CASE == _HEX_DIGITS[check >> 4] and low | _LOWER_CASE == _HEX_DIGITS[check & 15]


# Fields as integers. Each function raises ValueError, naming the field, on one that is malformed.


def angle_mas(field: bytes, hemisphere: bytes, latitude: bool) -> int:
    whole, _, fraction = field.partition(b".")
    # The checksum is blind to two swapped characters; the width is not. Some receivers pad latitudes to five digits.
    if whole.isdigit() and (fraction.isdigit() or not fraction) and (4 if latitude else 5) <= len(whole) <= 5:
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
    if whole.isdigit() and (fraction.isdigit() or not fraction) and len(whole) == 6:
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
    if negative or field[0] == _PLUS:
        field = field[1:]
    point, digits = field.find(b"."), field.replace(b".", b"", 1)
    if point == 0 or not digits.isdigit():
        raise ValueError(name)
    scale = 10 ** (len(digits) - point) if point > 0 else 1
    return -(int(digits) * (100 if negative else -100) // scale)
