"""The Pico's parts on stock MicroPython, worked from the REPL without the core."""

import random

import numpy as np
import pytest

from emulator.rig import LONG, SHORT, Rig, read_filtered_burst

pytestmark = pytest.mark.board

G_SWITCH, GNSS_POWER = 0x20, 0x01


@pytest.fixture(scope="module")
def booted(uf2):
    return Rig.without_core(uf2, profile="elt", pins={"phase_pos": 22, "phase_neg": 5, "tx_enable": 27})


@pytest.fixture
def rig(booted):
    booted.do("board.close(); board.inputs(); board.tx_enable(); pwm = tone = None; gc.collect()")
    for edges in booted.edges.values():
        edges.clear()
    return booted


def test_program_is_loaded_once_however_often_it_is_cut(rig):
    rig.do(f"for _ in range(10): board.transmit(bytearray({LONG!r})); board.cut()")  # PIO has room for two copies
    rig.do(f"board.transmit(bytearray({SHORT!r}))")
    rig.run(0.5)
    (burst,) = rig.bursts(10)
    assert burst.frame == SHORT
    assert burst.length_s == pytest.approx(0.44, abs=1e-6)
    assert rig.do("print(board.tx_enable())") == "False"
    assert rig.mcu.pio[0].stopped


@pytest.mark.parametrize(("trim", "frame", "peak_rad"), [(0, LONG, 1.1), (-5, SHORT, 1.045)], ids=["0", "-5"])
def test_pwm_through_the_rc_filter_meets_t001_with_the_cpu_frozen(rig, trim, frame, peak_rad):
    pwm = rig.trace(7 if trim else 6)  # either channel of a slice
    rig.do(
        f"settings['pins']['phase_pwm'] = {7 if trim else 6}\n"
        f"transmitter = dict(modulator='pwm', deviation_trim_percent={trim})\n"
        "pwm = board.make_modulator(dict(settings, transmitter=transmitter))\n"
        f"pwm.start(bytearray({LONG!r}))\ntime.sleep_ms(5)\npwm.cut()"
    )
    assert pwm[-1][1] == 0 and not rig.is_high("tx_enable")
    rig.do(f"pwm.start(bytearray({frame!r}))")
    rig.cpu_frozen = True
    rig.run(0.6)
    rig.cpu_frozen = False
    start_s, end_s = span = rig.spans("tx_enable")[1]
    assert end_s - start_s == pytest.approx(0.16 + len(frame) * 8 / 400, abs=1e-6)
    assert pwm[-1][1] == 0 and pwm[-1][0] < end_s + 20e-6
    assert rig.do("print(pwm.is_on())") == "False"

    burst = read_filtered_burst(span, pwm)
    assert burst.frame == frame
    assert burst.peaks_rad == pytest.approx((-peak_rad, peak_rad), abs=0.005)
    assert burst.carrier_rad < 0.02 and burst.ripple_rad < 0.02
    assert burst.edges_us.min() > 50 and burst.edges_us.max() < 150
    assert burst.symmetry < 0.01
    # Each period's rise, and so each change of duty, keeps its place against TX_ENABLE.
    rises = np.array([time_s for time_s, level in pwm if level and start_s < time_s < end_s])
    assert abs(rises - rises[0] - 10e-6 * np.arange(len(rises))).max() < 1e-6


@pytest.mark.parametrize(
    ("low_hz", "high_hz", "sweep_ms", "percent", "direction"),
    [(385, 1333, 400, 33, "down"), (300, 1600, 250, 55, "up")],
)
def test_tone_sweeps_at_a_steady_duty_with_the_cpu_frozen(rig, low_hz, high_hz, sweep_ms, percent, direction):
    homer = dict(low_hz=low_hz, high_hz=high_hz, sweep_ms=sweep_ms, duty_percent=percent, direction=direction)
    rig.do(f"tone = board.make_tone(16, {homer})\ntone.start()\ntime.sleep_ms(7)\ntone.stop()")
    assert not rig.is_high("homer_tone")
    rig.edges["homer_tone"].clear()
    rig.do("tone.start()")
    rig.cpu_frozen = True
    rig.run(3.2 * sweep_ms / 1000)
    rig.cpu_frozen = False
    rig.do("tone.stop()")
    assert not rig.is_high("homer_tone") and rig.mcu.pio[1].stopped

    rises, falls = np.array(rig.spans("homer_tone")).T
    hz = 1 / np.diff(rises)
    assert (falls - rises)[:-1] * hz * 100 == pytest.approx(percent, abs=0.01)
    assert (hz.min(), hz.max()) == pytest.approx((low_hz, high_hz), rel=0.02)
    steps = np.diff(hz) * (1 if direction == "up" else -1)
    assert np.diff(rises[1:-1][steps < -5]) == pytest.approx([sweep_ms / 1000] * 2, rel=0.015)


READ_ALL = """
got, end = [], time.ticks_add(time.ticks_ms(), 1500)
while (left := time.ticks_diff(end, time.ticks_ms())) > 0:
    board.sleep(left, True)
    if data := board.read(0):
        got.append(data)
        last = time.ticks_ms()
"""


@pytest.mark.parametrize(("baud", "size", "batches"), [(115_200, 5000, 5), (19_200, 1500, 2), (9600, 760, 1)])
def test_receiver_bytes_come_whole_and_soon_in_few_batches(rig, baud, size, batches):
    data = random.Random(baud).randbytes(size)
    rig.do(f"settings['gnss']['baud'] = {baud}; board = Board(settings); board.set_outputs({GNSS_POWER})")
    offset_s = int(rig.do("print(time.ticks_ms())")) / 1000 - rig.now_s
    rig.begin(READ_ALL)
    rig.run(0.05)
    rig.receive(data, baud=baud)
    end_s = rig.now_s + offset_s
    assert rig.finish() == ""
    last_ms, count, received = rig.do("print(last, len(got), b''.join(got).hex())").split()
    assert bytes.fromhex(received) == data
    assert int(count) <= batches
    assert int(last_ms) / 1000 - end_s < 0.3


def test_unpowered_receiver_is_not_driven_and_leaves_no_stale_bytes(rig):
    rig.do(f"board.set_outputs({GNSS_POWER})")
    rig.receive(b"stale")
    rig.do("board.set_outputs(0)")
    assert not rig.mcu.gpio[0].output_enable and rig.mcu.gpio[0].function_select == 5  # SIO
    assert rig.do(f"board.set_outputs({GNSS_POWER}); board.sleep(200, True); print(board.read(0))") == "None"


@pytest.mark.parametrize("streaming", [False, True])
def test_sleep_is_bounded_and_an_input_ends_it(rig, streaming):
    timed = "t = time.ticks_ms(); board.sleep(%d, True); print(time.ticks_diff(time.ticks_ms(), t))"
    rig.do(f"board.set_outputs({GNSS_POWER})")
    assert 1200 <= int(rig.do(timed % 1200)) <= 1203
    rig.begin(timed % 2000)
    rig.receive(b"x" * 192) if streaming else rig.run(0.2)
    rig.drive(rig.pin["on"], False)
    rig.receive(b"x" * 96) if streaming else rig.run(0.1)
    assert 190 < int(rig.finish()) < 250
    assert rig.do("print(board.inputs())") == "1"
    rig.drive(rig.pin["on"], True)


@pytest.mark.parametrize(("pulse_s", "kept"), [(0.02, True), (0.002, False)])
def test_g_switch_pulse_outlasts_a_busy_loop_but_a_glitch_does_not(rig, pulse_s, kept):
    rig.press(rig.pin["g_switch"], pulse_s)
    rig.run(0.3)
    seen = rig.do("for _ in range(5): print(board.inputs()); time.sleep_ms(11)").split()
    assert seen[:2] == [str(G_SWITCH if kept else 0)] * 2
    assert seen[-1] == "0"


def test_store_keeps_two_copies_apart(rig):
    assert rig.do("print(board.read_store(0), board.read_store(1))") == "None None"
    rig.do("board.write_store(0, b'first'); board.write_store(1, b'other'); board.write_store(0, b'new')")
    assert rig.do("print(board.read_store(0), board.read_store(1))") == "b'new' b'other'"
    assert (rig.files()["counters0.bin"], rig.files()["counters1.bin"]) == (b"new", b"other")


def test_six_words_are_kept_apart_with_no_heap_and_not_where_the_rom_looks(rig):
    rig.do(
        "import micropython\ndef keep():\n for i in range(6): board.retain(i, 0x3FFFFFFF - i)\n"
        "micropython.heap_lock(); keep(); micropython.heap_unlock()"
    )
    assert rig.do("print([0x3FFFFFFF - board.retained(i) for i in range(6)])") == "[0, 1, 2, 3, 4, 5]"
    assert [index for index, word in enumerate(rig.mcu.watchdog.scratch_data) if word >> 8 != 0x3FFFFF] == [0, 4]


def test_baud_rate_changes_at_once_and_drops_what_came_at_the_old_one(rig):
    rig.do(f"board.set_outputs({GNSS_POWER})")
    rig.receive(b"noise")
    at_9600 = rig.mcu.uart[0].baud_rate  # the emulator has the UART's clock wrong, so only a ratio is true
    rig.do("board.set_baud(38_400)")
    assert rig.mcu.uart[0].baud_rate == pytest.approx(4 * at_9600, rel=0.01)
    rig.begin("board.sleep(500, True); print(board.read(0))")
    rig.receive(b"x" * 100, baud=38_400)
    assert rig.finish() == repr(b"x" * 100)
    rig.do("board.set_baud(9600)")


def test_transmitter_pin_that_the_board_lacks_is_refused_by_name(rig):
    printed = rig.exec("Board(dict(settings, pins=dict(settings['pins'], phase_neg=33)))")
    assert printed.endswith("ValueError: pins.phase_neg is 33: invalid pin")


def test_console_is_small_and_looks_for_work_with_no_heap(rig):
    heap = rig.do(
        "import micropython, sys, beacon406_boards.generic\n"
        "for name in 'shared.console', 'machine_api.stdio': del sys.modules['beacon406_boards.' + name]\n"
        "gc.collect(); before = gc.mem_alloc()\n"
        "from beacon406_boards.shared.console import Console\nfrom beacon406_boards.machine_api.stdio import Stdio\n"
        "console = Console(Stdio()); console.pending(); gc.collect(); after = gc.mem_alloc()\n"
        "micropython.heap_lock(); console.pending(); micropython.heap_unlock()\n"
        "print(after - before)"
    )
    assert int(heap) < 3000


def test_released_import_paths_still_work(rig):
    printed = rig.do(
        "from beacon406_boards.generic import board as generic, console, duty, start\n"
        "class Mine(generic.Board):\n def make_modulator(self, settings): print('mine')\n"
        "Mine(dict(settings, pins={}))\nprint(duty.levels(1000, 0), console.Console().pending(), callable(start.run))"
    )
    assert printed.split() == ["mine", "(100,", "500,", "900)", "False", "True"]


def test_battery_is_three_times_the_adc_pin(rig):
    assert rig.do("print(board.battery_mv())") == "None"
    rig.mcu.adc.channel_values[3] = round(4096 * 1.0 / 3.3)
    assert int(rig.do("print(board.battery_mv())")) == pytest.approx(3000, abs=5)
