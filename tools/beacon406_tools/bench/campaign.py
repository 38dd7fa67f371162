"""The campaign: its sections in order, the procedures of each, and the beacons to which they apply."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from ..measure.checks import Check
from . import (
    controls,
    endurance,
    gnss_self_test,
    locating,
    low_battery,
    navigation,
    receiver,
    return_link,
    self_test,
    signal,
    tracking,
    triggers,
    water,
)
from .unit import Unit

Procedure = Callable[[Unit], Iterable[Check]]


class Section:
    """Each procedure starts with new beacons, so it can also be run alone."""

    def __init__(self, *table: tuple[Procedure, Callable[[Unit], object]]) -> None:
        self._table = table

    def procedures(self, unit: Unit) -> list[Procedure]:
        return [procedure for procedure, applies in self._table if applies(unit)]

    def __call__(self, unit: Unit) -> Iterator[Check]:
        for procedure in self.procedures(unit):
            yield from procedure(unit)


def _always(unit: Unit) -> bool:
    return True


def _testable(unit: Unit) -> bool:
    return unit.has("test")


def _locates(unit: Unit) -> object:
    return unit.layout and unit.sources


def _tracks(unit: Unit) -> bool:
    return unit.tracking


def _cancels(unit: Unit) -> object:
    return unit.tracking and triggers.usable_triggers(unit)


SECTIONS = {
    "signal": Section((signal.signal, _always)),
    "self-test": Section(
        (self_test.fitted, _always),
        (self_test.one_test, _testable),
        (low_battery.by_count, _testable),
        (low_battery.after_use, _testable),
        (low_battery.by_voltage, lambda unit: _testable(unit) and unit.has("battery")),
        (self_test.abuse, _testable),
        (gnss_self_test.gnss_self_test, lambda unit: _testable(unit) and unit.has_gnss_test),
    ),
    "controls": Section(
        (controls.left_alone, _always),
        (controls.while_active, _always),
        (controls.off, _always),
        (controls.on_during_self_test, _testable),
        (water.immersion, lambda unit: "water" in unit.means),
        (controls.g_switch, lambda unit: "g_switch" in unit.means),
        (triggers.fitted, _tracks),
        (triggers.every_order, _cancels),
        (triggers.during_cancellation, _cancels),
        (triggers.on_the_ground, lambda unit: "avionics" in unit.means),
    ),
    "navigation": Section(
        (navigation.no_input, lambda unit: unit.layout),
        (navigation.acquisition, _locates),
        (navigation.hold, _locates),
        (navigation.cleared, lambda unit: _locates(unit) and not unit.tracking),
        (navigation.edges, _locates),
        (navigation.following, lambda unit: unit.layout and unit.external and not unit.tracking),
        (tracking.in_flight, _tracks),
        (tracking.ageing, _tracks),
        (tracking.altitude, _tracks),
        (tracking.choice_of_source, lambda unit: unit.tracking and unit.external),
        (receiver.cold_start, lambda unit: unit.internal),
        (receiver.quality_gate, lambda unit: unit.internal and unit.layout),
        (receiver.attempts, lambda unit: unit.internal and not unit.tracking),
        (receiver.lowest_hdop, lambda unit: unit.internal and unit.layout and not unit.tracking),
        (navigation.bad_input, lambda unit: unit.sources),
    ),
    "return-link": Section(
        (return_link.unanswered, lambda unit: unit.rls),
        (return_link.other_beacons, lambda unit: unit.rls),
        (return_link.answered, lambda unit: unit.rls),
        (return_link.other_coding, lambda unit: unit.internal and not unit.rls),
    ),
    "homer": Section((locating.homer, lambda unit: unit.has("homer_enable"))),
    "strobe": Section((locating.strobe, lambda unit: unit.has("strobe"))),
    "stuck-transmitter": Section((endurance.stuck_transmitter, _always)),
    "rated-life": Section((endurance.rated_life, _always)),
}


def run_section(unit: Unit, name: str) -> list[Check]:
    """The section's checks; none if it does not apply to this beacon."""
    group = name.capitalize() if name == "self-test" else name.capitalize().replace("-", " ")
    return [replace(check, group=group) for check in SECTIONS[name](unit)]
