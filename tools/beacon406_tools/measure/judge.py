"""T.001's limits on each burst. The figures here are the standard's, never the firmware's."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ..sgb import judge as sgb
from ..sgb.burst import ChipBurst
from .burst import MASK, Burst, every_burst
from .checks import Check, Reading
from .frames import Coding
from .schedule import Events, judge_schedule

_NO_CARRIER = "the capture does not show where the carrier starts and ends"
_NO_IQ = "needs an IQ capture that is wide and clean enough"


def judge(
    bursts: Sequence[Burst],
    *,
    activations: Sequence[float] = (),
    deactivations: Sequence[float] = (),
    controls: Sequence[float] = (),
    end_s: float | None = None,
    g_switch: bool | Sequence[float] = False,
    combined: bool = False,
    radio: bool = True,
    channel_offset_hz: float | None = None,
) -> list[Check]:
    """Every check that bursts allow: coding, timing, modulation and schedule.

    The times, in seconds, and `g_switch` are those of `schedule.Events`. Without `radio`, the rows that only an IQ
    capture can fill are left out. `channel_offset_hz` is where the channel lies from the capture's centre.
    Second-generation bursts are judged against T.018.
    """
    events = Events(activations, deactivations, controls, end_s, g_switch, combined)
    if spread := [burst for burst in bursts if isinstance(burst, ChipBurst)]:
        options = events._asdict() | {"radio": radio, "channel_offset_hz": channel_offset_hz}
        del options["combined"]  # that is T.001's
        others = [burst for burst in bursts if not isinstance(burst, ChipBurst)]
        return sgb.judge(spread, **options) + (judge(others, **options) if others else [])
    whole = [burst for burst in bursts if not burst.cut]
    codings = [burst.coding for burst in whole if burst.coding]
    trusted = [coding for coding in codings if coding.bch1_ok] or codings
    elt_dt = bool(trusted) and all(coding.elt_dt for coding in trusted)
    sections = {
        "Message": _coding(whole, next((burst.fault for burst in bursts if burst.cut), "")),
        "Burst": _timing(bursts),
        "Modulation": _modulation(whole) + (_radio(whole, elt_dt, channel_offset_hz) if radio else []),
        "Repetition": judge_schedule(whole, events),
    }
    return [replace(check, group=group) for group, checks in sections.items() for check in checks]


def _coding(bursts: Sequence[Burst], lost: str) -> list[Check]:
    def field(parameter: str, clause: str, limit: str, test: Callable[[Coding], bool | None], cause: str) -> Check:
        return every_burst(parameter, clause, limit, [(b, test(b.coding)) for b in bursts if b.coding], cause)

    synced = [(b, b.coding and b.coding.bit_sync_ok) for b in bursts if not b.bit_sync_cut]
    read = sum(burst.frame is not None for burst in bursts)
    checks = [
        Check.within("Bursts decoded", "2.2.4", [read], 1, None, places=0, note="" if read else lost),
        every_burst("Line coding", "2.3.5", "biphase L", [(burst, not burst.fault) for burst in bursts]),
        every_burst("Bit sync", "2.2.4.1", "15 ones", synced, "a zero among them"),
        field("Frame sync", "2.2.4.2", "normal or test", lambda c: c.frame_sync_ok, "neither pattern"),
        field("Format flag", "2.2.4.3", "fits the length", lambda c: c.length_ok, "the length is the other format's"),
        field("Coding, BCH-1", "3.2", "no bit wrong", lambda c: c.bch1_ok, "errors in bits 25-106"),
    ]
    if any(burst.coding and burst.coding.bch2_ok is not None for burst in bursts):
        checks.append(field("Coding, BCH-2", "3.2", "no bit wrong", lambda c: c.bch2_ok, "errors in bits 107-144"))
    return checks


def _readings(bursts: Sequence[Burst], name: str) -> list[Reading | None]:
    return [burst.reading(name) for burst in bursts]


def _timing(bursts: Sequence[Burst]) -> list[Check]:
    whole = [burst for burst in bursts if not burst.cut]
    short = [b for b in whole if (len(b.frame) == 14 if b.frame else (b.duration_ms or 520) < 480)]
    long = [b for b in whole if (len(b.frame) == 18 if b.frame else (b.duration_ms or 520) >= 480)]
    checks = []
    for name, chosen, nominal in (("short", short, 440), ("long", long, 520)):
        if chosen or (name == "long" and not short):
            lengths = _readings(chosen, "duration_ms")
            limits = (nominal * 0.99, nominal * 1.01)
            checks.append(Check.within(f"Burst length, {name}", "2.2.2", lengths, *limits, "ms", missing=_NO_CARRIER))
    preambles = _readings(whole, "preamble_ms")
    checks.append(Check.within("Preamble", "2.2.3", preambles, 158.4, 161.6, "ms", missing=_NO_CARRIER))
    # A carrier that outlasts the capture can fail, but not pass.
    on_air = [burst.on_air_s for burst in bursts if burst.duration_ms or (burst.on_air_s or 0) > 45]
    if overlong := [b.on_air_s * 1e3 for b in bursts if b.duration_ms is None and b.on_air_s and b.on_air_s > 0.53]:
        note = "the carrier runs past an end of the capture, so it is at least this long"
        checks.append(Check.within("Burst length, open", "2.2.2", overlong, None, 525.2, "ms", note=note))
    checks.append(Check.within("Longest emission", "2.3.8", on_air, None, 45, "s", missing=_NO_CARRIER))
    return checks


def _modulation(bursts: Sequence[Burst]) -> list[Check]:
    def tight(burst: Burst) -> bool:
        return bool(burst.coding and burst.coding.bch1_ok and (burst.coding.rls or burst.coding.elt_dt))

    checks = []
    precise, ordinary = [b for b in bursts if tight(b)], [b for b in bursts if not tight(b)]
    for chosen, low, high in ((precise, 399.6, 400.4), (ordinary, 396, 404)):
        if chosen or (chosen is ordinary and not precise):
            checks.append(Check.within("Bit rate", "2.2.4", _readings(chosen, "bit_rate"), low, high, "bit/s"))
    checks.append(Check.within("Symmetry", "2.3.6", _readings(bursts, "symmetry"), None, 0.05, places=3))
    sense = every_burst(
        "Phase sense", "2.3.5", "1 is + then -", [(b, b.sense_ok) for b in bursts], "the signs are swapped"
    )
    if bursts and all(burst.sense_ok is None for burst in bursts):
        sense = replace(sense, note="the recording chain may invert the signal")
    return [*checks, sense]


def _radio(bursts: Sequence[Burst], elt_dt: bool, channel_offset_hz: float | None) -> list[Check]:
    def row(parameter: str, clause: str, name: str, low: float | None, high: float, unit: str, places: int) -> Check:
        values = _readings(bursts, name)
        return Check.within(parameter, clause, values, low, high, unit, places=places, missing=_NO_IQ, strict=not low)

    slowest = 150 if elt_dt else 250
    checks = [
        row("Phase deviation +", "2.3.6", "phase_positive_rad", 1.0, 1.2, "rad", 3),
        row("Phase deviation -", "2.3.6", "phase_negative_rad", -1.2, -1.0, "rad", 3),
        row("Phase rise", "2.3.6", "rise_us", 50, slowest, "µs", 0),
        row("Phase fall", "2.3.6", "fall_us", 50, slowest, "µs", 0),
        row("Power rise", "2.3.2", "power_rise_ms", None, 2 if elt_dt else 5, "ms", 2),
    ]
    offsets = [reading for reading in _readings(bursts, "frequency_offset_hz") if reading]
    why = _NO_IQ
    if offsets and channel_offset_hz is None:
        why = f"{offsets[0].value:+z.1f} Hz from the capture's centre; --channel judges it, given a calibrated receiver"
    errors = [] if channel_offset_hz is None else [Reading(value - channel_offset_hz, u) for value, u in offsets]
    checks.append(Check.within("Frequency offset", "2.3.1", errors, -1000, 1000, "Hz", places=1, missing=why))
    for hz, limit in MASK.items():
        levels = [burst.spurious_dbc.get(hz) for burst in bursts]
        name = f"Spurious > {hz // 1000} kHz"
        checks.append(Check.within(name, "2.3.4", levels, None, limit, "dBc", places=1, missing=_NO_IQ))
    return checks
