"""What a beacon says of itself when it is asked. It is loaded only then."""

from . import __version__
from .control import modes
from .control.limiter import Limiter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .control.assembly import Assembly
    from .counters import Counters


def status_of(counters: "Counters", parts: "Assembly | None", mode: str) -> dict:
    """Without `parts`, it is not programmed."""
    source = parts and parts.navigation.best_source()
    fix = parts.messages.tested_position if parts and mode == modes.SELF_TEST else source and source.fix
    return {
        "version": __version__,
        "hex_id": parts and parts.encoder.hex_id,
        "mode": mode,
        "self_tests": counters.self_tests,
        "gnss_self_tests": counters.gnss_self_tests,
        "active_s": counters.active_s,
        "store": "damaged" if counters.damaged else "unwritable" if counters.save_failed else "ok",
        "faults": parts.indicators.faults if parts else 0,
        "outputs": parts.indicators.outputs if parts else 0,
        "next_burst_ms": parts and parts.bursts.next_ms(),
        "test_wait_ms": Limiter(parts.limits, counters, parts.bursts).wait_ms() if parts else 0,
        "fix": fix and [fix.latitude_mas, fix.longitude_mas],
    }
