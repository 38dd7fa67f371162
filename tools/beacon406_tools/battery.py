"""A battery's budget as laboratories work it out: what is lost before activation, and the life that is left."""

import math
from dataclasses import dataclass
from pathlib import Path

from .errors import InputError, excerpt, suggestion
from .inputs.duration import parse_duration_ms
from .inputs.text import display_name
from .inputs.toml import read_toml

_HOURS_A_YEAR = 8760
# Each key's default (None: it must be given), its least and greatest values, and what it is.
_KEYS: dict[str, dict[str, tuple[float | None, float, float, str]]] = {
    "battery": {
        "capacity_mah": (None, 1e-3, 1e7, "the capacity when new"),
        "yearly_loss_percent": (0, 0, 100, "self-discharge"),
        "years": (None, 0, 100, "from manufacture to replacement"),
        "standby_ma": (0, 0, 1e3, "the current while switched off"),
        "other_losses_mah": (0, 0, 1e7, "such as tests in the factory"),
        "factor": (1, 1, 10, "the safety factor on tests and standby"),
    },
    "self_test": {
        "current_ma": (None, 0, 1e5, "the mean current"),
        "seconds": (None, 0, 1e5, "the length of one"),
        "per_year": (None, 0, 1e5, "how many a year"),
    },
    "gnss_self_test": {
        "current_ma": (None, 0, 1e5, "the mean current"),
        "seconds": (None, 0, 1e5, "the length of one"),
        "count": (None, 0, 1e6, "how many in the battery's life"),
    },
    "operation": {"rated_hours": (24, 1e-3, 1e5, "the life that is declared")},
    "load": {
        "current_ma": (None, 1e-9, 1e5, "the current while it is on"),
        "seconds": (1, 1e-9, 1e6, "how long it is on"),
        "every_seconds": (1, 1e-9, 1e6, "and how often"),
    },
}


@dataclass(frozen=True)
class Budget:
    capacity_mah: float
    self_discharge_mah: float
    self_tests_mah: float
    gnss_self_tests_mah: float
    standby_mah: float
    other_losses_mah: float
    factor: float
    loads_ma: list[tuple[str, float]]  # each one's name and mean current while the beacon is active
    rated_hours: float

    @property
    def total_mah(self) -> float:
        used = self.self_tests_mah + self.gnss_self_tests_mah + self.standby_mah
        return self.self_discharge_mah + self.factor * used + self.other_losses_mah

    @property
    def remaining_mah(self) -> float:
        return self.capacity_mah - self.total_mah

    @property
    def active_ma(self) -> float | None:
        return sum(current for _, current in self.loads_ma) or None

    @property
    def life_hours(self) -> float | None:
        return max(self.remaining_mah, 0) / self.active_ma if self.active_ma else None


def read_budget(path: str | Path) -> Budget:
    name = display_name(path)
    document = read_toml(path, ("capacity_mah",))
    for section in document:
        if section not in _KEYS:
            home = next((f"put it under [{s}]" for s, keys in _KEYS.items() if section in keys), "")
            raise InputError(f"{name}: no section {excerpt(section)}; {home or suggestion(section, list(_KEYS))}")

    def table(section: str, required: bool = False) -> dict[str, float]:
        if section not in document and not required:
            return {key: default or 0 for key, (default, *_) in _KEYS[section].items()}
        return _figures(name, section, section, document.get(section, {}))

    battery, test, gnss = table("battery", required=True), table("self_test"), table("gnss_self_test")
    years, loads = battery["years"], document.get("load", [])
    return Budget(
        capacity_mah=battery["capacity_mah"],
        self_discharge_mah=battery["capacity_mah"] * (1 - (1 - battery["yearly_loss_percent"] / 100) ** years),
        self_tests_mah=test["current_ma"] * test["seconds"] * test["per_year"] * years / 3600,
        gnss_self_tests_mah=gnss["current_ma"] * gnss["seconds"] * gnss["count"] / 3600,
        standby_mah=battery["standby_ma"] * years * _HOURS_A_YEAR,
        other_losses_mah=battery["other_losses_mah"],
        factor=battery["factor"],
        loads_ma=[_load(name, n, load) for n, load in enumerate(loads if isinstance(loads, list) else [loads], 1)],
        rated_hours=table("operation")["rated_hours"],
    )


def _figures(name: str, section: str, place: str, given: object) -> dict[str, float]:
    if not isinstance(given, dict):
        raise InputError(f"{name}: {place} must be a table, opened by [{section}]")
    keys = _KEYS[section]
    if unknown := [key for key in given if key not in keys]:
        raise InputError(f"{name}: {place} has no key {excerpt(unknown[0])}; {suggestion(unknown[0], list(keys))}")
    figures = {}
    for key, (default, low, high, meaning) in keys.items():
        value = given.get(key, default)
        if value is None:
            raise InputError(f"{name}: {place}.{key} is missing: {meaning}")
        if isinstance(value, str) and key.endswith("seconds"):
            try:
                value = parse_duration_ms(value) / 1000
            except InputError as error:
                raise InputError(f"{name}: {place}.{key}: {error}") from None
        if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
            shown = "too large" if isinstance(value, int) and value.bit_length() > 200 else excerpt(value)
            raise InputError(f"{name}: {place}.{key} is {shown}, but it takes a number from {low:g} to {high:g}")
        figures[key] = float(value)
    return figures


def _load(name: str, number: int, given: object) -> tuple[str, float]:
    place, label = f"load {number}", None
    if isinstance(given, dict):
        label = given.pop("name", None)
        if ("seconds" in given) != ("every_seconds" in given) and given.keys() <= _KEYS["load"].keys():
            raise InputError(f"{name}: {place} needs both seconds and every_seconds, or neither if it is always on")
    load = _figures(name, "load", place, given)
    duty = load["seconds"] / load["every_seconds"]
    if duty > 1 and not math.isclose(duty, 1):
        raise InputError(f"{name}: {place}.seconds is longer than its every_seconds")
    return label if isinstance(label, str) else place, load["current_ma"] * duty
