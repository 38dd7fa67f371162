"""The internal receiver: its cold start, its attempts, and the fixes that are chosen (T.001 4.5.5.3 and 4.5.5.4)."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from ..measure.checks import Check
from .rig import HOME, HOUR, MINUTE, Rig, delay, every, position_of
from .unit import Unit, unmeasured
from .whole import whole_module

_FIX_S = 45  # from power to a fix, on the move
_HEARD_S = 9  # most of an attempt that has a fix at once
_CHOICE_S = 13  # an epoch, and the 10 s in which to choose among fixes
_LONGEST_GAP_S = 15 * MINUTE
# UBX-CFG-RST of everything, then the commands of MTK, ATGM336H and LC76G
_COLD_STARTS = (b"\xb5\x62\x06\x04\x04\x00\xff\xff", b"$PMTK103*", b"$PMTK104*", b"$PCAS10,2*", b"$PAIR006*")


def quality_gate(unit: Unit) -> Iterator[Check]:
    rig = Rig(unit)
    rig.do("hdop", 99.9)
    rig.sky(HOME)
    rig.switch_on()
    rig.wait(3 * MINUTE)
    refused = every(unit.carries(burst, None) for burst in rig.bursts())
    yield Check.holds("Fix with an HDOP of 99.9", unit.clause("4.5.5.3"), refused, "not sent")


def attempts(unit: Unit) -> Iterator[Check]:
    searching = Rig(unit)
    on_s = searching.switch_on()
    searching.wait(_ordinary_from(searching) + 4 * HOUR)
    moving = _keep_moving(unit)
    yield from unit.needing("gnss_power", *_attempts(searching, on_s, moving))
    if unit.layout:
        bursts = moving.bursts(_ordinary_from(moving) + 2 * MINUTE)
        stays = [len(list(run)) for _, run in groupby(bursts, unit.layout.sent)] or [0]
        whole = stays[1:-1] + [count for count in (stays[0], stays[-1]) if count > 20]  # the ends are cut short
        yield Check.within("Bursts for each position", "4.5.5.4", whole or stays, 6, 20, places=0)


def _ordinary_from(rig: Rig) -> float:
    """Until then the return link's windows hide the attempts."""
    return rig.activations[0] + 6 * HOUR * rig.unit.rls


def attempt_gaps(*rigs: Rig) -> Check:
    gaps = []
    for rig in rigs:
        spans, ordinary_s = rig.spans("gnss_power") or [(0, 0)], _ordinary_from(rig)
        whole = [(end, start - end) for (_, end), (start, _) in pairwise(spans)]
        gaps += [gap for end, gap in whole if end > ordinary_s + 1 or gap > _LONGEST_GAP_S]
        if (open_s := rig.now - spans[-1][1]) > _LONGEST_GAP_S:
            gaps.append(open_s)
    missing = "the run holds no gap between attempts"
    clause, least_s = ("4.5.5.2", None) if rigs[0].unit.second else ("4.5.5.4", 265)
    return Check.within("Gap between attempts", clause, gaps, least_s, _LONGEST_GAP_S, "s", missing=missing, places=1)


def _later_attempts(rig: Rig) -> list[float]:
    return [end - start for start, end in rig.spans("gnss_power") if start > _ordinary_from(rig) + 5 and end < rig.now]


def _attempts(searching: Rig, on_s: float, moving: Rig) -> Iterator[Check]:
    spans = searching.spans("gnss_power")
    start_s = delay((start for start, _ in spans), on_s, searching)
    yield Check.within("Receiver starts", "4.5.5.4", [start_s], None, 1, "s")
    first_s = spans[0][1] - on_s if spans else 0
    yield Check.within("First attempt", "4.5.5.4", [first_s], 600, None, "s", places=1)
    missing = "the run holds no later attempt"
    yield Check.within(
        "Later attempts", "4.5.5.4", _later_attempts(searching), 90, None, "s", missing=missing, places=1
    )
    after_fix = [length - _FIX_S for length in _later_attempts(moving)]
    yield Check.within("Receiver on after a fix", "4.5.5.4", after_fix, 10, None, "s", missing=missing, places=1)
    yield attempt_gaps(searching, moving)


def _keep_moving(unit: Unit) -> Rig:
    rig = Rig(unit)
    rig.do("ttff", _FIX_S * 1000)
    rig.sky(HOME)
    rig.switch_on()
    rig.wait(max(0, _ordinary_from(rig) - rig.now))
    for minute in range(3 * 60):
        rig.sky(HOME.moved(-250 * minute))  # more than the coarsest step
        rig.wait(MINUTE)
    return rig


def lowest_hdop(unit: Unit) -> Iterator[Check]:
    rig, best = Rig(unit), HOME.moved(300)
    rig.switch_on()
    rig.wait(10)
    if unit.rls:  # while it listens for this, each fix is due at once
        rig.do("rlm", "own")
    for place, hdop in ((HOME, 0.9), (best, 0.5), (HOME.moved(600), 0.8)):
        rig.sky(place)
        rig.do("hdop", hdop)
        rig.wait(3)
    rig.wait(MINUTE)
    yield Check.holds("Fix chosen", "4.5.5.4", every(unit.carries(b, best) for b in rig.bursts()), "lowest HDOP")


def next_burst(unit: Unit) -> Iterator[Check]:
    """The beacon keeps moving. What the receiver has heard, whyever it was on, is due in the next burst."""
    rig, places, fresh = Rig(unit), [], []
    rig.switch_on()
    while rig.now < 35 * MINUTE:
        places.append((rig.now, HOME.moved(-250 * len(places))))
        rig.sky(places[-1][1])
        rig.wait(37)
    spans, ends = rig.spans("gnss_power"), [at_s for at_s, _ in places[1:]] + [rig.now]
    for burst in rig.distress():
        heard = [
            number
            for number, ((from_s, _), to_s) in enumerate(zip(places, ends, strict=True))
            for on_s, off_s in spans
            if max(on_s, from_s) <= min(min(off_s, to_s) - _HEARD_S, burst.start_s - _CHOICE_S)
        ]
        if heard:
            fresh.append(any(unit.carries(burst, place) for _, place in places[heard[-1] :]))
    yield from unit.needing("gnss_power", Check.holds("New fix", "4.5.5.4", every(fresh), "in the next burst"))


def cold_start(unit: Unit) -> Iterator[Check]:
    limit = "at power-up only" if unit.tracking else "each activation"
    clause = unit.clause("4.5.5.3")
    if unit.config.settings["gnss"]["commands"] == "none":
        yield Check.holds("Cold start", clause, None, limit, note="gnss.commands is none")
        return
    rig = Rig(unit)

    def commanded(since_s: float) -> bool:
        rig.wait(10)
        return any(command.startswith(_COLD_STARTS) for command in rig.commands(since_s))

    results = [commanded(0) or not unit.tracking, commanded(rig.switch_on()) != unit.tracking]
    if unit.can_switch_off:
        rig.switch_off()
        results.append(commanded(rig.switch_on()) != unit.tracking)
    yield Check.holds("Cold start", clause, all(results), limit)


def memory(unit: Unit) -> Iterator[Check]:
    """The receiver gives the position of its last use until it has obeyed a cold start."""
    rig, stale = Rig(unit), HOME.moved(3000)
    rig.do("remembers", position_of(stale))
    rig.sky(HOME)
    rig.restart("power")
    rig.wait(10)
    rig.switch_on()
    rig.wait(2 * MINUTE)
    bursts = rig.bursts()
    forgotten = every(not unit.carries(burst, stale) for burst in bursts)
    row = Check.holds("Position from its last use", unit.clause("4.5.5.3"), forgotten, "not sent")
    yield unmeasured(row, "gnss.commands is none") if unit.config.settings["gnss"]["commands"] == "none" else row


def receiver(unit: Unit) -> Iterator[Check]:
    """Every procedure here that applies."""
    return whole_module(unit, __name__)
