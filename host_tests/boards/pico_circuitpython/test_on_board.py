"""The CircuitPython board on the stock image. A boot is slow, so each test takes one board through a whole story."""

import json
from itertools import pairwise

import pytest

from beacon406.message.decoder import decode
from beacon406_tools import config
from beacon406_tools.measure.logic import find_bursts
from emulator import fat
from emulator.bridge import Bridge
from emulator.pico import Pico
from host_tests.beacons import sentence

pytestmark = pytest.mark.board

DRIVE = slice(0x100000, 0x200000)
ON, TEST, G_SWITCH, HOMER_TONE, HOMER_ENABLE = 10, 11, 15, 16, 17
GGA = b"$GPGGA,120000.00,4807.000,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*6C\r\n"


@pytest.fixture
def flash(cli, tmp_path):
    """Run `beacon406 flash` into a folder, and make that the board's drive."""

    def run(pico, text):
        drive, path = tmp_path / "CIRCUITPY", tmp_path / "beacon.toml"
        drive.mkdir(exist_ok=True)
        path.write_text(text)
        assert cli("flash", "--board", "pico_circuitpython", "--config", path, "--drive", drive).status == 0
        files = {file.relative_to(drive).as_posix(): file.read_bytes() for file in drive.rglob("*") if file.is_file()}
        pico.mcu.flash[DRIVE] = fat.image(files, DRIVE.stop - DRIVE.start)
        return config.load(path).hex_id

    return run


@pytest.fixture
def pico(circuitpython_uf2):
    pico = Pico(circuitpython_uf2, circuitpython=True)
    for switch in range(10, 16):
        pico.drive(switch, True)
    return pico


def boot(pico):
    pico.hurry_to_usb()
    pico.boot()


def wait(pico, done, seconds):
    pico.run_until(done, seconds, wall_s=900, step_s=0.02)


def test_buttons_give_correct_bursts_and_a_hung_board_resumes(pico, flash):
    hex_id = flash(pico, '[gnss]\ncommands = "mtk"\n')
    lines = {"TX_ENABLE": pico.trace(2), "PHASE_POS": pico.trace(3), "PHASE_NEG": pico.trace(4)}
    tone = pico.trace(HOMER_TONE)
    boot(pico)
    assert b"While this file is here" in bytes(pico.mcu.flash[DRIVE])

    pico.press(TEST, 2.5)
    wait(pico, lambda: tone, 10)
    pico.run(1)
    (burst,) = find_bursts(lines)
    assert burst.hex.startswith("FFFED0") and decode(burst.frame).hex_id == hex_id and burst.sense_ok
    assert (burst.preamble_ms, burst.duration_ms, burst.bit_rate) == pytest.approx((160, 520, 400), abs=1e-3)
    assert burst.symmetry < 1e-4
    cycles = [
        (fall - rise, again - rise)
        for ((rise, _), (fall, _)), ((again, _), _) in pairwise(zip(tone[::2], tone[1::2], strict=True))
    ]
    assert all(0.345 < high / period < 0.355 for high, period in cycles)
    assert min(1 / period for _, period in cycles) == pytest.approx(385, abs=10)
    assert max(1 / period for _, period in cycles) == pytest.approx(1333, abs=2)
    assert tone[0][0] > lines["TX_ENABLE"][-1][0] and tone[-1][1] == 0

    pico.doze(5)
    activated_s = pico.now_s + 2
    pico.press(ON, 2.5)
    pico.run(0.5)
    assert pico.uart_sent[0] == b"$PMTK103*30\r\n"
    pico.receive(sentence("PMTK010,001"))  # it has restarted
    for _ in range(3):
        pico.receive(GGA)
        pico.run(1)
    bridge = Bridge(pico)
    status = json.loads(bridge.beacon406("status", "--json").stdout)
    bridge.close()
    assert (status["hex_id"], status["mode"], status["self_tests"], status["faults"]) == (hex_id, "active", 1, 0)

    pico.console.clear()
    pico.type(b"status\r" * 8)  # more of an answer than USB's buffers hold
    pico.stall_usb_host()
    pico.doze(6)
    pico.stall_usb_host(asleep=True)
    pico.doze(activated_s + 46 - pico.now_s)
    wait(pico, lambda: len(lines["TX_ENABLE"]) == 3, 8)
    assert 47.5 <= lines["TX_ENABLE"][2][0] - activated_s <= 52.6 and not pico.resets
    pico.resume_usb_host()
    assert pico.ask("status")["faults"] == 0
    assert len(lines["TX_ENABLE"]) == 3
    pico.cpu_frozen = True
    wait(pico, lambda: pico.resets, 1)
    burst = find_bursts(lines)[1]
    position = decode(burst.frame).position
    assert burst.hex.startswith("FFFE2F") and burst.duration_ms == pytest.approx(520, abs=1e-3)
    assert (position.latitude_mas, position.longitude_mas) == ((48 * 60 + 7) * 60_000, (11 * 60 + 31) * 60_000)
    pico.console.clear()
    boot(pico)
    status = pico.ask("status")
    assert (status["mode"], status["self_tests"], status["store"]) == ("active", 1, "ok")


def test_crash_pulse_gives_a_pwm_burst(pico, flash):
    hex_id = flash(pico, 'profile = "elt-dt"\n[homer]\nenabled = false\n[transmitter]\nmodulator = "pwm"\n')
    lines = {"TX_ENABLE": pico.trace(2), "PHASE_PWM": pico.trace(6)}
    boot(pico)
    pico.press(G_SWITCH, 0.015)
    wait(pico, lambda: len(lines["TX_ENABLE"]) == 2, 10)
    pico.run(0.1)
    (burst,) = find_bursts(lines)
    assert burst.hex.startswith("FFFE2F") and decode(burst.frame).hex_id == hex_id and burst.sense_ok
    assert (burst.preamble_ms, burst.duration_ms, burst.bit_rate) == pytest.approx((160, 520, 400), abs=0.02)
    highs = {round((fall - rise) * 1e6, 1) for (rise, high), (fall, _) in pairwise(lines["PHASE_PWM"]) if high}
    assert highs == {1, 5, 9}  # microseconds of a 10 us period
    assert lines["PHASE_PWM"][-1][1] == 0 and lines["PHASE_PWM"][-1][0] < lines["TX_ENABLE"][-1][0] + 20e-6
