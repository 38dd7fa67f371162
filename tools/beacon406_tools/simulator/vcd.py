"""A recording as a value change dump, which PulseView, sigrok-cli and GTKWave read."""

from heapq import merge
from itertools import cycle, repeat
from pathlib import Path

from vcd import VCDWriter

from .recording import Recording


def write_vcd(path: Path, recording: Recording, tone: bool = False) -> None:
    signals = [signal for signal in recording.signals() if tone or signal != "HOMER_TONE"]
    # sigrok makes a sample of every time step, so take the coarsest that shows these signals exactly.
    fine = "PHASE_PWM" in signals or "CHIP_I" in signals
    timescale, steps_per_us = ("100 ns", 10) if fine else ("1 us", 1) if tone else ("10 us", 0.1)
    with path.open("w", encoding="ascii") as file:
        writer = VCDWriter(file, timescale=timescale, date="", version="beacon406 simulator")
        wires = [writer.register_var("beacon406", name, "wire", 1, recording.idle_level(name)) for name in signals]
        streams = [zip(recording.edges(name), repeat(index)) for index, name in enumerate(signals)]
        # No pin shows the moment of activation, from which the first burst is timed.
        streams.append(zip(zip((ms * 1000 for ms in recording.active_ms), cycle((1, 0))), repeat(len(wires))))
        wires.append(writer.register_var("beacon406", "BEACON_ACTIVE", "wire", 1, 0))
        for (time_us, level), index in merge(*streams):
            writer.change(wires[index], round(time_us * steps_per_us), level)
        writer.close(round(recording.end_ms * 1000 * steps_per_us))
