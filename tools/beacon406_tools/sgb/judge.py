"""T.018's limits on each burst. The figures here are the standard's, never the firmware's."""

from collections.abc import Sequence
from dataclasses import replace

from ..measure.burst import every_burst
from ..measure.checks import FAIL, Check, Reading
from ..measure.schedule import Events
from .burst import ChipBurst
from .schedule import judge_schedule

_NO_CARRIER = "the capture does not show where the carrier starts and ends"
_NO_IQ = "needs an IQ capture that is wide and clean enough"
_CLOCK = "the capture's own clock counts in this, and the limit is 15.6 ppm; --rate gives a sample rate that is known"


def judge(
    bursts: Sequence[ChipBurst],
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
    """As `measure.judge.judge`, for second-generation bursts. Each clause is written as T.018 2.2.2."""
    whole = [burst for burst in bursts if not burst.cut]
    sections = {
        "Message": _message(whole),
        "Burst": _timing(bursts),
        "Modulation": _modulation(whole) + (_radio(whole, channel_offset_hz) if radio else []),
        "Repetition": judge_schedule(whole, Events(activations, deactivations, controls, end_s, g_switch or combined)),
    }
    return [
        replace(check, group=group, clause=f"T.018 {check.clause}") for group in sections for check in sections[group]
    ]


def _row(
    bursts: Sequence[ChipBurst],
    name: str,
    parameter: str,
    clause: str,
    low: float | None,
    high: float,
    unit: str = "",
    *,
    places: int = 2,
    missing: str = "",
    strict: bool = False,
) -> Check:
    readings = [burst.reading(name) for burst in bursts]
    return Check.within(parameter, clause, readings, low, high, unit, places=places, missing=missing, strict=strict)


def _message(bursts: Sequence[ChipBurst]) -> list[Check]:
    read = [(burst, burst.message) for burst in bursts if burst.message]
    spare = [(burst, message.spare_ok) for burst, message in read if message.bch_ok]
    checks = [
        Check.within("Bursts decoded", "2.2.5", [len(read)], 1, None, places=0),
        every_burst("Spreading", "2.2.3", "Table 2.2", [(burst, not burst.fault) for burst in bursts]),
        every_burst("Preamble", "2.2.4", "50 zeros", [(b, b.preamble_ok) for b in bursts], "a one, or a bit missing"),
        every_burst("Coding, BCH", "3.5", "no bit wrong", [(b, m.bch_ok) for b, m in read], "errors in bits 1-250"),
        every_burst("Bits 141-154", "3.2", "as Table 3.1", [*spare], "they are ones, but zeros in a cancellation"),
    ]
    if any(burst.chip_errors is not None for burst in bursts):
        checks.insert(2, _row(bursts, "chip_errors", "Wrong chips", "2.2.3", None, 0, places=0))
    return checks


def _timing(bursts: Sequence[ChipBurst]) -> list[Check]:
    whole = [burst for burst in bursts if not burst.cut]
    checks = [_row(whole, "duration_ms", "Burst length", "2.2.2", 999, 1001, "ms", missing=_NO_CARRIER)]
    # A carrier that outlasts the capture can fail, but not pass.
    if overlong := [b.on_air_s * 1e3 for b in bursts if b.duration_ms is None and b.on_air_s and b.on_air_s > 1.005]:
        note = "the carrier runs past an end of the capture, so it is at least this long"
        checks.append(Check.within("Burst length, open", "2.2.2", overlong, None, 1001, "ms", note=note))
    on_air = [burst.on_air_s for burst in bursts if burst.duration_ms or (burst.on_air_s or 0) > 45]
    return [*checks, Check.within("Longest emission", "2.3.5", on_air, None, 45, "s", missing=_NO_CARRIER)]


def _modulation(bursts: Sequence[ChipBurst]) -> list[Check]:
    checks = []
    for prefix, part in (("", ""), ("preamble_", ", preamble")):
        rate = _row(bursts, f"{prefix}chip_rate", f"Chip rate{part}", "2.3.1.2", 38_399.4, 38_400.6, "chip/s")
        checks.append(replace(rate, note=_CLOCK) if rate.verdict == FAIL else rate)
        name = f"{prefix}chip_rate_variation"
        checks.append(_row(bursts, name, f"Chip rate variation{part}", "2.3.1.2", -0.6, 0.6, "chip/s²"))
    return [*checks, _row(bursts, "iq_offset_chips", "I/Q offset", "2.3.3", 0.49, 0.51, "chip", places=4)]


def _radio(bursts: Sequence[ChipBurst], channel_offset_hz: float | None) -> list[Check]:
    offsets = [reading for burst in bursts if (reading := burst.reading("frequency_offset_hz"))]
    why = _NO_IQ
    if offsets and channel_offset_hz is None:
        why = f"{offsets[0].value:+z.1f} Hz from the capture's centre; --channel 406.05 judges it"
    errors = [] if channel_offset_hz is None else [Reading(value - channel_offset_hz, u) for value, u in offsets]
    return [
        _row(bursts, "amplitude_mismatch_percent", "I/Q amplitudes", "2.3.3", None, 15, "%", places=1, missing=_NO_IQ),
        _row(bursts, "power_rise_ms", "Power rise", "2.4.1", None, 0.5, "ms", strict=True, missing=_NO_IQ),
        _row(bursts, "power_fall_ms", "Power fall", "2.4.1", None, 0.5, "ms", strict=True, missing=_NO_IQ),
        Check.within("Frequency offset", "2.3.1.1", errors, -1200, 1200, "Hz", places=1, missing=why),
        _row(bursts, "frequency_variation_ppb", "Frequency variation", "2.3.1.1", None, 7.4, "ppb", missing=_NO_IQ),
    ]
