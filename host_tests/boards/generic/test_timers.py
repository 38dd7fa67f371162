"""The timer-driven modulators and tone, on the emulated Pico."""

import numpy as np
import pytest

from emulator.rig import LONG, SHORT, Rig, level_at, read_filtered_burst

pytestmark = pytest.mark.board


@pytest.fixture(scope="module")
def rig(uf2):
    return Rig.without_core(uf2, "generic")


def test_burst_needs_no_heap_and_does_not_drift(rig):
    rig.do(
        f"import micropython\nboard.transmit(bytearray({LONG!r}))\n"
        "micropython.heap_lock()\ntime.sleep_ms(600)\nmicropython.heap_unlock()"
    )
    (burst,) = rig.bursts(-1)
    assert burst.frame == LONG
    assert burst.length_s == pytest.approx(0.52, abs=100e-6)
    assert burst.edge_error_s < 100e-6
    assert not any(level_at(rig.edges["phase_neg"], rise_s) for rise_s, _ in rig.spans("phase_pos"))
    assert rig.do("print(board.tx_enable())") == "False"


def test_lost_ticks_do_not_stretch_the_burst(rig):
    rig.do(f"board.transmit(bytearray({SHORT!r}))")
    rig.run(0.05)
    rig.cpu_frozen = True
    rig.run(0.05)
    rig.cpu_frozen = False
    rig.run(0.5)
    (burst,) = rig.bursts(-1)
    assert burst.frame == SHORT
    assert burst.length_s == pytest.approx(0.44, abs=100e-6)


def test_pwm_through_the_rc_filter_meets_t001_and_idles_low(rig):
    pwm = rig.trace(6)
    rig.do(
        "settings['pins']['phase_pwm'] = 6\nsettings['transmitter']['modulator'] = 'pwm'\n"
        f"pwm = board.make_modulator(settings)\npwm.start(bytearray({SHORT!r}))\n"
        "import micropython\nmicropython.heap_lock()\ntime.sleep_ms(450)\nmicropython.heap_unlock()\npwm.is_on()"
    )
    burst = read_filtered_burst(rig.spans("tx_enable")[-1], pwm)
    assert burst.frame == SHORT
    assert burst.peaks_rad == pytest.approx((-1.1, 1.1), abs=0.005)
    assert burst.edges_us.min() > 50 and burst.edges_us.max() < 150
    assert burst.symmetry < 0.01
    assert pwm[-1][1] == 0 and rig.mcu.gpio[6].function_select == 5  # SIO


def test_tone_sweeps_and_stops_low(rig):
    rig.do("board.set_outputs(2); time.sleep_ms(850); board.set_outputs(0)")
    rises, falls = np.array(rig.spans("homer_tone")).T
    hz = 1 / np.diff(rises)
    assert np.percentile(hz, (1, 99)) == pytest.approx((385, 1333), rel=0.1)
    assert np.percentile((falls - rises)[:-1] * hz, (5, 95)) == pytest.approx(0.35, abs=0.01)
    assert not rig.is_high("homer_tone")


def test_jitter_in_a_running_beacon_with_the_receiver_streaming(uf2):
    rig = Rig(uf2, "generic", profile="elt-dt")
    rig.boot()
    rig.drive(rig.pin["on"], False)
    chatter = b"$GPGSV,3,1,12,01,05,060,18,02,17,259,43,04,56,287,28,09,08,277,28*77\r\n"
    rig.await_burst(5)
    rig.type(b"status\r")
    rig.receive(chatter * 4)
    rig.press(rig.pin["test"], 0.06)
    rig.receive(chatter * 4)
    (burst,) = rig.bursts()
    assert burst.frame.startswith(b"\xff\xfe\x2f")
    assert (burst.length_s, burst.preamble_s) == pytest.approx((0.52, 0.16), abs=200e-6)
    assert burst.edge_error_s < 200e-6
