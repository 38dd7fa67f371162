import re
import shutil
import subprocess

import pytest

from host_tests.beacons import is_valid, sentence, standard_position
from host_tests.reference_data import ROOT, data_file

TRACK = ROOT / "examples" / "track.nmea"


def bursts(result):
    assert result.status == 0, result.err
    return [record for record in result.records if record["event"] == "burst"]


def test_json_is_events_in_order_with_valid_frames(cli):
    result = cli("simulate", "--nmea", TRACK, "--json")
    times = [record["t"] for record in result.records]
    assert times == sorted(times) and {"gnss_on", "gnss_off"} <= {record["event"] for record in result.records}
    assert 22 <= len(bursts(result)) <= 25  # 20 minutes of 47.5 to 52.5 s
    assert all(re.fullmatch("FFFE2F[0-9A-F]{30}", burst["frame"]) for burst in bursts(result))
    assert all(is_valid(bytes.fromhex(burst["frame"])) for burst in bursts(result))


def test_real_log_gives_its_position(cli):
    for burst in bursts(cli("simulate", "--nmea", data_file("nmea/neo-m8n.log"), "--json")):
        assert standard_position(bytes.fromhex(burst["frame"])) == pytest.approx((158_648, -436_731), abs=3)


def test_log_of_one_epoch_plays_in_a_loop_from_standard_input(cli):
    log = sentence("GPGGA,120000.00,4807.000,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,")
    sent = bursts(cli("simulate", "--nmea", "-", "--duration", "5h", "--json", stdin=log))
    assert {standard_position(bytes.fromhex(burst["frame"])) for burst in sent} == {(173_220, 41_460)}


def test_seed_decides_the_run(cli):
    first, again, other = (cli("simulate", "--seed", seed, "--json").out for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("name", "profile", "shown"),
    [
        ("self-tests", "plb", "too soon"),
        ("return-link", "plb-rls", "return-link message received"),
        ("overboard", "epirb-gnss", "-31.766667,18.300000"),
        ("in-flight", "elt-dt", "cancellation"),
        ("stuck-transmitter", "plb", "watchdog reset"),
    ],
)
def test_example_scenario_shows_what_it_promises(cli, name, profile, shown):
    result = cli("simulate", "--profile", profile, "--scenario", ROOT / "examples" / "scenarios" / f"{name}.txt")
    assert result.status == 0 and shown in result.out


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
def test_sigrok_reads_the_vcd_and_times_the_burst(cli, tmp_path):
    assert cli("simulate", "--duration", "1m", "--vcd", tmp_path / "a.vcd").status == 0
    command = ["sigrok-cli", "-I", "vcd", "-i", tmp_path / "a.vcd", "-P", "timing:data=TX_ENABLE", "-A", "timing=time"]
    assert "520.000 ms" in subprocess.check_output(command, text=True)


@pytest.mark.parametrize("modulator", ["gpio", "pwm"])
def test_measure_reads_the_frames_back_from_the_vcd(cli, tmp_path, modulator):
    (tmp_path / "a.toml").write_text(f'transmitter.modulator = "{modulator}"')
    sent = bursts(cli("simulate", "--config", tmp_path / "a.toml", "--duration=2m", "--vcd", tmp_path / "a", "--json"))
    (report,) = cli("measure", tmp_path / "a", "--json").records
    assert report["passed"] and [burst["frame"] for burst in report["bursts"]] == [burst["frame"] for burst in sent]


@pytest.mark.parametrize(("option", "name"), [("--vcd", "a.vcd"), ("--wav", "a.wav"), ("--iq", "a.cf32")])
def test_signal_of_a_live_coding_needs_operational(cli, tmp_path, option, name):
    live, arguments = 'identity.hex_id = "1D0E4E9142FFBFF"', ("--duration", "1s", option, tmp_path / name)
    (tmp_path / "a.toml").write_text(live)
    refused = cli("simulate", "--config", tmp_path / "a.toml", *arguments)
    assert refused.status == 2 and "operational = true" in refused.err and not (tmp_path / name).exists()
    (tmp_path / "a.toml").write_text(f"operational = true\n{live}")
    assert cli("simulate", "--config", tmp_path / "a.toml", *arguments).status == 0 and (tmp_path / name).exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--duration", "soon"], "--duration: 'soon' is not a duration"),
        (["--duration", "1000d"], "at most 90d"),
        (["--nmea", "missing.log"], "missing.log: No such file"),
        (["--scenario", "wet"], "wet:1: plb has no water input"),
        (["--nmea", "good.vcd"], "is named twice"),
        (["--wav", "missing/a.wav"], "missing/a.wav"),
        (["--profile", "epirp"], "did you mean epirb?"),
    ],
)
def test_bad_input_gets_one_message_and_spoils_no_file(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wet").write_text("1s water wet")
    (tmp_path / "good.vcd").write_text("kept")
    result = cli("simulate", "--vcd", "good.vcd", *arguments)
    assert (result.status, result.out) == (2, "") and message in result.err and len(result.err.splitlines()) == 1
    assert {path.name for path in tmp_path.iterdir()} == {"wet", "good.vcd"}
    assert (tmp_path / "good.vcd").read_text() == "kept"


def test_iq_shows_a_stuck_transmitter_as_the_pins_do(cli, tmp_path):
    (tmp_path / "stuck").write_text("0s on down\n3s on up\n10s fault stuck_transmitter\n")
    vcd, iq = tmp_path / "pins.vcd", tmp_path / "radio.cf32"
    cli("simulate", "--scenario", tmp_path / "stuck", "--duration", "55s", "--vcd", vcd, "--iq", iq, "--rate", "12k")
    on_pins, on_air = (cli("measure", name, "--json").records[0]["bursts"][0]["duration_ms"] for name in (vcd, iq))
    assert on_pins > 525.2 and on_air == pytest.approx(on_pins, abs=0.5)


def test_activation_may_come_before_a_captures_zero(cli, tmp_path):
    cli("simulate", "--duration", "55s", "--vcd", tmp_path / "pins.vcd")
    (found,) = cli("measure", tmp_path / "pins.vcd", "--activated", "-10s", "--json").records
    (first,) = [check for check in found["checks"] if check["parameter"] == "First burst"]
    assert first["minimum"] == pytest.approx(found["bursts"][0]["start_s"] + 10)
    assert "--activated" in cli("measure", tmp_path / "pins.vcd", "--activated", "soon").err


def test_audio_is_not_written_under_another_formats_name(cli, tmp_path):
    assert cli("simulate", "--wav", tmp_path / "x.flac").status == 2 and not list(tmp_path.iterdir())
