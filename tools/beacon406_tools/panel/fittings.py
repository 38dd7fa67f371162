"""The controls, lights and faults that a beacon's settings give it."""

from dataclasses import dataclass
from typing import Any

from beacon406 import pins

_LABELS = {"external_power": "Aircraft power", "water": "In water", "bracket": "In bracket", "ground": "On the ground"}
_LIGHTS = {
    "tx_enable": "406 MHz",
    "homer_enable": "Homer",
    "gnss_power": "GNSS",
    "status_led": "Status",
    "strobe": "Strobe",
    "buzzer": "Buzzer",
    "rls_led": "RLS",
    "rlm_led": "RLM",
}
# Each fault's label, and the pin without which the beacon could not tell
_FAULTS = {
    "stuck_transmitter": ("Stuck transmitter", None),
    "dead_transmitter": ("Dead transmitter", None),
    "power_cut": ("Power cut", None),
    "hang": ("Firmware hang", None),
    "low_battery": ("Low battery", None),
    "store": ("Store fails", None),
    "no_406_power": ("No 406 MHz power", "power_406"),
    "no_406_lock": ("No 406 MHz lock", "lock_406"),
    "no_121_power": ("No homer power", "power_121"),
    "no_121_lock": ("No homer lock", "lock_121"),
}
PASSING_FAULTS = ("power_cut", "hang")  # these end by themselves


@dataclass(frozen=True)
class Control:
    name: str
    label: str
    latching: bool
    hold_ms: int = 0  # a shorter press does nothing
    long_hold_ms: int = 0  # and one of this length does something else
    hint: str = ""
    again_ms: int = 0  # a second press within this time does something else


def controls(settings: dict[str, Any]) -> list[Control]:
    keys = settings["controls"]

    def held(name: str) -> Control:
        ms = keys[f"{name}_hold_ms"]
        return Control(name, name.upper(), False, ms, hint=f"hold {ms / 1000:g} s")

    known = {
        "on": held("on") if keys["style"] == "buttons" else Control("on", "ON", True, hint="a switch"),
        "test": _test(settings),
        "off": held("off"),
        "g_switch": Control("g_switch", "Crash sensor", False),
        "cancel": Control("cancel", "CANCEL", False, 2000, hint="hold 2 s, then press again", again_ms=5000),
    }
    return [
        known.get(name) or Control(name, _LABELS.get(name, name.replace("_", " ").capitalize()), True)
        for name, bit in pins.input_bits().items()
        if settings["pins"].get(name) is not None and not bit & pins.DETECTORS
    ]


def _test(settings: dict[str, Any]) -> Control:
    keys = settings["controls"]
    has_gnss_test = settings["gnss"]["internal"] and settings["self_test"]["gnss_limit"] > 0
    if keys["test_gesture"] != "hold":
        twice = has_gnss_test and keys["test_gesture"] == "double_tap"
        return Control("test", "TEST", False, hint="tap" + "; twice for GNSS" * twice, again_ms=3000 * twice)
    ms, long_ms = keys["test_hold_ms"], keys["gnss_test_hold_ms"] * has_gnss_test
    more = f"; {long_ms / 1000:g} s for GNSS" if long_ms else ""
    return Control("test", "TEST", False, ms, long_ms, f"hold {ms / 1000:g} s{more}")


def lights(settings: dict[str, Any]) -> dict[str, str]:
    return {name: label for name, label in _LIGHTS.items() if settings["pins"].get(name) is not None}


def lit(outputs: int, transmitting: bool) -> list[str]:
    return [name for bit, name in enumerate(pins.OUTPUTS.split()) if outputs >> bit & 1] + ["tx_enable"] * transmitting


def faults(settings: dict[str, Any]) -> dict[str, str]:
    return {name: label for name, (label, pin) in _FAULTS.items() if not pin or settings["pins"].get(pin) is not None}


def takes_position(settings: dict[str, Any]) -> bool:
    return settings["gnss"]["internal"] or settings["gnss"]["external"]
