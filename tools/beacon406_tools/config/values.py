"""Checks a configuration's values against the schema and against each other, and gives the board's settings."""

import re
from typing import Any

from ..errors import InputError, excerpt, suggestion
from ..inputs.duration import format_duration, parse_duration_ms
from .schema import SECTIONS, Key


def settings_from(tables: dict[str, dict[str, Any]], generation: int = 1) -> dict[str, dict[str, Any]]:
    """Every key of every section, durations as NAME_ms, and None for the pins that nothing uses."""
    settings = {}
    for section, keys in SECTIONS.items():
        given = tables.get(section, {})
        for name in given.keys() - keys.keys():
            raise InputError(
                f"{section}.{name[:60]} is not a setting; {misplaced(name) or suggestion(name, list(keys))}"
            )
        settings[section] = {
            f"{name}_ms" if key.kind == "duration" else name: (
                _checked(f"{section}.{name}", key, given[name]) if name in given else key.default
            )
            for name, key in keys.items()
        }
    _check_combinations(settings)
    _settle_pins(settings, generation == 2)
    return settings


def misplaced(name: str) -> str | None:
    return next((f"it belongs under [{section}]" for section, keys in SECTIONS.items() if name in keys), None)


def _checked(place: str, key: Key, value: Any) -> Any:
    def unfit(allowed: str) -> InputError:
        shown = "huge" if type(value) is int and abs(value) > 10**30 else excerpt(value)
        return InputError(f"{place} is {shown}, but must be {allowed}")

    if key.kind == "flag":
        if not isinstance(value, bool):
            raise unfit("true or false")
        return value
    if key.kind == "choice":
        word = value.strip().lower().replace("-", "_") if isinstance(value, str) else None
        if word not in key.choices:
            raise unfit("one of " + ", ".join(key.choices))
        return word
    if key.kind == "pin":
        if value is False or (isinstance(value, str) and value.lower() == "none"):
            return None
        if isinstance(value, str) and re.fullmatch(r"[A-Za-z0-9_]{1,20}", value):
            number = re.fullmatch(r"(?:GP|GPIO)?([0-9]+)", value, re.IGNORECASE)
            return int(number[1]) if number else value
        if type(value) is not int or not 0 <= value <= 255:
            raise unfit('a GPIO number, a pin\'s name, or "none"')
        return value
    if key.kind == "duration":
        allowed = f'a duration from "{format_duration(int(key.low))}" to "{format_duration(int(key.high))}"'
        try:
            ms = parse_duration_ms(str(value))
        except ValueError:
            raise unfit(allowed) from None
        if not key.low <= ms <= key.high:
            raise unfit(allowed)
        return ms
    if type(value) not in ((int,) if key.kind == "whole" else (int, float)) or not key.low <= value <= key.high:
        raise unfit(f"a {'whole ' * (key.kind == 'whole')}number from {key.low} to {key.high}")
    return value


def _check_combinations(settings: dict[str, dict[str, Any]]) -> None:
    controls, homer = settings["controls"], settings["homer"]
    if controls["gnss_test_hold_ms"] <= controls["test_hold_ms"]:
        raise InputError("controls.gnss_test_hold must be longer than controls.test_hold")
    if homer["high_hz"] - homer["low_hz"] <= 700:
        raise InputError("homer.high_hz must be more than 700 above homer.low_hz")
    if settings["gnss"]["external_renewal_ms"] >= settings["gnss"]["hold_ms"]:
        raise InputError("gnss.external_renewal must be shorter than gnss.hold")


def _settle_pins(settings: dict[str, dict[str, Any]], chips: bool) -> None:
    controls, gnss, pins = settings["controls"], settings["gnss"], settings["pins"]
    gpio, homer = settings["transmitter"]["modulator"] == "gpio", settings["homer"]["enabled"]
    # The signals that a feature cannot do without, and whether it is fitted
    essential = {
        "tx_enable on": True,
        "phase_pos phase_neg": gpio and not chips,
        "phase_pwm": not gpio and not chips,
        "chip_i chip_q": chips,
        "external_power": controls["external_power"],
        "cancel": controls["cancel"],
        "gnss_tx gnss_rx": gnss["internal"] or gnss["external"],
        "external_tx external_rx": gnss["internal"] and gnss["external"],
        "water": controls["water"],
        "g_switch": controls["g_switch"],
        "avionics": controls["avionics"],
        "homer_enable": homer,
    }
    optional = {
        "gnss_power": gnss["internal"],
        "bracket": controls["water"],
        "ground": controls["avionics"],
        "homer_tone power_121 lock_121": homer,
        "strobe": settings["strobe"]["per_minute"] > 0,
    }
    for names, fitted in (essential | optional).items():
        for name in names.split():
            if not fitted:
                pins[name] = None
            elif pins[name] is None and names in essential:
                raise InputError(f"pins.{name} is none, but this beacon needs it")
    owners: dict[int | str, str] = {}
    for name, pin in pins.items():
        if pin is not None and owners.setdefault(pin, name) != name:
            raise InputError(f'pins.{name} and pins.{owners[pin]} are both {pin}; move one, or set it to "none"')
