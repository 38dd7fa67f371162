"""Second-generation bursts as `measure` lists them. Only this, which judges nothing, uses the firmware's decoder."""

from collections.abc import Sequence

from beacon406.sgb.decoder import decode

from ..measure.burst import Burst
from .burst import ChipBurst


def decoded(burst: Burst) -> dict:
    if not burst.frame:
        return dict.fromkeys(("hex_id", "bch", "corrected_frame"))
    reading = decode(burst.frame)
    corrected = reading.frame if reading.corrected else None
    return {"hex_id": reading.hex_id, "bch": reading.bch, "corrected_frame": corrected}


def print_chip_bursts(bursts: Sequence[ChipBurst], most: int) -> None:
    """A frame takes a line of its own, so that it is whole on a terminal of 80 columns."""
    print(f"{'Start, s':>10}  {'Length, ms':>10}  {'Chip/s':>9}  {'I/Q offset':>10}  PRN")
    for burst in bursts[:most]:
        figures = ((burst.duration_ms, 2), (burst.chip_rate, 2), (burst.iq_offset_chips, 4))
        length, rate, offset = ("-" if value is None else f"{value:z.{places}f}" for value, places in figures)
        code = "self-test" if burst.self_test else "normal" if burst.frame else "-"
        print(f"{burst.start_s:z10.3f}  {length:>10}  {rate:>9}  {offset:>10}  {code}")
        print(f"{'':10}  {burst.hex or burst.fault}")
        if corrected := decoded(burst)["corrected_frame"]:
            print(f"{'corrected':>10}  {corrected}")
    if len(bursts) > most:
        print(f"{'':10}  and {len(bursts) - most:,} more, all judged; --json lists them")
    print()
