"""How far an encoded position is from the known one (T.001 4.5.5.3 and 4.5.5.6)."""

from ..measure.burst import Burst
from ..measure.checks import Check
from .fields import Place
from .unit import Unit, unmeasured


def accuracy(parameter: str, unit: Unit, sent: list[tuple[Burst, Place]]) -> Check:
    """`sent` pairs each burst with where the beacon was. A default position fails."""
    assert unit.layout
    clause, limit_m = unit.clause("4.5.5.3"), unit.layout.accuracy_m
    read = [(unit.layout.read(burst), known) for burst, known in sent]
    errors = [place.metres_from(known) for place, known in read if place]
    if not errors or len(errors) < len(read):
        return Check.holds(parameter, clause, False, f"≤ {limit_m} m", note="no position was sent")
    check = Check.within(parameter, clause, errors, None, limit_m, "m", places=0)
    return unmeasured(check, "the offsets are given to national use") if unit.coarse_only else check
