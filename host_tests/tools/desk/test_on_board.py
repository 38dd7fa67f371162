"""The real `beacon406` and `mpremote` commands against the emulated Pico, over a loopback socket."""

import json
import re
from pathlib import Path

import pytest

from beacon406.message.decoder import decode_hex
from beacon406_tools import config
from beacon406_tools.build import board_files
from beacon406_tools.desk.package import contents
from emulator import images
from emulator.bridge import Bridge
from emulator.pico import Pico
from host_tests.boards.stock import stock_uf2
from host_tests.tools.desk.receiver_talk import FIX

pytestmark = pytest.mark.board

CHECKOUT = Path(__file__).parents[3]
TX_ENABLE, PHASE_POS, PHASE_NEG, PHASE_PWM = 2, 3, 4, 6
GNSS_POWER = 7
QUIET = "[homer]\nenabled = false\n"  # the tone costs the emulator more than all else


@pytest.fixture
def bridge_to():
    bridges = []

    def connect(files=None, image=images.MICROPYTHON):
        pico = Pico(stock_uf2(image), files, circuitpython=image != images.MICROPYTHON)
        for switch in range(10, 16):
            pico.drive(switch, True)
        pico.mcu.adc.channel_values[3] = round(4096 * 1.1 / 3.3)
        if image != images.MICROPYTHON:
            pico.hurry_to_usb()
        pico.run_until(lambda: pico.usb_up)
        bridges.append(Bridge(pico))
        return bridges[-1]

    yield connect
    for bridge in bridges:
        bridge.close()


@pytest.fixture
def configured(tmp_path):
    def write(text, profile="plb"):
        path = tmp_path / f"{profile}.toml"
        path.write_text(f'profile = "{profile}"\n{text}')
        return path, board_files("pico", config.load(path))

    return write


def records(result):
    assert result.returncode == 0, result.stdout + result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]


def wire(pico, output, into):
    """A jumper. The emulator needs one even from a pad to itself."""
    pico.drive(into, False)
    pico.mcu.gpio[output].add_listener(lambda state, _: pico.drive(into, state == 1))


@pytest.mark.parametrize(
    ("image", "runtime", "uart_hz"),
    [(images.MICROPYTHON, "MicroPython", 48e6), (images.CIRCUITPYTHON_10, "CircuitPython", 125e6)],
    ids=["micropython", "circuitpython"],
)
def test_doctor_finds_the_receivers_rate_and_the_battery_on_a_new_board(bridge_to, image, runtime, uart_hz):
    bridge = bridge_to(image=image)
    pico, bridge.speed = bridge.pico, 10
    transmitter = [pico.trace(pin) for pin in (TX_ENABLE, PHASE_POS, PHASE_NEG, PHASE_PWM)]
    uart, due_s = pico.mcu.uart[0], 0

    def talk():
        nonlocal due_s
        if pico.now_s > due_s and pico.mcu.gpio[GNSS_POWER].value == 1 and uart.enabled:
            due_s = pico.now_s + 1
            pico.receive(
                FIX if uart_hz / 16 / uart.baud_divider == pytest.approx(38_400, rel=0.02) else b"\xf8\x80" * 9,
                baud=38_400,
            )

    result = bridge.beacon406("doctor", "--json", kill_when=talk)
    report = json.loads(result.stdout)
    assert (result.returncode, report["chip"], report["runtime"]) == (1, "RP2040", runtime)
    assert report["receiver"].items() >= {"baud": 38_400, "satellites": 5, "in_view": 7, "fix": True}.items()
    assert report["battery_mv"] == pytest.approx(3300, abs=10)
    assert not any(transmitter) and not pico.resets and (runtime == "CircuitPython" or not pico.files())


def test_first_flash_keeps_the_users_program_and_reads_the_id_back(bridge_to):
    wanted = board_files("pico", config.load_profile("plb"))
    # Copying is slow to emulate, so most of the core is there already. A folder, and a file of two chunks, are not.
    there = {path: wanted[path] for path in wanted if re.match("lib/(?!beacon406_boards/shared|.*/nmea)", path)}
    assert len(wanted["lib/beacon406/gnss/nmea.mpy"]) > 4096
    bridge = bridge_to(there | {"main.py": b"while True: pass\n", "lib/beacon406/loop.py": b"raise SystemExit\n"})
    (flashed,) = records(bridge.beacon406("flash", "--board", "pico", "--json"))
    assert bridge.pico.files() == wanted | {"main.py.bak": b"while True: pass\n"}
    assert (flashed["hex_id"], flashed["mode"]) == (config.load_profile("plb").hex_id, "ready")
    status = bridge.beacon406("status")
    assert flashed["hex_id"] in status.stdout and "ready" in status.stdout


def test_desk_session_ends_with_a_reflash_over_the_active_beacon(bridge_to, configured):
    _, files = configured(QUIET)
    bridge = bridge_to(files)
    pico, tx_enable = bridge.pico, bridge.pico.trace(TX_ENABLE)
    bridge.speed = 4

    records(bridge.beacon406("position", "-31.77,18.3", "--json"))
    records(bridge.beacon406("press", "gnss-test", "--json"))
    pico.run_until(lambda: len(tx_enable) == 2)
    pico.run(10)
    assert records(bridge.beacon406("press", "on", "--json"))[-1]["detail"] == "active"
    burst = records(bridge.beacon406("monitor", "--bursts", 1, "--json"))[-1]
    position = decode_hex(burst["frame"]).position
    assert (position.latitude_mas, position.longitude_mas) == (-31.77 * 3_600_000, 18.3 * 3_600_000)
    (report,) = records(bridge.beacon406("doctor", "--json"))
    assert (report["chip"], report["runtime"], report["mode"]) == ("RP2040", "MicroPython", "active")
    refused = bridge.beacon406("reset-counters", "--yes")
    assert refused.returncode == 2 and "press off first" in refused.stderr
    (status,) = records(bridge.beacon406("status", "--json"))
    assert (status["mode"], status["gnss_self_tests"], pico.resets) == ("active", 1, [])

    other, _ = configured(QUIET + '[identity]\nhex_id = "193BF6A031BFDFF"\n', "plb-rls")
    (flashed,) = records(bridge.beacon406("flash", "--config", other, "--json"))
    assert (flashed["hex_id"], flashed["mode"], flashed["gnss_self_tests"]) == ("193BF6A031BFDFF", "ready", 1)
    assert flashed["copied"] == 2  # main.py and the settings
    assert len(pico.resets) == 1  # the one that was asked for, and none by the watchdog
    edges = len(tx_enable)
    pico.run(60)
    assert len(tx_enable) == edges == 4
    assert records(bridge.beacon406("reset-counters", "--yes", "--json"))[0]["gnss_self_tests"] == 0


def test_interrupted_flash_leaves_a_silent_board_that_flashes_again(bridge_to, configured):
    path, files = configured(QUIET, "elt-dt")
    late = [name for name in files if name.endswith(("/loop.mpy", "/guard.mpy", "/start.mpy"))]
    bridge = bridge_to(files | {name: files[name] + b"\0" for name in late})  # loads as before, but must be replaced
    tx_enable = bridge.pico.trace(TX_ENABLE)
    records(bridge.beacon406("press", "on", "--json"))
    bridge.pico.run_until(lambda: len(tx_enable) == 1)

    def half_done():
        now = bridge.pico.files() if round(bridge.pico.now_s * 500) % 20 == 0 else {}
        return any(now.get(name) == files[name] for name in late)

    bridge.beacon406("flash", "--config", path, kill_when=half_done)
    assert tx_enable[-1][1] == 0
    left = bridge.pico.files()
    assert "main.py" not in left

    bridge = bridge_to(left)  # unplugged, and plugged in again
    tx_enable = bridge.pico.trace(TX_ENABLE)
    bridge.pico.run(20)
    status = bridge.beacon406("status")
    assert status.returncode == 2 and "beacon406 flash" in status.stderr
    assert records(bridge.beacon406("flash", "--config", path, "--json"))[0]["mode"] == "ready"
    assert not tx_enable


def test_full_flash_is_refused_with_nothing_changed(bridge_to):
    files = {"main.py": b"pass\n", "log.csv": bytes(1_330_000)}
    bridge = bridge_to(files)
    result = bridge.beacon406("flash")
    assert result.returncode == 2 and "too full" in result.stderr and "mpremote rm" in result.stderr
    assert bridge.pico.files() == files


def test_mip_installs_a_working_beacon_from_the_checkout(bridge_to, tmp_path):
    """Copying is slow to emulate, so the larger modules are put where package.json says, and mip does the rest."""
    package = json.loads(contents()["package.json"])
    large = [url for url in package["urls"] if url[1].endswith(".py") and (CHECKOUT / url[1]).stat().st_size > 400]
    package["urls"] = [url for url in package["urls"] if url not in large]
    (tmp_path / "package.json").write_text(json.dumps(package))
    for folder in "firmware", "boards":
        (tmp_path / folder).symlink_to(CHECKOUT / folder)
    bridge = bridge_to({f"lib/{target}": (CHECKOUT / source).read_bytes() for target, source in large})
    installed = bridge.mpremote("mip", "install", "package.json", "+", "reset", cwd=tmp_path)
    assert installed.returncode == 0, installed.stdout + installed.stderr
    bridge.pico.run_until(lambda: bridge.pico.resets)
    bridge.pico.boot()
    bridge.pico.ask("status")  # waits in simulated time, while the board compiles the sources
    (status,) = records(bridge.beacon406("status", "--json"))
    assert (status["hex_id"], status["mode"]) == (config.load_profile("plb").hex_id, "ready")


def measured(result):
    (report,) = records(result)
    assert report["passed"]
    return {check["parameter"]: check for check in report["checks"]}


def time_one_burst_at_the_pads(bridge, error_ms):
    for pad in TX_ENABLE, PHASE_POS, PHASE_NEG, PHASE_PWM:
        wire(bridge.pico, pad, pad)
    result = bridge.beacon406("bench", "--json")
    checks = measured(result)
    assert checks["Preamble"]["minimum"] == pytest.approx(160, abs=error_ms)
    assert checks["Burst length, long"]["minimum"] == pytest.approx(520, abs=error_ms)
    assert checks["Bit rate"]["minimum"] == pytest.approx(400, abs=0.01)
    assert checks["Frames as built"]["verdict"] == checks["Phase sense"]["verdict"] == "pass"
    assert "FFFED0" in result.stderr and "crystal" in checks["Bit rate"]["note"]


def test_loopback_times_a_pwm_burst(bridge_to, configured):
    time_one_burst_at_the_pads(bridge_to(configured(f'{QUIET}[transmitter]\nmodulator = "pwm"\n')[1]), 0.02)


def test_loopback_times_a_burst_then_intervals_through_a_jumper_and_fails_without_it(bridge_to, configured):
    bridge = bridge_to(configured(QUIET)[1])
    time_one_burst_at_the_pads(bridge, 0.003)
    bridge.pico.run(50)  # until another self-test is allowed
    pico, tx_enable = bridge.pico, bridge.pico.trace(TX_ENABLE)
    bridge.speed = 10
    assert "not a spare pin" in bridge.beacon406("bench", "--jumper", 10).stderr
    unwired = bridge.beacon406("bench", "--jumper", 5)
    assert unwired.returncode == 1 and "jumper" in unwired.stdout

    wire(pico, TX_ENABLE, 5)
    period = measured(bridge.beacon406("bench", "--jumper", "GP5", "--intervals", 2, "--json"))["Repetition period"]
    first, second, third = [time for time, level in tx_enable if level][1:]
    assert [period["minimum"], period["maximum"]] == pytest.approx(sorted([second - first, third - second]), abs=2e-6)
    assert records(bridge.beacon406("status", "--json"))[0]["mode"] == "ready"
