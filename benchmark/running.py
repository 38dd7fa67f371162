"""The built firmware at work on the emulated Pico: its heap, its time awake and its edges."""

import os
from collections.abc import Iterator
from pathlib import Path

from emulator.rig import Rig

from .figure import Figure, NotMeasured
from .log import epochs

# Stops at the loop's door and tells how much more of the heap is in use than under an empty main.py.
_WEIGHING_MAIN = b"""
import gc
gc.collect()
empty = gc.mem_alloc()
from beacon406.loop import Loop
def weigh(loop):
    for _ in range(3):
        loop.turn()
    gc.collect()
    print("heap", gc.mem_alloc() - empty, "in use")
    raise KeyboardInterrupt
Loop.run = weigh
"""
_COLD_START_DONE = b"\xb5\x62\x05\x01\x02\x00\x06\x04\x12\x3b"  # UBX-ACK-ACK, which a log cannot give
_FLOODED_BURSTS = """
import gc
board.set_outputs(1)
board.transmit(bytearray(b"\\xff\\xfe\\x2f" + b"\\x5a" * 15))
while board.tx_enable():
    board.read(0)
    gc.collect()
"""


def heap_kb(uf2: Path, frozen: bool = False, **document: object) -> float:
    """After boot, for a configuration such as `profile="elt"`. A frozen image gets none of the modules as files."""

    def edit(files: dict[str, bytes]) -> None:
        files["main.py"] = _WEIGHING_MAIN + files["main.py"]
        for path in [path for path in files if frozen and path.startswith("lib/")]:
            del files[path]

    rig = Rig(uf2, edit=edit, **document)
    rig.run_until(lambda: b"in use" in rig.console)
    return int(rig.console.partition(b"heap ")[2].split()[0]) / 1000


def heap(uf2: Path) -> Iterator[Figure]:
    yield Figure("Heap after boot", heap_kb(uf2), "kB", "≤", 60, "plb, precompiled")


def frozen(_: Path) -> Iterator[Figure | NotMeasured]:
    work, image = "Heap after boot, frozen", Path(os.environ.get("FROZEN_UF2", ""))
    if image.is_file():
        yield Figure(work, heap_kb(image, frozen=True), "kB", "<", 20, f"plb, in {image.name}")
    else:
        yield NotMeasured(work, "FROZEN_UF2 names no Pico image made with manifest.py")


def awake(uf2: Path) -> Iterator[Figure]:
    rig = Rig(uf2)
    rig.boot()
    rig.press(rig.pin["on"], 2.2)
    rig.run(1.3)
    rig.receive(_COLD_START_DONE)
    rig.run(0.3)

    def share(from_s: float, awake_s: float) -> float:
        return 100 * (rig.awake_s - awake_s) / (rig.now_s - from_s)

    mark = rig.now_s, rig.awake_s
    for epoch in epochs()[:9]:
        due_s = rig.now_s + 1
        rig.receive(epoch)
        rig.run(due_s - rig.now_s)
    assert rig.is_high("gnss_power")
    yield Figure("CPU awake, receiver streaming", share(*mark), "%", "≤", 0.75, "9 epochs at 9600 baud")
    rig.run_until(lambda: not rig.is_high("gnss_power"), step_s=0.1)
    rig.await_burst()
    rig.run(5)
    mark = rig.now_s, rig.awake_s
    rig.run(50)
    assert len(rig.bursts()) == 2
    yield Figure("CPU awake, receiver off", share(*mark), "%", "<", 0.3, "50 s with one burst")


def edges(uf2: Path) -> Iterator[Figure]:
    for modulator in ("gpio", "pwm"):
        rig = Rig.without_core(uf2, transmitter={"modulator": modulator}, gnss={"baud": 115_200})
        rig.begin(_FLOODED_BURSTS)
        while not rig.spans("tx_enable"):
            rig.receive(b"$GNGGA,99" * 10, baud=115_200)
        error_s = rig.bursts()[0].edge_error_s if modulator == "gpio" else _pwm_error_s(rig)
        yield Figure(f"Edge error, {modulator}", error_s * 1e6, "µs", "<", 1, "UART flooded, collector running")


def _pwm_error_s(rig: Rig) -> float:
    """How far the changes of duty, and the burst's end, stray from an even 400 bit/s."""
    ((start_s, end_s),) = rig.spans("tx_enable")
    pulses = [(rise, fall - rise) for rise, fall in rig.spans("phase_pwm") if start_s + 0.1 < rise < end_s - 0.001]
    changes = [now[0] for before, now in zip(pulses, pulses[1:], strict=False) if abs(now[1] - before[1]) > 1e-6]  # noqa: RUF007
    assert len(changes) > 144
    offsets = [time_s - changes[0] for time_s in changes] + [end_s - start_s]
    return max(abs(offset - round(offset / 0.00125) * 0.00125) for offset in offsets)
