"""The campaign's sections, in order."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from ..measure.checks import Check
from .controls import controls
from .endurance import rated_life, stuck_transmitter
from .locating import homer, strobe
from .navigation import navigation
from .return_link import return_link
from .self_test import self_test
from .signal import signal
from .unit import Unit

SECTIONS: dict[str, Callable[[Unit], Iterable[Check]]] = {
    "signal": signal,
    "self-test": self_test,
    "controls": controls,
    "navigation": navigation,
    "return-link": return_link,
    "homer": homer,
    "strobe": strobe,
    "stuck-transmitter": stuck_transmitter,
    "rated-life": rated_life,
}


def run_section(unit: Unit, name: str) -> list[Check]:
    """The section's checks; none if it does not apply to this beacon."""
    group = name.capitalize() if name == "self-test" else name.capitalize().replace("-", " ")
    return [replace(check, group=group) for check in SECTIONS[name](unit)]
