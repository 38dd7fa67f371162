"""The campaign: its sections in order, the procedures of each, and the beacons to which they apply."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from ..measure.checks import Check
from . import (
    bounce,
    controls,
    crash,
    endurance,
    gnss_self_test,
    locating,
    low_battery,
    navigation,
    receiver,
    resets,
    return_link,
    self_test,
    signal,
    tracking,
    triggers,
    water,
)
from .second_generation import controls as t018_controls
from .second_generation import message as t018_message
from .second_generation import navigation as t018_navigation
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


def _first_locates(unit: Unit) -> object:
    return _locates(unit) and not unit.second


def _first_searches(unit: Unit) -> object:
    """Its receiver works in attempts."""
    return unit.internal and not (unit.tracking or unit.second)


def _first_tracks(unit: Unit) -> bool:
    return unit.tracking and not unit.second


def _second_locates(unit: Unit) -> object:
    return unit.second and unit.sources


def _has_cancel_control(unit: Unit) -> bool:
    return unit.second and not unit.tracking and unit.has("cancel")


def _cancels(unit: Unit) -> object:
    return unit.tracking and triggers.usable_triggers(unit)


SECTIONS = {
    "signal": Section(
        (signal.signal, _always),
        (t018_message.main_field, lambda unit: unit.second),
        (t018_message.activation, lambda unit: unit.second and not unit.tracking),
    ),
    "self-test": Section(
        (self_test.fitted, _always),
        (self_test.one_test, _testable),
        (t018_controls.self_test, lambda unit: _testable(unit) and unit.second),
        (t018_message.self_test_field, lambda unit: _testable(unit) and unit.second),
        (self_test.dead_receiver, lambda unit: _testable(unit) and unit.tests_receiver),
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
        (t018_controls.activation_sign, lambda unit: unit.second),
        (bounce.bounces, _always),
        (bounce.chatter, lambda unit: not unit.buttons or "avionics" in unit.means),
        (water.immersion, lambda unit: "water" in unit.means),
        (water.drying, lambda unit: "water" in unit.means),
        (controls.g_switch, lambda unit: "g_switch" in unit.means),
        (bounce.closed_g_switch, lambda unit: "g_switch" in unit.means),
        (triggers.fitted, lambda unit: unit.tracking),
        (triggers.every_order, _cancels),
        (triggers.during_cancellation, _cancels),
        (triggers.on_the_ground, lambda unit: "avionics" in unit.means),
        (triggers.ground_keeps_the_order, lambda unit: unit.has("ground")),
        (t018_controls.means_of_deactivation, lambda unit: unit.second and _cancels(unit)),
        (t018_controls.cancellation_fitted, lambda unit: unit.second and not unit.tracking),
        (t018_controls.cancellation, _has_cancel_control),
        (t018_controls.no_cancellation, _has_cancel_control),
        (t018_controls.interrupted_cancellation, _has_cancel_control),
        (crash.external_power, lambda unit: unit.has("external_power")),
    ),
    "resets": Section(
        (resets.loops, _always),
        (resets.crash, lambda unit: "g_switch" in unit.means),
        (resets.phase, lambda unit: unit.tracking or unit.second),
        (resets.cancellation, _cancels),
        (resets.order_of_triggers, _cancels),
        (resets.position, _first_locates),
        (resets.position_of_unknown_age, lambda unit: _locates(unit) and "power" in unit.restarts),
        (resets.no_resuming, lambda unit: "power" not in unit.restarts and (unit.buttons or "g_switch" in unit.means)),
        (resets.bad_store, _always),
    ),
    "crash": Section(
        (crash.survivor, lambda unit: unit.after_crash == "survive"),
        (crash.combined, lambda unit: unit.after_crash == "elt"),
        (crash.combined_on_the_ground, lambda unit: unit.after_crash == "elt" and unit.has("ground")),
        (crash.navigation, lambda unit: unit.after_crash != "none"),
        (crash.resets, lambda unit: unit.after_crash != "none"),
    ),
    "navigation": Section(
        (navigation.no_input, lambda unit: unit.layout),
        (navigation.acquisition, _locates),
        (navigation.hold, _first_locates),
        (navigation.cleared, lambda unit: _locates(unit) and not unit.tracking),
        (navigation.edges, _locates),
        (navigation.following, lambda unit: _first_locates(unit) and unit.external and not unit.tracking),
        (tracking.in_flight, _first_tracks),
        (tracking.ageing, _first_tracks),
        (tracking.altitude, _first_tracks),
        (tracking.two_dimensions, _first_tracks),
        (tracking.choice_of_source, lambda unit: unit.tracking and unit.external),
        (receiver.cold_start, lambda unit: unit.internal),
        (receiver.memory, lambda unit: unit.internal and unit.layout),
        (receiver.quality_gate, lambda unit: _first_locates(unit) and unit.internal),
        (receiver.attempts, _first_searches),
        (receiver.lowest_hdop, lambda unit: _first_searches(unit) and unit.layout),
        (receiver.next_burst, lambda unit: _first_searches(unit) and unit.layout),
        (t018_navigation.attempts, lambda unit: unit.second and unit.internal),
        (t018_navigation.latest_fix, _second_locates),
        (t018_navigation.later_fixes, _second_locates),
        (t018_navigation.poor_fix, _second_locates),
        (t018_message.fix_details, _second_locates),
        (t018_navigation.age, lambda unit: _second_locates(unit) and not unit.tracking),
        (t018_navigation.expiry, lambda unit: unit.second and unit.tracking),
        (navigation.bad_input, lambda unit: unit.sources),
    ),
    "return-link": Section(
        (return_link.unanswered, lambda unit: unit.rls),
        (return_link.corrected_clock, lambda unit: unit.rls),
        (return_link.other_beacons, lambda unit: unit.rls),
        (return_link.answered, lambda unit: unit.rls),
        (return_link.other_coding, lambda unit: unit.internal and not unit.rls),
    ),
    "homer": Section(
        (locating.homer, lambda unit: unit.has("homer_enable")),
        (t018_controls.homer_start, lambda unit: unit.has("homer_enable") and unit.second),
    ),
    "strobe": Section((locating.strobe, lambda unit: unit.has("strobe"))),
    "stuck-transmitter": Section((endurance.stuck_transmitter, _always)),
    "rated-life": Section((endurance.rated_life, _always)),
}


def run_section(unit: Unit, name: str) -> list[Check]:
    """The section's checks; none if it does not apply to this beacon."""
    group = name.capitalize() if name == "self-test" else name.capitalize().replace("-", " ")
    return [replace(check, group=group, clause=unit.cited(check.clause)) for check in SECTIONS[name](unit)]
