"""The limits and clauses here are read from the standards, not from the table."""

import tomllib

import pytest

from beacon406_tools import config
from beacon406_tools.config.rules import RULES
from host_tests.reference_data import ROOT

DT, RLS, EXTERNAL, SHORT = (f'profile = "{name}"\n' for name in ("elt-dt", "plb-rls", "plb-external", "epirb"))
CRASH, COMBINED, SGB, SGB_DT = (
    f'profile = "{name}"\n' for name in ("elt-dt-crash", "elt-dt-combined", "sgb-plb", "sgb-elt-dt")
)
SGB_RLS = SGB + "identity.rls = true\n"
MARITIME = 'identity = {protocol = "maritime", mmsi = "257123456"'
SERIAL = "country = 257, tac = 123, serial = 45"

FORBIDDEN = [
    ('gnss.first_attempt = "599s"', "gnss.first_attempt 4.5.5.4"),
    ('gnss.attempt = "89s"', "gnss.attempt 4.5.5.4"),
    ('gnss.gap = "264s"', "gnss.gap 4.5.5.4"),
    ('gnss.gap = "901s"', "gnss.gap 4.5.5.4"),
    ('gnss.hold = "234m"', "gnss.hold 4.5.5.2"),
    (DT + 'gnss.hold = "246m"', "gnss.hold 4.5.5.2"),
    (EXTERNAL + 'gnss.external_max_age = "21m"', "gnss.external_max_age 4.5.5.5"),
    ('profile = "elt"\ngnss = {external = true, external_max_age = "61s"}', "gnss.external_max_age 4.5.5.5"),
    (EXTERNAL + f'identity = {{protocol = "standard-elt", {SERIAL}}}', "gnss.external_max_age 4.5.5.5"),
    ('transmitter.rated_life = "23h"', "transmitter.rated_life 4.5.1"),
    (DT + 'transmitter.rated_life = "369m"', "transmitter.rated_life 4.5.1"),
    ('self_test.active_time = "24h"', "self_test.active_time 4.5.4"),
    ("strobe.per_minute = 19", "strobe.per_minute 4.5.2"),
    ('strobe.pulse = "11ms"', "strobe.pulse 4.5.2"),
    ("transmitter.channel_mhz = 406.022", "transmitter.channel_mhz 2.3.1"),
    ("transmitter.channel_mhz = 406.034", "transmitter.channel_mhz 2.3.1"),
    ("transmitter.channel_mhz = 406.0405", "transmitter.channel_mhz 2.3.1"),
    ("identity.homer = true\nhomer.enabled = false", "identity.homer A3.3.2.2"),
    (RLS + "identity.homer = true\nhomer.enabled = false", "identity.homer A3.3.2.2"),
    (SHORT + MARITIME + ", homer = true}\nhomer.enabled = false", "identity.homer A3.3.2.2"),
    (SHORT + 'identity.hex_id = "992830C30C30CD1"\nhomer.enabled = false', "identity.homer A3.3.2.2"),
    (SHORT + MARITIME + ', homer = "sart"}', "identity.homer A2.1"),
    ("identity.homer = false\nhomer.enabled = true", "homer.enabled A3.3.2.2"),
    ('identity = {protocol = "ship-security", mmsi = "257123456"}\nhomer.enabled = true', "homer.enabled A3.3.5.4"),
    ("gnss.internal = false", "gnss.internal 3.3, A3.3.2.1"),
    (SHORT + "identity.long = true", "gnss.internal 3.3, A3.3.2.1"),
    (EXTERNAL + "identity.internal_source = true", "identity.internal_source A3.3.2.1"),
    ("identity.internal_source = false", "identity.internal_source A3.3.2.1"),
    (SHORT + "identity.automatic = false", "identity.automatic A2.9"),
    (SHORT + "identity.automatic = true\ncontrols.water = false", "identity.automatic A2.9"),
    (RLS + "identity.rlm_type2 = true", "identity.rlm_type2 A3.3.7.2"),
    ('identity = {protocol = "standard-plb", country = 999, tac = 1, serial = 1}', "identity.country A1.2.3"),
    ('identity.hex_id = "202E3D8000FFBFF"', "identity.hex_id 3.3, Annex A"),  # serial 0
    ('identity.hex_id = "20383C4802FFBFF"', "identity.hex_id 3.3, Annex A"),  # ship security with bit 64 set
    ('identity = {protocol = "rls-plb", country = 257, tac = 949, serial = 1}', "identity.tac A3.3.7.1"),
    ('identity = {protocol = "orbitography", country = 257}', "identity.protocol A2.7"),
    (DT + 'identity = {protocol = "standard-test", country = 257}\ncontrols.avionics = false\ngnss.external = false\n'
     'transmitter.rated_life = "24h"', "identity.protocol 4.5.5.6"),
    (SHORT + MARITIME + ', emergency = "fire"}', "identity.emergency A2.9.1"),
    ("controls.g_switch = true", "controls.g_switch 4.5.6"),
    (f'profile = "elt"\nidentity = {{protocol = "standard-epirb", {SERIAL}}}', "controls.g_switch 4.5.6"),
    (f'identity = {{protocol = "serial-epirb-float-free", {SERIAL}}}', "controls.water A2.5, A2.9"),
    (DT + "controls.avionics = false", "controls.avionics 4.5.6.1"),
    (DT + 'controls.test_gesture = "close"', "controls.test_gesture 4.5.4"),
    (DT + "self_test.gnss_limit = 0", "self_test.gnss_limit 4.5.4"),
    (CRASH + 'transmitter.rated_life = "23h"', "transmitter.rated_life 4.5.10.5"),
    (COMBINED + 'transmitter.rated_life = "30h9m"', "transmitter.rated_life 4.5.11.7"),
    (CRASH + 'gnss.gap = "16m"', "gnss.gap 4.5.5.4"),
    (COMBINED + "controls.g_switch = false", "controls.g_switch 4.5.11.1"),
    ('profile = "elt"\ncontrols.after_crash = "survive"', "controls.after_crash 4.5.10.1, 4.5.11.2"),
    (DT + 'controls = {water = true, dry_delay = "30s"}', "controls.dry_delay 4.5.6.1"),
    ("controls.external_power = true", "controls.external_power 4.5.12"),
    ("controls.cancel = true", "controls.cancel 3.4"),
    ('pins.test = "none"', "pins.test 4.5.4"),
    ('pins.status_led = "none"', "pins.status_led 4.5.4"),
    ('pins.off = "none"', "pins.off 4.5.6"),
    (DT + 'pins.off = "none"', "pins.off 4.5.6.1"),
    (DT + 'pins.ground = "none"', "pins.ground 4.5.6.1"),
    (RLS + 'pins.rls_led = "none"', "pins.rls_led 4.5.7.3"),
    (RLS + 'pins.rlm_led = "none"', "pins.rlm_led 4.5.7.3"),
    ('gnss.commands = "none"', "gnss.commands 4.5.5.3"),
    (DT + 'gnss.commands = "none"', "gnss.commands 4.5.5.6"),
    (RLS + 'gnss.commands = "mtk"', "gnss.commands 4.5.7.1"),
    (RLS + 'gnss.commands = "atgm336h"', "gnss.commands 4.5.7.1"),
    (RLS + 'identity.rls_provider = "glonass"', "identity.rls_provider 4.5.7.1"),
    ("gnss.accept_simulated = true", "gnss.accept_simulated 4.5.5.3"),
    ("gnss.max_hdop = 51", "gnss.max_hdop 4.5.5.3"),
    ("gnss.min_satellites = 2", "gnss.min_satellites 4.5.5.3"),
    (DT + "gnss.accept_simulated = true", "gnss.accept_simulated 4.5.5.6"),
    (DT + "gnss.max_hdop = 99", "gnss.max_hdop 4.5.5.6"),
    (DT + "gnss.min_satellites = 0", "gnss.min_satellites 4.5.5.6"),
    (EXTERNAL + "gnss.accept_simulated = true", "gnss.accept_simulated 4.5.5.5"),
    (EXTERNAL + "gnss = {max_hdop = 99, min_satellites = 0}", "gnss.max_hdop 4.5.5.5"),
]  # fmt: skip

FORBIDDEN_BY_T018 = [
    (SGB + 'gnss.attempt = "89s"', "gnss.attempt 4.5.5.2"),
    (SGB + 'gnss.gap = "901s"', "gnss.gap 4.5.5.2"),
    (SGB + 'transmitter.rated_life = "23h"', "transmitter.rated_life 4.5.1"),
    (SGB_DT + 'transmitter.rated_life = "369m"', "transmitter.rated_life 4.5.1"),
    (SGB + 'self_test.active_time = "24h"', "self_test.active_time 4.5.10"),
    (SGB + "strobe.per_minute = 31", "strobe.per_minute 4.5.2"),
    (SGB + 'strobe.pulse = "11ms"', "strobe.pulse 4.5.2"),
    (SGB + "transmitter.channel_mhz = 406.076", "transmitter.channel_mhz 2.3.1.1"),
    (SGB + "identity.homer = true\nhomer.enabled = false", "identity.homer 3.2"),
    (SGB + "identity.homer = false\nhomer.enabled = true", "homer.enabled 3.2"),
    (SGB_RLS + "identity.rlm_type2 = true", "identity.rlm_type2 3.3"),
    (SGB + "identity = {test = false, country = 999}", "identity.country 3.2"),
    (SGB + 'identity = {test = false, hex_id = "9934039823D1FFFFFFFEAAA"}', "identity.hex_id 3.2"),  # a 10-digit MMSI
    (SGB + "identity = {test = false, tac = 65521}", "identity.tac 3.2"),
    (SGB_DT + 'identity.beacon_type = "elt"\ncontrols = {avionics = false, cancel = true}\n'
     'transmitter.rated_life = "24h"', "identity.beacon_type 4.5.5.1"),
    (SGB_DT + "controls.avionics = false", "controls.avionics 4.5.6.1"),
    (SGB_DT + 'controls.test_gesture = "close"', "controls.test_gesture 4.5.4.2"),
    (SGB_DT + "self_test.gnss_limit = 0", "self_test.gnss_limit 4.5.4.2"),
    (SGB + 'pins.test = "none"', "pins.test 4.5.4.1"),
    (SGB + 'pins.status_led = "none"', "pins.status_led 4.5.4.1"),
    (SGB + 'pins.off = "none"', "pins.off 4.5.6"),
    (SGB_DT + 'pins.off = "none"', "pins.off 4.5.6.1"),
    (SGB_DT + 'pins.ground = "none"', "pins.ground 4.5.6.1"),
    (SGB_RLS + 'pins.rls_led = "none"', "pins.rls_led 4.5.9.3"),
    (SGB_RLS + 'pins.rlm_led = "none"', "pins.rlm_led 4.5.9.3"),
    (SGB + 'gnss.commands = "none"', "gnss.commands 4.5.5.2"),
    (SGB_DT + 'gnss.commands = "none"', "gnss.commands 4.5.5.3"),
    (SGB_RLS + 'gnss.commands = "mtk"', "gnss.commands 4.5.9.1"),
    (SGB_RLS + 'identity.rls_provider = "bds"', "identity.rls_provider 4.5.9.1"),
    (SGB + "gnss.accept_simulated = true", "gnss.accept_simulated 4.5.5.2"),
    (SGB + "gnss.min_satellites = 2", "gnss.min_satellites 4.5.5.2"),
    (SGB_DT + "gnss.accept_simulated = true", "gnss.accept_simulated 4.5.5.3"),
    (SGB_DT + "gnss.min_satellites = 0", "gnss.min_satellites 4.5.5.3"),
    (SGB + 'controls.on_hold = "3.1s"', "controls.on_hold 2.2.1"),
    (SGB + "controls.water = true", "controls.water_delay 2.2.1"),
    ('profile = "sgb-epirb"\ncontrols.water_delay = "6.1s"', "controls.water_delay 2.2.1"),
    (SGB + "controls.cancel = false", "controls.cancel 4.5.7"),
    (SGB + 'controls.after_crash = "elt"', "controls.after_crash 4.5.15.1, 4.5.16.2"),
    (SGB + "controls.external_power = true", "controls.external_power 4.5.14"),
    (SGB_DT + 'controls.after_crash = "survive"', "transmitter.rated_life 4.5.15.5"),
    (SGB_DT + 'controls.after_crash = "elt"', "transmitter.rated_life 4.5.16.7"),
    (SGB_DT + 'controls = {after_crash = "elt", g_switch = false}\ntransmitter.rated_life = "31h"',
     "controls.g_switch 4.5.16.1"),
    (SGB_DT + 'controls = {water = true, water_delay = "1s", dry_delay = "30s"}', "controls.dry_delay 4.5.6.1"),
]  # fmt: skip

LAWFUL = [
    'gnss = {first_attempt = "10m", attempt = "90s", gap = "4m25s", hold = "235m", max_hdop = 50}',
    'gnss = {gap = "15m", hold = "245m", commands = "mtk", external = true, external_renewal = "20m"}',
    DT + 'gnss = {gap = "1h", attempt = "10s"}\ncontrols.g_switch = false\npins.off = "none"',
    SHORT + 'gnss = {gap = "1h", hold = "1m", commands = "none", max_hdop = 99}\npins.off = "none"',
    SHORT + MARITIME + ', homer = "sart", emergency = "unspecified"}\nhomer.enabled = false',
    SHORT + "homer.enabled = false",  # its test user ID has no homer bits
    EXTERNAL + "gnss.min_satellites = 0",
    RLS + 'gnss.commands = "lc76g"',
    "identity.homer = false",
    "homer.enabled = false\nstrobe.per_minute = 0\nself_test.gnss_limit = 0",
    'pins = {buzzer = "none", battery = "none", gnss_power = "none", rls_led = "none"}',
    'identity = {protocol = "ship-security", mmsi = "257123456"}',
    f'identity = {{protocol = "standard-elt", {SERIAL}}}\ncontrols = {{g_switch = true, water = true}}',
    "identity.country = 999",
    SGB_RLS + 'controls = {on_hold = "3s", g_switch = true}\ngnss.gap = "1m"',
]


def breaches(text):
    return config.resolve(tomllib.loads(text)).breaches


@pytest.mark.parametrize(("text", "expected"), FORBIDDEN)
def test_a_forbidden_setting_is_named_with_its_clause(text, expected):
    assert [f"{breach.key} {breach.clause}" for breach in breaches(text)] == [expected]


@pytest.mark.parametrize(("text", "expected"), FORBIDDEN_BY_T018)
def test_a_second_generation_beacon_is_held_to_t018(text, expected):
    found = breaches(text)
    assert [f"{breach.standard} {breach.key} {breach.clause}" for breach in found] == [f"T.018 {expected}"]


def test_every_rule_has_a_case():
    found = [breaches(text) for text, _ in FORBIDDEN + FORBIDDEN_BY_T018]
    broken = {(breach.clause, breach.demand) for (breach,) in found}
    assert broken == {(clause, rule.demand) for rule in RULES for clause in (rule.t001, rule.t018) if clause}


@pytest.mark.parametrize("text", [*LAWFUL, *(f'profile = "{name}"' for name in config.PROFILES)])
def test_a_lawful_configuration_breaks_no_rule(text):
    assert breaches(text) == ()


@pytest.fixture
def forbidden(tmp_path):
    (tmp_path / "beacon.toml").write_text(RLS + 'gnss.commands = "mtk"\n')
    return tmp_path / "beacon.toml"


@pytest.mark.parametrize(
    "command", ["encode", "simulate --duration 1s", "build --board pico --out out", f"nmea {ROOT}/examples/track.nmea"]
)
def test_every_command_warns_once_and_does_its_work(cli, forbidden, monkeypatch, command):
    monkeypatch.chdir(forbidden.parent)
    result = cli(*command.split(" ", 1 if "nmea" in command else -1), "--config", forbidden, "--json")
    assert (result.status, bool(result.records)) == (0, True)
    assert result.err.count("beacon.toml: warning: gnss.commands breaks T.001 4.5.7.1: ") == 1


def test_it_fails_the_bench_whichever_sections_run(cli, forbidden):
    result = cli("bench", "--config", forbidden, "--only", "strobe", "--json")
    failed = [(row["parameter"], row["clause"]) for row in result.records[0]["checks"] if row["verdict"] == "fail"]
    assert (result.status, failed) == (1, [("gnss.commands", "4.5.7.1")])
    assert "warning: gnss.commands" in result.err


def test_the_manual_lists_the_rules():
    rows = [line for line in (ROOT / "docs/rules.md").read_text("utf-8").splitlines() if line.startswith("| `")]
    due = [f"| `{rule.key}` | {rule.t001 or ''} | {rule.t018 or ''} | {rule.demand} |" for rule in RULES]
    assert rows[: len(due)] == due
