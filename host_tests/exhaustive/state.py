"""When a simulated beacon's control changes state, and when two states count as one."""

from bisect import bisect
from types import FunctionType, GeneratorType, MethodType

from beacon406.clock import Clock, Stopwatch, Timer

# No control decision reads these, or they only count. The random intervals are one seed's.
_ABSTRACTED = {"navigation", "encoder", "messages", "settings", "random", "time_active", "indicators", "readings"}
_ABSTRACTED |= {"intervals", "sparing", "schedules", "sequence", "older_copy", "active_s", "activation_s", "limits"}
_AGES_MS = (1100, 4850, 10_000, 47_600, 48_000)  # the thresholds that anything compares an age with


def outline(simulation):
    """Cheap, and different after each timer that matters: the lights' and the receiver's do not."""
    board, loop = simulation.board, simulation.loop
    if not loop or not loop.beacon:
        return ("down",)
    beacon = loop.beacon
    counters, parts = beacon.counters, beacon.parts
    return (
        beacon.mode,
        counters.triggers,
        counters.recent_burst,
        bool(counters.quiet_ms),
        counters.unsaved,
        counters.self_tests + counters.gnss_self_tests,
        parts.triggers._fading,
        board.tx_enable(),
        [contact._closed for contact in parts.contacts],
    )


def fingerprint(simulation):
    board, loop = simulation.board, simulation.loop
    record = max(board.store, key=lambda copy: copy or b"") or b""
    stored = tuple(record.split()[3:5] + record.split()[6:15])
    world = board.contacts, tuple(sorted(board.faults)), stored, board.tx_enable(), len(simulation._actions)
    if not loop or not loop.beacon:
        return world, board.ram[1], (simulation._boot_ms or 0) - board.now_ms
    clock = loop.beacon.clock
    asleep_ms = (board.ticks_ms() - clock._ticks_ms) % board.tick_period
    hung_ms = board.watchdog_due_ms - board.now_ms if "hang" in board.faults else 0
    return world, hung_ms, loop.beacon.mode, _shape(loop.beacon.parts, asleep_ms, set())


def _shape(value, asleep_ms, seen):
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, Stopwatch):
        return bisect(_AGES_MS, value.ms() + asleep_ms)
    if isinstance(value, Timer):
        left_ms = value.remaining_ms() - asleep_ms
        return value.running and (left_ms if left_ms < 10_000 else left_ms // 5000 * 5000)
    if isinstance(value, GeneratorType):
        frame = value.gi_frame
        return frame and (frame.f_lasti, _shape(value.gi_yieldfrom, asleep_ms, seen))
    if isinstance(value, list | tuple):
        return tuple(_shape(each, asleep_ms, seen) for each in value)
    if isinstance(value, dict):
        return _shape(list(value.values()), asleep_ms, seen)
    if id(value) in seen or isinstance(value, Clock | FunctionType | MethodType) or not hasattr(value, "__dict__"):
        return None
    seen.add(id(value))
    kept = [each for name, each in vars(value).items() if name.lstrip("_") not in _ABSTRACTED]
    return _shape(kept, asleep_ms, seen)
