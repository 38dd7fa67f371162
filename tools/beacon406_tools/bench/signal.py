"""An hour of distress bursts, judged as a capture would be (T.001 2.2 and 2.3)."""

from collections.abc import Iterator

from ..measure.checks import NOT_MEASURED, Check
from .fields import hex_id_of
from .rig import HOME, HOUR, MINUTE, Rig, every
from .unit import Unit, unmeasured

_EARLY_FIX_MS = 30_000  # before the first burst, which is when the Tron 60 kept the self-test sync


def hour_of_distress(unit: Unit, other_board: bool = False) -> Rig:
    """For a second-generation beacon it is as long as its last stage's statistics need."""
    rig = Rig(unit, other_board, chips=not other_board)
    rig.do("ttff", _EARLY_FIX_MS)
    rig.sky(HOME)
    rig.switch_on()
    rig.wait(135 * MINUTE if unit.second and not unit.tracking else HOUR)
    if unit.tracking and unit.can_switch_off:
        rig.switch_off()
        rig.wait(3 * MINUTE)
    return rig


def signal(unit: Unit) -> Iterator[Check]:
    rig, hex_id = hour_of_distress(unit), unit.config.hex_id
    bursts = rig.bursts()
    yield Check.holds(
        "Hex ID", unit.clause("3.3"), every(hex_id_of(burst, unit.layout) == hex_id for burst in bursts), hex_id
    )
    parameter, normal = ("Distress spreading code", "normal") if unit.second else ("Distress frame sync", "000101111")
    yield Check.holds(parameter, unit.clause("2.2.4.2"), every(not burst.self_test for burst in bursts), normal)
    on_pins = {check.parameter for check in rig.judge()}
    for check in rig.judge(radio=True):
        needs_radio = check.verdict == NOT_MEASURED and check.parameter not in on_pins
        yield unmeasured(check, "needs RF hardware; `measure` judges it from IQ") if needs_radio else check
    pairs = zip(rig.distress(), hour_of_distress(unit, other_board=True).distress(), strict=False)
    offsets = [ours.start_s - theirs.start_s for ours, theirs in pairs] or [0]
    yield Check.within("Drift between two units", "2.2.1", [max(offsets) - min(offsets)], 3, None, "s")
