"""Any MicroPython board: a timer calls Python for each edge of the burst and each step of the tone."""

import sys

from machine import ADC, Pin

from beacon406 import pins

from ..machine_api import board, chip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from beacon406.board import Served
    from beacon406.sections import HomerSettings

    from ..machine_api.interfaces import Modulator, Tone

_BYTES_A_TURN = 32  # a pyboard's UART has no buffer for sending, so a write lasts until its last byte
_TURN_MS = 35
_MOST_QUEUED = 1024
_ESP32_FLOOR_MV = 150  # the least that its ADC reads, even of 0 V


class Board(board.Board):
    def __init__(self, settings: dict | None) -> None:
        self._unsent = b""
        super().__init__(settings)
        if not chip:
            from . import retention

            retention.fit(self)

    def make_modulator(self, settings: dict) -> "Modulator":
        if settings["message"].get("generation") == 2:
            raise ValueError("a timer cannot send 38,400 chips a second: a second-generation beacon needs a Pico")
        from . import modulators

        kind = modulators.PwmModulator if settings["transmitter"]["modulator"] == "pwm" else modulators.GpioModulator
        return kind(settings)

    def make_tone(self, pin: int | str, homer: "HomerSettings") -> "Tone":
        from .tone import TimerTone

        return TimerTone(pin, homer)

    def fit(self, role: str, name: int | str, settings: dict) -> None:
        if role == "battery" and sys.platform == "esp32":
            # 1.25 starts with no attenuation, a range of 0.95 V. The scale is not 3.3 V, but `read_uv` is calibrated.
            adc = ADC(Pin(name), atten=ADC.ATTN_11DB)  # pyright: ignore[reportCallIssue]
            self.battery_pin_mv = lambda: mv if (mv := adc.read_uv() // 1000) > _ESP32_FLOOR_MV else 0
        else:
            super().fit(role, name, settings)

    def set_outputs(self, outputs: int) -> None:
        if not outputs & pins.GNSS_POWER:
            self._unsent = b""
        super().set_outputs(outputs)

    def write(self, command: bytes) -> None:
        if self._set & pins.GNSS_POWER and len(self._unsent) < _MOST_QUEUED:
            self._unsent += command

    def sleep(self, ms: int, listen: bool) -> None:
        super().sleep(min(ms, _TURN_MS) if self._unsent else ms, listen)

    def service(self, loop: "Served") -> None:
        if self._unsent and not (self._tx_seen and self.timed_by_cpu):
            part, self._unsent = self._unsent[:_BYTES_A_TURN], self._unsent[_BYTES_A_TURN:]
            super().write(part)
        super().service(loop)
