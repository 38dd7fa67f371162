"""Modulators for any port: a timer calls Python at each half-bit, so the edges jitter but never drift."""

import gc
from time import ticks_diff, ticks_us

import machine
from machine import Pin
from micropython import const

from ..shared import duty
from .timer import Periodic

_HALF_BIT_US = const(1250)
_PREAMBLE = const(128)  # half-bits
_START_US = const(20_000)  # the longest wait for the first tick
_MINUS = const(0)
_CARRIER = const(1)
_PLUS = const(2)
_IDLE = const(3)


class _TimerModulator:
    def __init__(self, settings: dict) -> None:
        self._tx_enable = Pin(settings["pins"]["tx_enable"], Pin.OUT, value=0)
        self._timer = Periodic(0, 1_000_000 // _HALF_BIT_US, self._tick)
        self._phases = bytearray((_CARRIER,) * (_PREAMBLE + 2 * 144 + 1))  # one for each half-bit, then _IDLE
        self._last = 0
        self._armed = self._sending = self._sent = False
        self._started_us = 0

    def start(self, frame: bytearray) -> None:
        self.cut()
        phases, index = self._phases, _PREAMBLE
        for byte in frame:
            for shift in range(7, -1, -1):
                phase = _PLUS if byte >> shift & 1 else _MINUS
                phases[index], phases[index + 1] = phase, _PLUS - phase
                index += 2
        phases[index], self._last = _IDLE, index
        gc.collect()  # now, so that none falls due in the burst
        self._claim()
        self._armed = True
        self._timer.start()
        asked_us = ticks_us()
        while self._armed and ticks_diff(ticks_us(), asked_us) < _START_US:
            machine.idle()

    def is_on(self) -> bool:
        if Periodic.interrupted:
            Periodic.interrupted = False
            raise KeyboardInterrupt
        if self._sent:
            self.cut()
        return self._sending or bool(self._tx_enable())

    def cut(self) -> None:
        self._armed = self._sending = self._sent = False
        self._tx_enable.init(Pin.OUT, value=0)
        self._timer.stop()
        self._release()

    def _tick(self) -> None:
        if self._sending:
            # Counted by the clock, so that a lost tick cannot stretch the burst.
            index = (ticks_diff(ticks_us(), self._started_us) + _HALF_BIT_US // 4) // _HALF_BIT_US
            self._set(self._phases[min(index, self._last)])
            if index >= self._last:
                self._tx_enable(0)
                self._sending, self._sent = False, True
                self._timer.stop()
        elif self._armed:
            self._started_us = ticks_us()
            self._armed, self._sending = False, True
            self._tx_enable(1)

    def _claim(self) -> None:
        """Make ready for plain carrier."""

    def _set(self, phase: int) -> None:
        raise NotImplementedError

    def _release(self) -> None:
        raise NotImplementedError


class GpioModulator(_TimerModulator):
    def __init__(self, settings: dict) -> None:
        super().__init__(settings)
        self._pos = Pin(settings["pins"]["phase_pos"])
        self._neg = Pin(settings["pins"]["phase_neg"])
        self.cut()

    def _set(self, phase: int) -> None:
        if phase == _PLUS:  # each falls before the other rises
            self._neg(0)
            self._pos(1)
        else:
            self._pos(0)
            self._neg(phase == _MINUS)

    def _release(self) -> None:
        self._pos.init(Pin.OUT, value=0)
        self._neg.init(Pin.OUT, value=0)


class PwmModulator(_TimerModulator):
    def __init__(self, settings: dict) -> None:
        super().__init__(settings)
        self._pin = Pin(settings["pins"]["phase_pwm"])
        self._duties = duty.levels(65535, settings["transmitter"]["deviation_trim_percent"]) + (0,)
        self._pwm = None
        self.cut()

    def _claim(self) -> None:
        self._pwm = machine.PWM(self._pin, freq=duty.PWM_HZ, duty_u16=self._duties[_CARRIER])

    def _set(self, phase: int) -> None:
        if self._pwm:
            self._pwm.duty_u16(self._duties[phase])

    def _release(self) -> None:
        pwm, self._pwm = self._pwm, None
        if pwm:
            pwm.deinit()
        self._pin.init(Pin.OUT, value=0)  # deinit leaves the pin with the PWM block, at either level
