"""Runs a whole section, or a whole module, from inside one. The campaign imports those, so it is found late."""

from collections.abc import Iterator
from importlib import import_module

from ..measure.checks import Check
from .unit import Unit


def whole_section(unit: Unit, name: str) -> Iterator[Check]:
    return _sections()[name](unit)


def whole_module(unit: Unit, module: str) -> Iterator[Check]:
    """The checks of its procedures that apply to this beacon."""
    for section in _sections().values():
        for procedure in section.procedures(unit):
            if procedure.__module__ == module:
                yield from procedure(unit)


def _sections() -> dict:
    return import_module(".campaign", __package__).SECTIONS
