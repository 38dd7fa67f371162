"""Getting a receiver going: finding its baud rate, its cold start (T.001 4.5.5.3), and its return link.

All goes in rounds. The first sends every command blind, which is enough for most receivers. Until a sentence is
heard, the next ones try other rates. Until the cold start is acknowledged, or followed by an epoch without a fix,
they repeat it, and fixes are held back as they may come from the receiver's memory. That has a bound: a receiver
that will not obey is believed in the end.
"""

from ..clock import Clock, Timer
from .nmea import MAX_SENTENCE, Fix, checksum_holds
from .source import Source

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .rlm import RlmReader
    from .source import GnssSettings

BAUD_RATES = (9600, 38_400, 115_200, 4800, 57_600, 19_200)  # the commonest first

_BOOT_MS = 700  # a receiver hears no command sooner
_ROUND_MS = 1500  # long enough for an epoch
_OLD_RATE_MS = 300  # what is read so soon in a round may have arrived at the last round's rate
_SILENT_ROUNDS = 5  # silence is more often a slow start than a wrong rate
_NOISE_BYTES = 16  # more than a glitch at power-up
_COLD_STARTS = 4
_RESTART_MS = 30_000  # the longest that a receiver is mute after obeying

# The command, and its answer. u-blox's is UBX-CFG-RST, which clears all backup data and restarts the GNSS tasks;
# only older firmware sends the UBX-ACK-ACK. MTK's answer is the message that it sends at every start.
_COLD_START = {
    "ublox": (b"\xb5\x62\x06\x04\x04\x00\xff\xff\x02\x00\x0e\x61", b"\xb5\x62\x05\x01\x02\x00\x06\x04"),
    "mtk": (b"$PMTK103*30\r\n", b"$PMTK010,001*"),
    "atgm336h": (b"$PCAS10,2*1E\r\n", b""),
    "lc76g": (b"$PAIR006*3C\r\n", b"$PAIR001,006,0*"),
}


def cold_start(command_set: str) -> list[bytes]:
    """Forget time, position, almanac and ephemeris."""
    return [_COLD_START[command_set][0]] if command_set in _COLD_START else []


def holds_sentence(data: bytes) -> bool:
    """Whether any sentence with a good checksum is among these bytes. Noise all but never passes."""
    start = data.find(b"$")
    while start >= 0:
        if data[start + 1 : start + 5].isalpha():
            star = data.find(b"*", start, start + MAX_SENTENCE)
            if star > 0 and checksum_holds(data[start : star + 3]):
                return True
        start = data.find(b"$", start + 1)
    return False


class CommandedSource(Source):
    """The loop sets its UART to `baud`, and writes what it takes from `outbox`."""

    def __init__(self, clock: Clock, gnss: "GnssSettings") -> None:
        super().__init__(clock, gnss)
        self.outbox: list[bytes] = []
        self.rlm_reader: RlmReader | None = None
        self.heard = False  # a sentence has come since power-on, or since this was last cleared
        self.baud = self._known_baud = gnss["baud"]
        self._command_set = gnss["commands"]
        self._round = Timer(clock, self._next_round)
        self._disconnect()

    def cold_start(self) -> None:
        self._cold = True
        self._rounds = self._cold_starts = 0
        self._round.start(_BOOT_MS)
        self.parser.on_drop = self._dropped

    def feed(self, data: bytes) -> None:
        if not (self.heard and self._found):
            recent = self._recent + data
            self._recent = recent[-MAX_SENTENCE:]
            if holds_sentence(recent):
                self.heard, self._recent = True, b""
                if self._rounds < 2 or self._round.remaining_ms() < _ROUND_MS - _OLD_RATE_MS:
                    self._found, self._known_baud = True, self.baud
        if self.rlm_reader:
            self.rlm_reader.feed(data)
        if self._cold and self._answer and (at := data.find(self._answer)) >= 0:
            self._cold, self.parser.on_drop, data = False, None, data[at:]
            self.parser.reset()
        Source.feed(self, data)

    def _connect(self) -> None:
        self.heard = False
        self._round.start(_BOOT_MS)

    def _disconnect(self) -> None:
        self._round.stop()
        self.outbox.clear()
        self.parser.reset()
        self.parser.on_drop = None
        self.baud = self._known_baud
        self._found = self._cold = self._listening = False
        self._rounds = self._cold_starts = 0
        self._recent = self._answer = b""
        self._suspect: Fix | None = None

    def _next_round(self) -> None:
        self._round.start(_ROUND_MS)
        self._rounds += 1
        reader = self.rlm_reader
        if self._rounds == 1:
            if reader:
                self.outbox += reader.enabling(self._command_set)
            if self._cold:
                self.parser.reset()
                self._send_cold_start()
        elif not self._found:
            if len(self._recent) > _NOISE_BYTES or self._rounds > _SILENT_ROUNDS or self.baud != self._known_baud:
                self._try_next_rate()
        elif self._cold:
            if self._cold_starts == _COLD_STARTS:
                self._cold = False
                if self._suspect:
                    self.restore(self._suspect, _COLD_STARTS * _ROUND_MS)
            elif self._cold_starts:
                self._cold_starts += 1
                self._send_cold_start()
        elif reader and not self._listening:
            self._listening = True
            self.outbox += reader.enabling(self._command_set)
        else:
            self._round.stop()
            if reader:
                self.outbox += reader.finishing()

    def _try_next_rate(self) -> None:
        rates = [rate for rate in BAUD_RATES if rate != self._known_baud] + [self._known_baud]
        self.baud, self._recent = rates[(rates.index(self.baud) + 1) % len(rates)], b""

    def _send_cold_start(self) -> None:
        commands = cold_start(self._command_set)
        self.outbox.extend(command for command in commands if command not in self.outbox)
        if not commands:
            self._cold = False
        elif self._found or self._command_set != "mtk":  # whose first start would pass for the answer
            self._answer = _COLD_START[self._command_set][1]

    def _doubts(self, fix: Fix | None) -> bool:
        """Take note of an epoch. True while what the receiver says may come from its memory."""
        if not self._cold:
            self.parser.on_drop = None
        elif self._rounds:
            self._suspect = fix or self._suspect
            if not self._cold_starts:  # only now is it sure to be listening
                self._cold_starts = 1
                self._round.start(_ROUND_MS)
                self._send_cold_start()
        return self._cold

    def _dropped(self, _: bytes, reason: str) -> None:
        if reason == "no fix" and self._cold_starts and not self.outbox:
            self._cold = False
            if self.fix is self._suspect and self.age_ms() < _RESTART_MS:  # it obeyed after all
                self.forget()
        if self._found:
            self._doubts(None)
