"""The sections of a board's settings that `control` reads. For type checkers and readers: no board loads this.

docs/configuration.md says what each key means. A key that is not required may be missing from a stored file.
"""

from typing import NotRequired, TypedDict


class ControlSettings(TypedDict):
    style: str
    on_hold_ms: int
    off_hold_ms: int
    test_gesture: str
    test_hold_ms: int
    gnss_test_hold_ms: int
    water: bool
    water_delay_ms: int
    dry_delay_ms: NotRequired[int]
    g_switch: bool
    avionics: bool
    after_crash: NotRequired[str]
    cancel: NotRequired[bool]
    resume_after_power_loss: NotRequired[bool]


class SelfTestLimits(TypedDict):
    spacing_ms: int
    recommended: int
    active_time_ms: int
    battery_low_mv: int
    gnss_limit: int
    gnss_timeout_ms: int
    receiver: NotRequired[bool]


class HomerSettings(TypedDict):
    enabled: bool
    low_hz: int
    high_hz: int
    sweep_ms: int
    duty_percent: int
    direction: str


class StrobeSettings(TypedDict):
    per_minute: int
    pulse_ms: int
