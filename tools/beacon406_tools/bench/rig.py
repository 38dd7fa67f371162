"""One new beacon on the bench: a hand on its controls, a sky above it, and probes on its pins."""

from bisect import bisect_left
from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from itertools import pairwise
from typing import Any

from beacon406.position import Position

from ..measure import judge as first_judge
from ..measure.burst import Burst
from ..measure.checks import Check
from ..measure.logic import find_bursts
from ..measure.schedule import Events
from ..sgb import judge as second_judge
from ..sgb import logic as second_logic
from ..sgb.burst import ChipBurst
from ..simulator import Action, SentBurst, Simulation
from ..simulator.sentences import sentence
from .fields import Place, is_distress
from .unit import Unit

MINUTE, HOUR = 60, 3600
HOME = Place(183_128.5, -4480.8)
FLAT, _FLAT_GGA = Place(50 * 3600, 3600), "5000.0,N,00100.0,E,1,04,1.0,9000,M,,M,,"
TAP_S = 0.3
SETTLE_S = 1.5  # a contact that has stood for longer has not bounced
_MARGIN_S = 0.4  # a hand holds a button a little longer than it must
_INDICATORS = ("status_led", "buzzer", "strobe", "rls_led", "rlm_led")
_TRANSMITTER = ("TX_ENABLE", "PHASE_POS", "PHASE_NEG", "PHASE_PWM", "CHIP_I", "CHIP_Q")

Span = tuple[float, float]
Pulse = tuple[str, int]  # an indicator, and the ms for which it was on


class Rig:
    """It starts one second after power-up. Times are seconds from power-up, and the firmware's events are ignored.

    Nearly every second-generation frame differs from the last, and has 76,800 chips. So they are despread only with
    `chips`; without it a frame is read where the modulator takes it.
    """

    def __init__(self, unit: Unit, other_board: bool = False, chips: bool = False) -> None:
        self.unit = unit
        self._chips = chips
        self.activations: list[float] = []
        self.deactivations: list[float] = []
        self._simulation = Simulation(unit.config, unit.seed + 2 * other_board, on_event=lambda event: None)
        self.recording = self._simulation.recording
        self.do("battery", unit.config.settings["self_test"]["battery_low_mv"] / 1000 + 0.6)
        self.wait(1)

    @property
    def now(self) -> float:
        return self.recording.end_ms / 1000

    def wait(self, seconds: float) -> None:
        self._simulation.run_until(self.recording.end_ms + round(seconds * 1000))

    def do(self, name: str, value: Any, at_s: float | None = None) -> None:
        """Set one of a scenario's inputs, now or later."""
        self._simulation.schedule([Action(round((self.now if at_s is None else at_s) * 1000), name, value)])
        self.wait(0)

    def sky(self, place: Place | None, source: str | None = None) -> None:
        """Give one source a position, or take it away; by default, the beacon's first source, if it has any."""
        sky = place and position_of(place)
        if self.unit.sources:
            self.do("external" if (source or self.unit.sources[0]) == "external" else "gnss", sky or "none")

    def two_dimensional_sky(self, seconds: int) -> None:
        """Stand in for the receiver with a 2-D fix at FLAT, whose GGA still holds an altitude."""
        self.do("receiver", "silent")
        for second in range(seconds):
            self.do("sentence", sentence("GNGSA,A,2,01,02,03,04,,,,,,,,,9.9,1.0,9.9"))
            self.do("sentence", sentence(f"GNGGA,13{second // 60:02}{second % 60:02}.00,{_FLAT_GGA}"))
            self.wait(1)

    def press(self, contact: str, seconds: float) -> None:
        self.do(contact, True)
        self.wait(seconds)
        self.do(contact, False)

    def switch_on(self, at_s: float | None = None) -> float:
        """Work ON so that the beacon is activated at a later time, or else as soon as can be. Returns the time."""
        hold_s = self.unit.seconds("controls", "on_hold") if self.unit.buttons else 0
        activated_s = self.now + hold_s if at_s is None else at_s
        self.do("on", True, activated_s - hold_s)
        if self.unit.buttons:
            self.do("on", False, activated_s + _MARGIN_S)
        if at_s is None:
            self.wait(hold_s + _MARGIN_S)
        self.activations.append(activated_s - hold_s * self.unit.second)  # T.018 2.2.1 counts from the press
        return activated_s

    def switch_off(self) -> float:
        """Returns the time of deactivation."""
        if self.unit.buttons:
            off_s = self.reset()
        else:
            off_s = self.now
            self.do("on", False)
            self.wait(SETTLE_S)
        self.deactivations.append(off_s)
        return off_s

    def reset(self) -> float:
        """Hold OFF. Returns the time at which it acts."""
        self.press("off", self.unit.seconds("controls", "off_hold") + _MARGIN_S)
        return self.now - _MARGIN_S

    def trigger(self, means: str) -> float:
        """Activate by one of `Unit.means`. Returns the time of activation, which is not added to `activations`."""
        if means == "on":
            self.switch_on()
            return self.activations.pop()
        at_s = self.now
        self.do(means, True)
        if means == "g_switch":
            self.do(means, False, at_s + 0.05)
        if means == "water":
            self.wait(self.unit.seconds("controls", "water_delay"))
        return at_s if self.unit.second else self.now

    def clear(self, means: str) -> tuple[float, set[str]]:
        """When, and which triggers that clears: OFF is the manual reset, of the crash sensor and of ON alike."""
        if means == "g_switch" or (means == "on" and self.unit.buttons):
            return self.reset(), {"on", "g_switch"}
        self.do(means, False)
        return self.now, {means}

    def restart(self, cause: str) -> None:
        """Reset the processor, by one of `Unit.restarts`. A watchdog takes a few seconds to act."""
        self.do(*(("power", "cycle") if cause == "power" else ("fault", "hang")))

    def self_test(self, gnss: bool = False) -> float:
        """Make the declared gesture. Returns the time at which it is complete."""
        gesture = self.unit.controls["test_gesture"]
        if gesture == "hold":
            test_s, gnss_s = (self.unit.seconds("controls", key) for key in ("test_hold", "gnss_test_hold"))
            self.press("test", gnss_s + _MARGIN_S if gnss else test_s + min(_MARGIN_S, (gnss_s - test_s) / 4))
            return self.now
        if gnss:
            self.press("test", TAP_S)
            self.wait(TAP_S)
        self.press("test", TAP_S)
        return self.now - TAP_S

    def spans(self, pin: str, since_s: float = 0) -> list[Span]:
        """Each time that an output was high after `since_s`, whole."""
        return [span for span in self.recording.spans(pin.upper()) if span[1] > since_s]

    def pulses(self, since_s: float = 0, until_s: float = float("inf")) -> list[tuple[float, Pulse]]:
        """What a user saw and heard, in order."""
        fitted = [pin for pin in _INDICATORS if self.unit.has(pin)]
        found = [(a, (pin, round((b - a) * 1000))) for pin in fitted for a, b in self.spans(pin, since_s)]
        return sorted(pulse for pulse in found if since_s <= pulse[0] < until_s)

    def sign(self, since_s: float = 0, until_s: float = float("inf")) -> list[Pulse]:
        return [pulse for _, pulse in self.pulses(since_s, until_s)]

    def quiet_from(self) -> float:
        """When the last indicator, homer or burst ended."""
        ends = [end for pin in (*_INDICATORS, "homer_enable", "tx_enable") for _, end in self.spans(pin)[-1:]]
        return max(ends, default=0)

    def commands(self, since_s: float = 0) -> list[bytes]:
        """What went down the UART to the receiver."""
        return [command for ms, command in self._simulation.board.commands if ms >= since_s * 1000]

    def bursts(self, since_s: float = 0) -> list[Burst]:
        """Demodulated from the transmitter's pins. One that began in the last second is left for later."""
        keyed = self.recording.bursts
        first, last = (
            bisect_left(keyed, s, key=lambda sent: sent.start_s)
            for s in (since_s, self.now - 1 - self.unit.second / 10)
        )
        return [burst for sent in keyed[first:last] for burst in self._demodulate(sent)]

    def distress(self, since_s: float = 0) -> list[Burst]:
        return [burst for burst in self.bursts(since_s) if is_distress(burst)]

    def events(self) -> Events:
        return Events(self.activations, self.deactivations, end_s=self.now)

    def judge(self, radio: bool = False, until_s: float = float("inf")) -> list[Check]:
        bursts = [burst for burst in self.bursts() if burst.start_s < until_s]
        return self.judge_these(bursts, self.events(), radio)

    def judge_these(self, bursts: list[Burst], events: Events, radio: bool = False) -> list[Check]:
        judge = second_judge.judge if self.unit.second else first_judge.judge
        return judge(bursts, **events._asdict(), radio=radio)  # type: ignore[arg-type]

    def _demodulate(self, sent: SentBurst) -> list[Burst]:
        # PHASE_PWM has 104,000 edges a burst, so the pins are read a burst at a time, and a waveform that the
        # simulator would draw again is not demodulated again.
        length_ms = min(sent.length_ms, self.recording.end_ms - sent.start_ms)
        if self.unit.second and not self._chips:
            frame = sent.frame if length_ms >= 1000 else None
            return [ChipBurst(sent.start_s, frame, duration_ms=length_ms, on_air_s=length_ms / 1000)]
        key = (sent.frame, length_ms)
        if key not in self.unit.waveforms:
            window = copy(self.recording)
            window.bursts = [replace(sent, start_ms=0, length_ms=length_ms)]
            traces = {pin: window.trace(pin) for pin in _TRANSMITTER if self.unit.has(pin.lower())}
            find = second_logic.find_bursts if self.unit.second else find_bursts
            self.unit.waveforms[key] = [*find(traces, length_ms / 1000 + 1, start_s=-1)]
        return [_later(burst, sent.start_s) for burst in self.unit.waveforms[key]]


def _later(burst: Burst, seconds: float) -> Burst:
    waveform = burst.waveform and burst.waveform._replace(times_s=burst.waveform.times_s + seconds)
    return replace(burst, start_s=burst.start_s + seconds, waveform=waveform)


def position_of(place: Place) -> Position:
    return Position(round(place.north * 1000), round(place.east * 1000), place.altitude_m * 100)


def every(results: Iterable[object]) -> bool:
    """Like `all`, but a beacon that gave nothing to judge does not pass."""
    results = list(results)
    return bool(results) and all(results)


def same_times(bursts: list[Burst], others: list[Burst]) -> bool:
    return len(bursts) == len(others) and every(
        abs(a.start_s - b.start_s) < 0.05 for a, b in zip(bursts, others, strict=True)
    )


def gaps(times: Iterable[float]) -> list[float]:
    return [later - earlier for earlier, later in pairwise(times)]


def starts(bursts: Iterable[Burst]) -> list[float]:
    return [burst.start_s for burst in bursts]


def delay(times: Iterable[float], since_s: float, rig: Rig) -> float:
    """From `since_s` to the first of these times; if there is none, as long as the rig has waited."""
    return next(iter(times), rig.now) - since_s
