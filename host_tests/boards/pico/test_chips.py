"""The second generation's chips on stock MicroPython, from the pins (T.018 2.2.2, 2.2.3, 2.3.1.2, 2.3.3)."""

import pytest

from beacon406.sgb.decoder import decode_hex
from emulator.rig import Rig
from host_tests.boards.chip_pins import chips_sent, message_sent, timing
from host_tests.firmware.sgb import reference
from host_tests.reference_data import ROOT

pytestmark = pytest.mark.board

MESSAGE = reference.EXAMPLE["hex"]
SELF_TEST = "B" + "F" * 60 + "00"
LENGTH_S = 38_400.5 / 38_400


@pytest.fixture(scope="module")
def booted(uf2):
    rig = Rig.without_core(uf2, profile="sgb-plb", pins={"tx_enable": 4, "chip_i": 6, "chip_q": 2})
    rig.edges |= {name: rig.trace(rig.pin[name]) for name in ("chip_i", "chip_q")}
    return rig


@pytest.fixture
def rig(booted):
    """One boot serves every test, as it costs more than they do."""
    for edges in booted.edges.values():
        edges.clear()
    return booted


def transmit(rig, message, call="board.transmit"):
    rig.do(f"{call}(bytearray(bytes.fromhex('0{message}')))")


def frozen(rig, seconds):
    rig.cpu_frozen = True
    rig.run(seconds)
    rig.cpu_frozen = False


def test_every_chip_is_played_on_any_pins_with_the_cpu_frozen_even_after_a_cut(rig):
    i, q = rig.edges["chip_i"], rig.edges["chip_q"]
    transmit(rig, MESSAGE)
    rig.do("board.cut()")
    assert not any(map(rig.is_high, ("tx_enable", "chip_i", "chip_q")))

    transmit(rig, SELF_TEST)
    frozen(rig, 1.1)
    start_s, end_s = span = rig.spans("tx_enable")[1]
    assert message_sent(span, i, q) == SELF_TEST
    assert end_s - start_s == pytest.approx(LENGTH_S, abs=2e-6)
    rate_ppm, edge_s = timing(span, i, q)
    assert abs(rate_ppm) < 1 and edge_s < 100e-9  # T.018 allows 15.6 ppm, and 260 ns between I and Q
    assert (i[-1][1], q[-1][1]) == (0, 0) and max(i[-1][0], q[-1][0]) <= end_s
    assert rig.do("print(board.tx_enable())") == "False"


def test_trim_slows_the_chips_of_a_fast_crystal(rig):
    i, q = rig.edges["chip_i"], rig.edges["chip_q"]
    rig.do("trimmed = board.make_modulator(dict(settings, transmitter={'crystal_trim_ppm': 30}))")
    transmit(rig, MESSAGE, "trimmed.start")
    frozen(rig, 0.05)
    rig.do("trimmed.cut()")
    start_s = rig.edges["tx_enable"][0][0]
    early = start_s, start_s + 0.05
    assert timing(early, i, q)[0] == pytest.approx(-30, abs=4)  # the emulator's crystal is true
    assert chips_sent(early, i, q, count=1900) == [chips[:1900] for chips in reference.chips(MESSAGE)]


def test_an_activated_beacon_sends_its_message_and_a_hung_one_ends_its_burst(rig):
    i, q = rig.edges["chip_i"], rig.edges["chip_q"]
    rig.begin((ROOT / "boards" / "pico" / "main.py").read_text("utf-8"))
    rig.run(1.5)
    rig.press(rig.pin["on"], 2.05)
    rig.run_until(lambda: len(rig.edges["tx_enable"]) == 3, 11, wall_s=600, step_s=0.01)
    rig.cpu_frozen = True
    rig.run_until(lambda: not rig.is_high("tx_enable"), 1.1, wall_s=600, step_s=0.01)
    spans = rig.spans("tx_enable")
    assert 4.8 <= spans[1][0] - spans[0][0] <= 5
    for start_s, end_s in spans:
        reading = decode_hex(message_sent((start_s, end_s), i, q))
        assert (reading.bch, reading.hex_id, reading.self_test) == ("ok", rig.config.hex_id, False)
        assert end_s - start_s == pytest.approx(LENGTH_S, abs=2e-6)
