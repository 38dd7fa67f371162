"""What a person does at the controls, as console commands. How long a button is held depends on the board's profile."""

import time
from collections.abc import Iterator

from beacon406 import pins
from beacon406.position import MAS_PER_DEGREE, Position

from ..errors import InputError
from .link import Link

CONTROLS = (*pins.input_bits(), "gnss_test")
_MARGIN_MS = 500
_TAP_MS = 300
_MAS_PER_MINUTE = 60_000
_CANCEL_HOLD_MS = 2000


def commands_for(control: str, controls: dict) -> list[str]:
    """`controls` is that section of the board's settings."""
    switch, gesture = controls["style"] == "switch", controls["test_gesture"]
    test_ms, gnss_ms = controls["test_hold_ms"], controls["gnss_test_hold_ms"]
    match control:
        case "on":
            return ["down on" if switch else f"press on {controls['on_hold_ms'] + _MARGIN_MS}"]
        case "off":
            return ["up on", f"press off {controls['off_hold_ms'] + _MARGIN_MS}"]
        case "test" if gesture == "hold":
            return [f"press test {min(test_ms + _MARGIN_MS, (test_ms + max(test_ms, gnss_ms)) // 2)}"]
        case "gnss_test" if gesture == "hold":
            return [f"press test {gnss_ms + _MARGIN_MS}"]
        case "gnss_test" if gesture == "double_tap":
            return [f"press test {_TAP_MS} 2"]
        case "gnss_test":
            raise InputError("this board's TEST switch has no gesture for a GNSS self-test; press test instead")
        case "cancel":  # T.018 4.5.7.3 asks for two actions: a hold, and then a second press
            return [f"press cancel {_CANCEL_HOLD_MS + _MARGIN_MS} 2"]
        case "water":
            return [f"press water {controls['water_delay_ms'] + _MARGIN_MS}"]
        case _:
            return [f"press {control} {_TAP_MS}"]


def position_command(position: Position) -> str:
    """Stands in for a receiver, with the host's UTC."""
    fields = f"{nmea_angle(position.latitude_mas, 2, 'NS')},{nmea_angle(position.longitude_mas, 3, 'EW')}"
    altitude = "-" if position.altitude_cm is None else f"{position.altitude_cm / 100:.2f}"
    return f"position {fields} {altitude} {int(time.time()) % 86_400}"


def nmea_angle(mas: int, digits: int, hemispheres: str) -> str:
    """Rounded up in the sixth decimal of a minute, so that the firmware cuts it back to the same milliarcsecond."""
    degrees, rest = divmod(abs(mas), MAS_PER_DEGREE)
    minutes, millionths = divmod(-(-rest * 1_000_000 // _MAS_PER_MINUTE), 1_000_000)
    return f"{degrees:0{digits}}{minutes:02}.{millionths:06},{hemispheres[mas < 0]}"


def perform(link: Link, commands: list[str]) -> Iterator[dict]:
    """Send the commands, and yield the board's events until the last press is over."""
    for command in commands:
        link.ask(command)
    if commands[-1].startswith("press"):
        for event in link.follow():
            if event["event"] == "released":
                return
            if event["event"] != "status":
                yield event
