"""What a simulated board did: its events, and every edge of its pins."""

from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import cycle
from typing import Any

from beacon406 import pins
from beacon406.control.sweep import periods_us
from beacon406_boards.shared import duty  # pyright: ignore[reportMissingImports]

PREAMBLE_US = 160_000
HALF_BIT_US = 1250
PWM_PERIOD_US = 1_000_000 // duty.PWM_HZ
_ACTIVE_LOW = ("on", "test", "off", "water", "bracket", "g_switch", "avionics", "ground", "external_power", "cancel")
_CHIPS = ("chip_i", "chip_q")
_SECOND_GENERATION_BYTES, _SECOND_GENERATION_MS = 32, 1000

Edges = Iterator[tuple[float, int]]  # microseconds, level


def whole_ms(frame: bytes | bytearray) -> int:
    """The length of a burst that is neither cut nor stuck."""
    if len(frame) == _SECOND_GENERATION_BYTES:
        return _SECOND_GENERATION_MS
    return (PREAMBLE_US + len(frame) * 16 * HALF_BIT_US) // 1000


@dataclass(frozen=True)
class Event:
    t: float  # seconds
    event: str
    detail: str | None = None


@dataclass
class SentBurst:
    start_ms: int
    frame: bytes
    length_ms: int  # of TX_ENABLE: more if it stuck, less if power failed

    @property
    def start_s(self) -> float:
        return self.start_ms / 1000

    @property
    def is_whole(self) -> bool:
        return self.length_ms >= whole_ms(self.frame)

    @property
    def self_test(self) -> bool:
        return bool(self.frame[0] & 8) if len(self.frame) == _SECOND_GENERATION_BYTES else self.frame[2] == 0xD0

    @property
    def hex(self) -> str:
        """A second-generation frame has 63 digits."""
        return self.frame.hex().upper()[len(self.frame) == _SECOND_GENERATION_BYTES :]


class Recording:
    """With `on_event`, events are handed over and not kept. Without `keep_pins`, only bursts have edges."""

    def __init__(
        self, settings: dict[str, Any], on_event: Callable[[Event], object] | None = None, keep_pins: bool = True
    ) -> None:
        self.events: list[Event] = []
        self.bursts: list[SentBurst] = []
        self.active_ms: list[int] = []  # when the beacon was activated and deactivated, in turn
        self.end_ms = 0
        self.on_event = on_event or self.events.append
        self._settings = settings
        self._keep_pins = keep_pins
        self._toggles_ms = {name: array("q") for name in (*_ACTIVE_LOW, *pins.OUTPUTS.split())}

    def toggle(self, name: str, now_ms: int) -> None:
        toggles = self._toggles_ms[name]
        if toggles and toggles[-1] == now_ms:
            toggles.pop()
        elif self._keep_pins:
            toggles.append(now_ms)

    def set_active(self, active: bool, now_ms: int) -> None:
        if self._keep_pins and active != len(self.active_ms) % 2:
            self.active_ms.append(now_ms)

    def times(self, event: str, detail: str | None = None) -> list[float]:
        return [each.t for each in self.events if each.event == event and detail in (None, each.detail)]

    def signals(self) -> list[str]:
        """The pins that this configuration has, by the names that VCD files use."""
        names = ("tx_enable", "phase_pos", "phase_neg", "phase_pwm", *_CHIPS, *self._toggles_ms, "homer_tone")
        return [name.upper() for name in names if self._settings["pins"][name] is not None]

    def idle_level(self, signal: str) -> int:
        return int(signal.lower() in _ACTIVE_LOW)

    def trace(self, signal: str) -> list[tuple[float, int]]:
        """(seconds, level) at each change of a pin. Switches are low while closed."""
        return [(time_us / 1e6, level) for time_us, level in self.edges(signal)]

    def traces(self) -> dict[str, list[tuple[float, int]]]:
        """Every pin but the homer's tone and the chips, which have thousands of edges a second."""
        return {
            signal: self.trace(signal) for signal in self.signals() if signal.lower() not in ("homer_tone", *_CHIPS)
        }

    def spans(self, signal: str) -> list[tuple[float, float]]:
        """(from, to) in seconds for each time that an output was high."""
        times = [time_s for time_s, _ in self.trace(signal)]
        return list(zip(times[::2], [*times[1::2], self.end_ms / 1000], strict=False))

    def edges(self, signal: str) -> Edges:
        name = signal.lower()
        if name in self._toggles_ms:
            levels = cycle((0, 1) if name in _ACTIVE_LOW else (1, 0))
            return ((ms * 1000, level) for ms, level in zip(self._toggles_ms[name], levels, strict=False))
        if name == "homer_tone":
            return self._tone_edges()
        return (edge for burst in self.bursts for edge in self._burst_edges(name, burst))

    def _burst_edges(self, name: str, burst: SentBurst) -> Edges:
        start_us, length_us = burst.start_ms * 1000, burst.length_ms * 1000
        if name == "tx_enable":
            if length_us:
                yield from ((start_us, 1), (start_us + length_us, 0))
            return
        if name in _CHIPS:
            from ..sgb.chips import flips_us  # with numpy, which a run without signal files does without

            yield from zip((start_us + flips_us(burst.frame, name, length_us)).tolist(), cycle((1, 0)), strict=False)
            return
        bits = f"{int.from_bytes(burst.frame):0{len(burst.frame) * 8}b}"
        phases = [phase for bit in bits for phase in ((1, -1) if bit == "1" else (-1, 1))]  # biphase-L
        if name == "phase_pwm":
            levels = self._pwm_levels(phases)
        else:
            high = 1 if name == "phase_pos" else -1
            levels = [(PREAMBLE_US + i * HALF_BIT_US, int(phase == high)) for i, phase in enumerate([*phases, 0])]
        last = 0
        for offset_us, level in levels:
            if level != last and offset_us < length_us:
                yield start_us + offset_us, (last := level)
        if last:
            yield start_us + length_us, 0

    def _pwm_levels(self, phases: list[int]) -> Edges:
        high_ns = duty.levels(PWM_PERIOD_US * 1000, self._settings["transmitter"]["deviation_trim_percent"])
        for start_us in range(0, PREAMBLE_US + len(phases) * HALF_BIT_US, PWM_PERIOD_US):
            phase = phases[(start_us - PREAMBLE_US) // HALF_BIT_US] if start_us >= PREAMBLE_US else 0
            yield start_us, 1
            yield start_us + high_ns[phase + 1] / 1000, 0

    def _tone_edges(self) -> Edges:
        homer = self._settings["homer"]
        for from_s, to_s in self.spans("HOMER_ENABLE"):
            time_us, end_us = round(from_s * 1e6), round(to_s * 1e6)
            for period_us in cycle(periods_us(homer)):
                if time_us >= end_us:
                    break
                yield time_us, 1
                yield min(end_us, time_us + period_us * homer["duty_percent"] // 100), 0
                time_us += period_us
