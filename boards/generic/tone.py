"""The homer's tone on any port with `machine.PWM`: the hardware makes the cycles, and a timer steps their pitch."""

from array import array

import machine
from machine import Pin
from micropython import const

from beacon406.control.sweep import periods_us

from .timer import Periodic

TYPE_CHECKING = False
if TYPE_CHECKING:
    from beacon406.sections import HomerSettings

_STEP_US = const(10_000)


class TimerTone:
    def __init__(self, pin: int | str, homer: "HomerSettings") -> None:
        self._pin = Pin(pin, Pin.OUT, value=0)
        self._duty = homer["duty_percent"] * 65535 // 100
        self._steps_hz = array("H")
        elapsed_us = 0
        for period_us in periods_us(homer):
            if elapsed_us >= len(self._steps_hz) * _STEP_US:
                self._steps_hz.append(1_000_000 // period_us)
            elapsed_us += period_us
        self._timer = Periodic(1, 1_000_000 // _STEP_US, self._tick)
        self._pwm = None
        self._step = 0

    def start(self) -> None:
        self._step = 0
        self._pwm = machine.PWM(self._pin, freq=self._steps_hz[0], duty_u16=self._duty)
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()
        pwm, self._pwm = self._pwm, None
        if pwm:
            pwm.deinit()
        self._pin.init(Pin.OUT, value=0)  # deinit leaves the pin with the PWM block, at either level

    def _tick(self) -> None:
        if self._pwm:
            self._step = (self._step + 1) % len(self._steps_hz)
            self._pwm.freq(self._steps_hz[self._step])
