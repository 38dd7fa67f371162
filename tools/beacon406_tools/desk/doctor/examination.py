"""Getting the facts from a board. A beacon that is doing anything is only asked, and never stopped."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from mpremote.transport import TransportError, TransportExecError

from beacon406 import settings
from beacon406.gnss.commands import BAUD_RATES

from ... import wiring
from ...config import Config, load_profile
from ...errors import InputError
from ..layout import is_ours
from ..link import AtPromptError, Link, NoBeaconError, reconnect
from ..ports import Port
from ..repl import Repl, Runtime, stop
from . import probes
from .hearing import Hearing, is_ubx, sentences, summarise

IDLE_MODES = ("ready", "not_programmed")
_WINDOW_S = 1.5  # holds a whole sentence of a receiver that speaks once a second
_DIVIDER = 3
_LEAVE_RAW_PROMPT = b"\x02"


@dataclass
class Facts:
    port: str
    found: str = "running"  # or: at the "prompt", "other" program, "mute" beacon
    status: dict | None = None  # a running beacon's
    flashed: bool = False
    runtime: Runtime | None = None
    settings: dict | None = None  # whose pins were examined
    receiver: Hearing | None = None
    baud: int | None = None  # at which a busy beacon reads its receiver
    battery_mv: int | None = None
    refused: dict[str, str] = field(default_factory=dict)  # what the board said to a probe of a part

    @property
    def busy(self) -> bool:
        return bool(self.status) and self.status["mode"] not in IDLE_MODES


def examine(port: Port, chosen: Config | None, listen_s: float, say: Callable[[str], None]) -> Facts:
    """`chosen` gives the pins, in place of the board's own settings. The board is left running what it ran."""
    facts = Facts(port.name)
    with Link(port) as link:
        try:
            link.send(_LEAVE_RAW_PROMPT)
            facts.status, facts.flashed = link.greet(), True
        except NoBeaconError as error:
            facts.found = "prompt" if isinstance(error, AtPromptError) else "other"
        if facts.busy:
            _ask_busy_beacon(link, facts)
            return facts
    repl = stop(port)
    facts.runtime = repl.runtime
    try:
        _probe(repl, facts, chosen, listen_s, say)
    except (OSError, TransportError):
        raise InputError(f"{port.name}: the board stopped answering: check the cable, and plug it in again") from None
    finally:
        if facts.found == "prompt":  # a restart could resume a beacon that its owner has stopped
            with suppress(OSError):
                repl.exit_raw_repl()
            repl.hang_up()
        else:
            repl.restart()
    if facts.status:
        reconnect(port)[0].close()
    return facts


def _ask_busy_beacon(link: Link, facts: Facts) -> None:
    facts.settings = {section: link.ask(f"settings {section}") for section in ("pins", "gnss", "self_test")}
    with suppress(InputError):  # earlier firmware lacks the command
        board = link.ask("board")
        facts.runtime = Runtime(board["runtime"], tuple(board["version"]), board["machine"], 0)
        facts.battery_mv, facts.baud = board.get("battery_mv"), board.get("baud")


def _probe(repl: Repl, facts: Facts, chosen: Config | None, listen_s: float, say: Callable[[str], None]) -> None:
    runtime = repl.runtime
    circuitpython = runtime.name == "circuitpython"
    try:
        repl.exec(probes.CIRCUITPYTHON if circuitpython else probes.MICROPYTHON)
    except TransportExecError as error:
        facts.refused = dict.fromkeys(("receiver", "battery"), _last_line(error))
        return
    facts.flashed |= is_ours(repl.value(f"text({'code.py' if circuitpython else 'main.py'!r})"))
    if facts.flashed and facts.found == "other":
        facts.found = "mute"  # it may be active, so it is restarted at once
        return
    stored = settings.load(repl.value(f"text({settings.FILE_NAME!r})"))
    facts.settings = chosen.settings if chosen else stored
    if not facts.settings and runtime.registers:
        facts.settings = load_profile("plb").settings
    if not facts.settings:  # on any other chip, no pin is known to be safe
        return
    pins = wiring.checked(facts.settings["pins"], rp2040=False)
    if pins.get("battery") is not None:
        behind_radio = pins["battery"] == 29 and wiring.has_radio(runtime.machine)
        try:
            facts.battery_mv = _DIVIDER * repl.value(f"pin_mv({pins['battery']!r}, {behind_radio})")
        except TransportExecError as error:
            facts.refused["battery"] = _last_line(error)
    if pins.get("gnss_rx") is not None:
        say("listening for the receiver")
        try:
            # Only a reset stops the watchdog that a beacon has armed on any other chip.
            watched = bool(facts.status) and not runtime.registers
            facts.receiver = _Listener(repl, pins, watched).hear(facts.settings["gnss"], listen_s)
        except TransportExecError as error:
            facts.refused["receiver"] = _last_line(error)


class _Listener:
    def __init__(self, repl: Repl, pins: wiring.Wiring, watched: bool) -> None:
        self._repl, self._pins, self._watched = repl, pins, watched

    def hear(self, gnss: dict, listen_s: float) -> Hearing:
        self._power(True)
        try:
            if self._repl.value(f"activity({self._pins['gnss_tx']!r})") > 1:  # meanwhile the receiver starts
                return Hearing(instead="swapped")
            return self._search(gnss, listen_s)
        finally:
            self._power(False)

    def _search(self, gnss: dict, listen_s: float) -> Hearing:
        """The configured rate comes first, and again at the end for a receiver that is slow to start."""
        unread = Hearing()
        for baud in (gnss["baud"], *(rate for rate in BAUD_RATES if rate != gnss["baud"]), gnss["baud"]):
            data = self._listen(baud, _WINDOW_S)
            if sentences(data):
                return self._follow(data, baud, gnss, listen_s)
            if is_ubx(data):
                unread = Hearing(baud=baud, instead="ubx")
            elif len(data) > 8 and not unread.instead:
                unread = Hearing(instead="noise")
        return unread

    def _follow(self, data: bytes, baud: int, gnss: dict, listen_s: float) -> Hearing:
        while True:
            data = data[-8192:] + self._listen(baud, 2 * _WINDOW_S)
            listen_s -= 2 * _WINDOW_S
            hearing = summarise(data, baud, gnss)
            if hearing.fix or listen_s <= 0:
                return hearing

    def _listen(self, baud: int, seconds: float) -> bytes:
        if self._watched:
            self._repl.exec("import machine\nmachine.WDT(timeout=8000).feed()")
        return self._repl.value(f"listen({self._pins['gnss_tx']!r}, {self._pins['gnss_rx']!r}, {baud}, {seconds})")

    def _power(self, on: bool) -> None:
        if self._pins.get("gnss_power") is not None:
            self._repl.exec(f"power({self._pins['gnss_power']!r}, {int(on)})")


def _last_line(error: TransportExecError) -> str:
    return str(error).strip().rpartition("\n")[2]
