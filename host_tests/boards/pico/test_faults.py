"""Hangs, resets, floods and bad files on the emulated Pico."""

import random

import pytest

from beacon406.message.decoder import decode
from emulator.rig import Rig
from host_tests.beacons import sentence

pytestmark = pytest.mark.board


def test_hang_ends_in_a_reset_and_distress_resumes(uf2):
    rig = Rig(uf2, homer={"enabled": False})
    rig.boot()
    rig.press(rig.pin["on"], 2.2)
    rig.await_burst()
    rig.run(0.2)
    rig.cpu_frozen = True
    rig.run(2)
    assert len(rig.resets) == 1
    rig.await_burst(105)
    rig.run(0.6)
    frozen, resumed = rig.bursts()
    assert frozen.length_s == pytest.approx(0.52, abs=1e-6)
    assert resumed.frame == frozen.frame
    assert 47.5 <= resumed.start_s - frozen.start_s <= 2 * 52.5


def test_stuck_transmitter_is_cut_by_the_guard_or_else_by_the_watchdog(uf2):
    rig = Rig(uf2, profile="elt-dt")
    rig.boot()
    for wait_s in 0.01, 0.5, 0.95, 1.9:  # at rest
        rig.run(wait_s)
        rig.stick_transmitter()
        rig.run_until(lambda: not rig.is_high("tx_enable"), 1)
    rig.drive(rig.pin["on"], False)
    for hang in False, True:  # in a burst
        assert not rig.resets
        rig.await_burst(6)
        rig.stick_transmitter()
        rig.cpu_frozen = hang
        rig.run_until(lambda: not rig.is_high("tx_enable"), 1)
    assert len(rig.resets) == 1
    lengths = [fall_s - rise_s for rise_s, fall_s in rig.spans("tx_enable")]
    assert len(lengths) == 6 and max(lengths) < 1


def test_flood_moves_no_edge_and_hides_neither_a_crash_nor_the_other_port(uf2):
    rig = Rig(uf2, profile="elt-dt", gnss={"baud": 38_400})
    noise = random.Random(7)

    def flood(seconds):
        rig.receive(noise.randbytes(round(seconds * 3840)), baud=38_400)

    rig.run(1.5)
    flood(0.2)
    rig.drive(rig.pin["g_switch"], False)
    flood(0.02)
    rig.drive(rig.pin["g_switch"], True)
    crashed_s = rig.now_s
    while len(rig.edges["tx_enable"]) < 2:
        assert rig.now_s < crashed_s + 5.6
        flood(0.05)
    rig.run(3)
    for byte in sentence("GPGGA,120000.00,3330.00000,S,07030.00000,W,1,08,1.0,10.0,M,,M,,"):
        rig.mcu.uart[1].feed_byte(byte)
        flood(8 / 3840)
    while len(rig.edges["tx_enable"]) < 4:
        assert rig.now_s < crashed_s + 11
        flood(0.05)
    first, second = rig.bursts()
    assert 4.8 <= second.start_s - first.start_s <= 5
    assert max(first.edge_error_s, second.edge_error_s) < 1e-6
    assert decode(first.frame).bch1 == "ok"
    position = decode(second.frame).position
    assert (position.latitude_mas, position.longitude_mas) == (-33.5 * 3_600_000, -70.5 * 3_600_000)
    assert not rig.resets


def test_damaged_configuration_shows_not_programmed_and_never_transmits(uf2):
    def damage(files):
        files["beacon406.json"] = files["beacon406.json"][:-200]

    rig = Rig(uf2, edit=damage)
    rig.boot()
    rig.press(rig.pin["on"], 3)
    rig.run(6)
    assert len([rise_s for rise_s, _ in rig.spans("status_led") if 4.9 < rise_s < 9.9]) == 7
    assert [name for name, edges in rig.edges.items() if edges] == ["status_led"]
    assert not rig.mcu.gpio[rig.pin["tx_enable"]].output_enable
    assert not rig.resets


def with_loop(body):
    """A loop that starts a burst and the homer, and then does `body`."""
    source = (
        "class Loop:\n def __init__(self, board, settings):\n  self.board = board\n def run(self):\n"
        "  board = self.board\n  board.feed_watchdog(4000)\n  board.transmit(bytearray(18))\n"
        f"  board.set_outputs(0x7F)\n  {body}\n"
    )
    return lambda files: files.update({"lib/beacon406/loop.py": source.encode()})


@pytest.mark.parametrize("error", ["MemoryError", "SystemExit"])
def test_uncaught_exception_idles_the_pins_and_resets(uf2, error):
    rig = Rig(uf2, edit=with_loop(f"raise {error}"))
    rig.run_until(lambda: rig.resets, 5, step_s=0.01)
    assert error.encode() in rig.console
    ((rise_s, fall_s),) = rig.spans("tx_enable")
    assert fall_s - rise_s < 0.05
    assert all(edges[-1][1] == 0 and edges[-1][0] < rise_s + 0.05 for edges in rig.edges.values() if edges)


@pytest.mark.parametrize("board", ["pico", "generic"])
def test_ctrl_c_in_a_burst_idles_the_pins_and_disarms_the_watchdog(uf2, board):
    rig = Rig(uf2, board, edit=with_loop("while True: board.sleep(2000, board.tx_enable())"))
    rig.await_burst(2)
    rig.run(0.2)
    for _ in range(2):
        rig.type(b"\x03")
    rig.run(0.05)
    stopped_s = rig.now_s
    rig.run(20)
    assert not rig.resets and rig.console.endswith(b">>> ")
    assert all(edges[-1][1] == 0 and edges[-1][0] < stopped_s for edges in rig.edges.values() if edges)
