"""Whether a board's pins can do what the configuration asks of them."""

import re
from collections.abc import Iterable

from beacon406 import pins

from .errors import InputError, excerpt

_GPIOS = range(30)
_ADC_GPIOS = range(26, 30)
_LED_GPIO = 25
_RADIO_GPIOS = (23, 24, 25, 29)
_UARTS = ("gnss", "external")

Wiring = dict[str, int | str | None]


def checked(wiring: Wiring, rp2040: bool) -> Wiring:
    """The wiring, with names such as GP2 made numbers. Of any other chip's pins, only the board can judge."""
    wiring = {signal: _normalised(pin) for signal, pin in wiring.items()}
    used = {signal: pin for signal, pin in wiring.items() if pin is not None}
    if rp2040:
        used = {signal: _gpio(signal, pin) for signal, pin in used.items()}
        _check_functions(used)
    owners = {}
    for signal, pin in used.items():
        if (owner := owners.setdefault(pin, signal)) != signal:
            raise InputError(f"pins.{owner} and pins.{signal} are both on pin {pin}; move one")
    return wiring


def has_radio(machine: str) -> bool:
    return bool(re.search(r"\bPico ?2? W\b", machine))


def check_on(machine: str, wiring: Wiring) -> None:
    """Refuse the pins that a W's radio has. GP25 still means its LED, and GP29 its supply."""
    meant = {_LED_GPIO: pins.OUTPUTS.split(), 29: ["battery"]}
    for signal, pin in wiring.items():
        if has_radio(machine) and pin in _RADIO_GPIOS and signal not in meant.get(pin, ()):
            raise InputError(f"pins.{signal} is {pin}, but a Pico W's radio has pins {_listed(_RADIO_GPIOS)}; move it")


def _normalised(pin: int | str | None) -> int | str | None:
    if not isinstance(pin, str):
        return pin
    if number := re.fullmatch(r"(?:GP|GPIO)?([0-9]{1,3})", pin, re.IGNORECASE):
        return int(number[1])
    return "LED" if pin.upper() == "LED" else pin


def _gpio(signal: str, pin: int | str) -> int:
    if pin == "LED" and signal in pins.OUTPUTS.split():
        return _LED_GPIO
    if isinstance(pin, str) or pin not in _GPIOS:
        raise InputError(f"pins.{signal} is {excerpt(pin)}, but a Pico has pins 0 to 29 (GP0 to GP29)")
    return pin


def _uart_of(gpio: int) -> int:
    return (gpio + 4) >> 3 & 1  # RP2040 datasheet 1.4.3


def _check_functions(used: dict[str, int]) -> None:
    if used.get("battery", _ADC_GPIOS[0]) not in _ADC_GPIOS:
        raise InputError(f"pins.battery is {used['battery']}, but the ADC is on pins 26 to 29; or set it to false")
    free = {0, 1}
    for name in _UARTS:
        if (rx := used.get(f"{name}_rx")) is None:
            continue
        able = [gpio for gpio in _GPIOS if gpio % 4 == 1 and _uart_of(gpio) in free]
        if rx not in able:
            which = "a UART" if len(free) == 2 else "the UART that pins.gnss_rx leaves free"
            raise InputError(f"pins.{name}_rx is {rx}, but {which} receives only on pins {_listed(able)}")
        free.remove(_uart_of(rx))
        able = [gpio for gpio in _GPIOS if gpio % 4 == 0 and _uart_of(gpio) == _uart_of(rx)]
        if (tx := used.get(f"{name}_tx")) not in able:
            raise InputError(f"pins.{name}_tx is {tx}, but the UART of pin {rx} sends only on pins {_listed(able)}")


def _listed(gpios: Iterable[int]) -> str:
    return ", ".join(map(str, gpios))
