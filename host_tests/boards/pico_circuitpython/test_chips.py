"""The second generation's chips on stock CircuitPython, from the pins. A boot is slow, so this is one story."""

import pytest

from beacon406.sgb.decoder import decode_hex
from beacon406_tools import config
from beacon406_tools.build import board_files
from emulator import fat
from emulator.pico import Pico
from emulator.rig import spans
from host_tests.boards.chip_pins import message_sent, timing

pytestmark = pytest.mark.board

DRIVE = slice(0x100000, 0x200000)
ON = 10
PIO_CTRL = (0x50200000, 0x50300000)


def test_after_a_stalled_burst_every_chip_is_played_at_the_trimmed_rate_with_the_cpu_frozen(circuitpython_uf2):
    chosen = config.resolve({"profile": "sgb-plb", "transmitter": {"crystal_trim_ppm": -30}})
    pico = Pico(circuitpython_uf2, circuitpython=True)
    pico.mcu.flash[DRIVE] = fat.image(board_files("pico_circuitpython", chosen), DRIVE.stop - DRIVE.start)
    for switch in range(10, 16):
        pico.drive(switch, True)
    tx_enable, i, q = pico.trace(2), pico.trace(3), pico.trace(4)
    pico.hurry_to_usb()
    pico.run_until(lambda: pico.mcu.watchdog.timer.enable, wall_s=900, step_s=0.05)
    pico.run(0.2)

    pico.press(ON, 2.05)
    pico.run_until(lambda: tx_enable, 6, wall_s=900, step_s=0.01)
    for control in PIO_CTRL:  # the first burst stalls with its queue full, and is cut
        pico.mcu.write_uint32(control, 0)
    pico.run_until(lambda: len(tx_enable) == 3, 6, wall_s=900, step_s=0.01)
    pico.cpu_frozen = True
    pico.run_until(lambda: len(tx_enable) == 4, 1.1, wall_s=900, step_s=0.01)
    stalled, span = spans(tx_enable)
    assert 1.001 < stalled[1] - stalled[0] < 2 and 4.8 <= span[0] - stalled[0] <= 5 and not pico.resets

    reading = decode_hex(message_sent(span, i, q, 30))
    assert (reading.bch, reading.hex_id, reading.self_test) == ("ok", chosen.hex_id, False)
    rate_ppm, edge_s = timing(span, i, q, 30)
    assert rate_ppm == pytest.approx(30, abs=4) and edge_s < 100e-9  # the emulator's crystal is true
    assert span[1] - span[0] == pytest.approx(38_400.5 / 38_400 * (1 - 30e-6), abs=4e-6)
    assert (i[-1][1], q[-1][1]) == (0, 0)
