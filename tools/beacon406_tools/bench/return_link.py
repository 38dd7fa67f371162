"""The return link: the receiver's windows, the two signs and the acknowledgement (T.001 4.5.7)."""

from collections.abc import Iterator
from itertools import accumulate

from ..measure.checks import Check
from .fields import bits, moffset
from .rig import HOME, HOUR, MINUTE, SETTLE_S, Rig, delay, every
from .second_generation.fields import RLS, with_field
from .unit import Unit
from .whole import whole_section

_WINDOW_S = 15 * MINUTE
_FIRST_MOFFSET_S = 40 * MINUTE  # after activation, so that six whole windows fit in six hours


def other_coding(unit: Unit) -> Iterator[Check]:
    rig = _requesting(unit)
    rig.do("rlm", "own")
    rig.wait(2 * MINUTE)
    dark = not rig.spans("rls_led") and not rig.spans("rlm_led")
    yield Check.holds("RLS signs, other coding", unit.clause("4.5.7.3"), dark, "dark")


def _rls_id(unit: Unit) -> str:
    """A 23 Hex ID's first 15 digits serve."""
    return unit.config.hex_id[:15]


def _status(unit: Unit, received: bool) -> str:
    """The RLS bits, for the declared kinds of RLM and provider."""
    coding = unit.config.settings["message"]
    accepted, provider = f"{coding.get('rlm_type1', True):b}{coding.get('rlm_type2', False):b}", coding["rls_provider"]
    return f"{accepted}0000{provider:03b}{received:b}0" if unit.second else f"{accepted}{received:b}0{provider:02b}"


def _statuses(rig: Rig, since_s: float = 0) -> dict[float, str]:
    """Those bits of each burst that has them, by its start."""
    if rig.unit.second:
        return {burst.start_s: bits(burst, 161, 171) for burst in with_field(rig.bursts(since_s), RLS)}
    return {burst.start_s: bits(burst, 109, 114) for burst in rig.bursts(since_s)}


def _says(rig: Rig, received: bool, since_s: float = 0) -> bool:
    return every(status == _status(rig.unit, received) for status in _statuses(rig, since_s).values())


def _name(unit: Unit) -> str:
    return "Bits 161-171" if unit.second else "Bits 109-114"


def _requesting(unit: Unit) -> Rig:
    rig = Rig(unit)
    rig.sky(HOME)
    rig.switch_on()
    rig.wait(3 * MINUTE)
    return rig


def _is_on(rig: Rig, pin: str, from_s: float, to_s: float) -> bool:
    return any(start <= from_s and end >= to_s for start, end in rig.spans(pin))


def unanswered(unit: Unit) -> Iterator[Check]:
    rig = Rig(unit)
    rig.sky(HOME)
    on_s = rig.switch_on(20)
    minute = moffset(_rls_id(unit))
    rig.do("utc", (23 * HOUR + minute * MINUTE - _FIRST_MOFFSET_S) * 1000, on_s)
    rig.wait(5 * MINUTE)
    rig.sky(None)
    rig.wait(8 * HOUR)

    bursts, spans, due = rig.bursts(), rig.spans("gnss_power"), _status(unit, False)
    yield Check.holds(f"{_name(unit)}, no RLM", unit.clause("A3.3.7"), _says(rig, False), due)
    sign_s = delay((start for start, _ in rig.spans("rls_led")), bursts[0].start_s if bursts else on_s, rig)
    yield from unit.needing("rls_led", Check.within("Request sign", unit.clause("4.5.7.3"), [sign_s], 0, 5, "s"))

    start_s, end_s = spans[0] if spans else (rig.now, on_s)
    late, lengths = [], []
    for hour in range(6):
        moffset_s = on_s + _FIRST_MOFFSET_S + hour * HOUR
        # An ordinary attempt may have the receiver on already, so only lateness shows.
        opened_s, closed_s = next((span for span in spans if span[1] > moffset_s + 5), (rig.now, rig.now))
        late.append(max(0, opened_s - moffset_s))
        lengths.append((closed_s - (opened_s if opened_s >= moffset_s - 5 else moffset_s)) / MINUTE)
    seventh_s = on_s + _FIRST_MOFFSET_S + 6 * HOUR
    ended = not _is_on(rig, "gnss_power", seventh_s + 5, seventh_s + _WINDOW_S - 5)
    shows = unit.seconds("gnss", "attempt") < _WINDOW_S - 10
    yield from unit.needing(
        "gnss_power",
        Check.within("Receiver on", unit.clause("4.5.7.2.1"), [start_s - on_s], None, 5, "s"),
        Check.within("First window", unit.clause("4.5.7.2.1"), [(end_s - on_s) / MINUTE], 30, None, "min"),
        Check.within("Window after Moffset", unit.clause("4.5.7.2.1"), late, None, 5, "s", note=f"Moffset is {minute}"),
        Check.within("Hourly windows", unit.clause("4.5.7.2.1"), lengths, 15, None, "min"),
        Check.holds("Windows end", unit.clause("4.5.7.2.1"), ended if ended or shows else None, "after 6 h"),
    )


def corrected_clock(unit: Unit) -> Iterator[Check]:
    """The receiver's first time is wrong, as before it has the leap seconds, and is then put right."""
    listening = []
    for error_s in (-18, 78):
        rig = Rig(unit)
        rig.sky(HOME)
        on_s = rig.switch_on(20)
        utc_s = 23 * HOUR + moffset(_rls_id(unit)) * MINUTE - _FIRST_MOFFSET_S
        rig.do("utc", (utc_s + error_s) * 1000)
        rig.do("utc", (utc_s + MINUTE) * 1000, on_s + MINUTE)
        rig.wait(5 * MINUTE)
        rig.sky(None)
        rig.wait(2 * HOUR)
        opens = (on_s + _FIRST_MOFFSET_S + hour * HOUR for hour in range(2))
        listening += [_is_on(rig, "gnss_power", at_s + 5, at_s + _WINDOW_S - 5) for at_s in opens]
    row = Check.holds("Windows, clock corrected", unit.clause("4.5.7.2.1"), all(listening), "follow it")
    yield from unit.needing("gnss_power", row)


def other_beacons(unit: Unit) -> Iterator[Check]:
    """An RLM for each ID that is one bit from this one."""
    rig = _requesting(unit)
    since_s = rig.now
    for bit in range(60):
        other = f"{int(_rls_id(unit), 16) ^ 1 << bit:015X}"
        rig.do("rlm", other)
        rig.do("bytes", _ubx_rlm(other))
        rig.wait(2)
    rig.wait(20 * MINUTE)
    unchanged = (
        _says(rig, False)
        and not (unit.has("rlm_led") and rig.spans("rlm_led"))
        and all(_is_on(rig, pin, since_s, rig.now) for pin in ("rls_led", "gnss_power") if unit.has(pin))
    )
    yield Check.holds("RLM for another beacon", unit.clause("4.5.7.3"), unchanged, "ignored")


def answered(unit: Unit) -> Iterator[Check]:
    signs, confirmations, lit, requests, kept, cleared = [], [], [], [], [], []
    due, limit_s, copies = _status(unit, True), 254 if unit.second else 60, []
    for name, value in (("rlm", "own"), ("rlm", "test"), ("bytes", _ubx_rlm(_rls_id(unit)))):
        rig = _requesting(unit)
        sent_s = rig.now
        rig.do(name, value)
        rig.wait(HOUR)
        signs.append(delay((start for start, _ in rig.spans("rlm_led")), sent_s, rig))
        lit.append(_is_on(rig, "rlm_led", sent_s + 5, rig.now))
        requests.append(not rig.spans("rls_led", sent_s + 5))
        confirmations.append(delay((at_s for at_s, sent in _statuses(rig).items() if sent == due), sent_s, rig))
        kept.append(_says(rig, True, sent_s + limit_s))
        if unit.second:  # its code, then its parameters
            copy = f"{0xF0000 if value == 'test' else 0x18000:020b}"
            copies += [bits(burst, 172, 191) == copy for burst in with_field(rig.bursts(sent_s + limit_s), RLS)]
        if unit.can_switch_off:
            off_s = rig.switch_off() + SETTLE_S
            rig.switch_on()
            rig.wait(3 * MINUTE)
            fresh = _says(rig, False, off_s)
            cleared.append(fresh and not rig.spans("rlm_led", off_s))
    yield from unit.needing(
        "rlm_led",
        Check.within("RLM sign", unit.clause("4.5.7.3"), signs, 0, 5, "s"),
        Check.holds("RLM sign stays", unit.clause("4.5.7.3"), all(lit), "until off"),
    )
    yield from unit.needing(
        "rls_led", Check.holds("Request sign ends", unit.clause("4.5.7.3"), all(requests), "on the RLM")
    )
    yield Check.within("Receipt confirmed", unit.clause("4.5.7.4"), confirmations, 0, limit_s, "s", places=1)
    yield Check.holds(f"{_name(unit)}, after an RLM", unit.clause("4.5.7.4"), all(kept), due)
    if unit.second:
        yield Check.holds("Bits 172-191", "3.3", every(copies), "the RLM's 61-80")
    forgotten = Check.holds("RLM forgotten", unit.clause("4.5.7.4"), all(cleared), "at switch-off")
    yield from [forgotten] if unit.can_switch_off else unit.needing("off", forgotten)


def _ubx_rlm(hex_id: str) -> bytes:
    """A Type-1 acknowledgement as a short UBX-RXM-RLM frame."""
    body = bytes.fromhex(f"0259 1000 00010900 0{hex_id} 01 8000 00")
    return b"\xb5\x62" + body + bytes((sum(body) & 0xFF, sum(accumulate(body)) & 0xFF))


def return_link(unit: Unit) -> Iterator[Check]:
    return whole_section(unit, "return-link")
