"""What the main field and the rotating fields say (T.018 3.2 to 3.4)."""

from collections.abc import Iterator

from ...measure.checks import Check
from ..rig import FLAT, HOME, HOUR, MINUTE, Rig, every
from ..unit import Unit
from .fields import GENERAL, IN_FLIGHT, RLS, number, with_field

_TYPES = {"elt": 0, "epirb": 1, "plb": 2, "elt_dt": 3, "system": 7}
_ALTITUDE_CODES = {-500: 0, -384: 1, 0: 25, 7: 25, 9: 26, 9000: 588, 15_952: 1022, 17_000: 1022}
_NO_ALTITUDE = 1023
_HDOP_CODES = {1.0: 0, 1.1: 1, 8.0: 7, 8.1: 8, 20.0: 11}
_ACTIVATION_CODES = {"on": 0, "water": 1, "g_switch": 1, "avionics": 2}
_NO_FIX, _2D, _3D = 0, 1, 2


def _own_field(unit: Unit) -> int:
    """The one that holds the altitude and the receiver's status."""
    return IN_FLIGHT if unit.tracking else GENERAL


def _status_at(unit: Unit) -> tuple[int, int]:
    return (190, 191) if unit.tracking else (199, 200)


def main_field(unit: Unit) -> Iterator[Check]:
    rig, kind = Rig(unit), unit.config.settings["message"]["beacon_type"]
    rig.switch_on()
    rig.wait(8 * MINUTE)
    bursts = rig.bursts()
    for parameter, first, last, due in (
        ("Homer bit", 41, 41, int(unit.has("homer_enable"))),
        ("RLS bit", 42, 42, int(unit.rls)),
        ("Beacon type", 138, 140, _TYPES[kind]),
    ):
        yield Check.holds(parameter, "3.2", every(number(burst, first, last) == due for burst in bursts), str(due))
    if unit.has("power_121"):
        rig.do("fault", "no_121_power")
        since_s = rig.now + 35  # it is read between bursts
        rig.wait(3 * MINUTE)
        dead = every(number(burst, 41, 41) == 0 for burst in rig.bursts(since_s))
        yield Check.holds("Homer bit, homer dead", "4.5.3", dead, "0")


def self_test_field(unit: Unit) -> Iterator[Check]:
    rig = Rig(unit)
    rig.self_test()
    rig.wait(MINUTE)
    national = unit.config.settings["message"].get("national_bits") is not None
    due = 3 if national else RLS if unit.rls else _own_field(unit)
    right = every(number(burst, 155, 158) == due for burst in rig.bursts())
    yield Check.holds("Self-test rotating field", "3.4", right, f"#{due}")


def activation(unit: Unit) -> Iterator[Check]:
    """The means and the hours, which start again from 0 at each activation and outlast a reset."""
    named = []
    for means in unit.means:
        rig = Rig(unit)
        rig.trigger(means)
        rig.wait(MINUTE)
        named.append(every(number(b, 194, 195) == _ACTIVATION_CODES[means] for b in with_field(rig.bursts(), GENERAL)))
    yield Check.holds("Means of activation", "3.3", all(named), "bits 194-195")

    rig = Rig(unit)
    on_s = rig.switch_on()
    for cause in unit.restarts:
        rig.wait(80 * MINUTE)
        rig.restart(cause)
    rig.wait(HOUR)
    hours = every(
        number(burst, 159, 164) in {max(0, burst.start_s - on_s + error_s) // HOUR for error_s in (-600, 600)}
        for burst in with_field(rig.distress(), GENERAL)
    )
    if unit.can_switch_off:
        rig.switch_off()
        on_s = rig.switch_on()
        rig.wait(MINUTE)
        hours &= every(number(burst, 159, 164) == 0 for burst in with_field(rig.bursts(on_s), GENERAL))
    yield Check.holds("Hours since activation", "4.5.6", hours, "within 10 min")


def fix_details(unit: Unit) -> Iterator[Check]:
    rig, status_at = Rig(unit), _status_at(unit)

    def reads(first: int, last: int, due: int) -> bool:
        since_s = rig.now + 3
        rig.wait(75)  # a burst of each field
        return every(number(b, first, last) == due for b in with_field(rig.bursts(since_s), _own_field(unit)))

    rig.switch_on()
    blank = reads(176, 185, _NO_ALTITUDE) and reads(*status_at, _NO_FIX)
    altitudes = []
    for metres, code in _ALTITUDE_CODES.items():
        rig.sky(HOME._replace(altitude_m=metres))
        altitudes.append(reads(176, 185, code))
    yield Check.holds("Altitude", "3.3", all(altitudes), "exact bits")
    yield Check.holds("GNSS status", "3.3", blank and reads(*status_at, _3D), "no fix, then 3-D")
    if not unit.tracking:
        dops = []
        for hdop, code in _HDOP_CODES.items():
            rig.do("hdop", hdop)
            dops.append(reads(186, 189, code))
        yield Check.holds("HDOP", "3.3", all(dops), "exact bits")
    rig.sky(None)
    yield Check.holds("Altitude, fix lost", unit.clause("4.5.5.3"), reads(176, 185, _NO_ALTITUDE), "default")

    rig = Rig(unit)
    rig.switch_on()
    since_s = rig.now + 3
    rig.two_dimensional_sky(30)
    flat = every(
        unit.carries(burst, FLAT) and (number(burst, 176, 185), number(burst, *status_at)) == (_NO_ALTITUDE, _2D)
        for burst in with_field(rig.bursts(since_s), _own_field(unit))
    )
    yield Check.holds("2-D fix", unit.clause("4.5.5.3"), flat, "default altitude")
