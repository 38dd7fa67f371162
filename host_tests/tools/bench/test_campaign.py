import pytest

from beacon406_tools.bench import SECTIONS
from beacon406_tools.config import PROFILES
from host_tests.tools.bench.campaigns import campaign, named

ALL_BUT_LIFE = [name for name in SECTIONS if name != "rated-life"]


def failures(checks):
    return [check for check in checks if check.verdict == "fail"]


@pytest.mark.parametrize("profile", PROFILES)
def test_every_profile_passes(profile):
    checks = campaign(profile)
    assert failures(checks) == []
    assert all("RF hardware" in check.note for check in checks if check.verdict == "not measured")
    assert len({(check.group, check.parameter) for check in checks}) == len(checks) > 80


@pytest.mark.parametrize("profile", PROFILES)
def test_every_profile_runs_48_hours_within_its_limits(profile):
    checks = campaign(f'profile = "{profile}"\ntransmitter.rated_life = "48h"', "rated-life", seed=48)
    assert {check.verdict for check in checks} == {"pass"}, failures(checks)
    assert next(check for check in checks if check.parameter == "Last burst").minimum >= 48


LAWFUL = {
    "pwm": 'transmitter.modulator = "pwm"\npins = {tx_enable = 27, phase_pwm = 28}',
    "operational user-location": 'profile = "epirb-gnss"\nidentity = {protocol = "maritime", mmsi = "232123456"}',
    "short user with a receiver": 'identity = {hex_id = "993D40019800F9D", long = false}',
    "national, two sources": 'identity.hex_id = "3EF613523F81FE0"\ngnss = {external = true, commands = "mtk"}',
    "least times": 'gnss = {gap = "4m25s", attempt = "90s", first_attempt = "10m"}\n'
    'controls = {on_hold = "0.1s", off_hold = "0.1s", test_hold = "0.1s", gnss_test_hold = "1s"}\n'
    'self_test = {recommended = 1, gnss_limit = 1, gnss_timeout = "5s", active_time = "1m"}',
    "greatest times": 'gnss.gap = "15m"\nself_test = {spacing = "10m", battery_low_mv = 9000}\n'
    'controls = {on_hold = "10s", off_hold = "10s", test_hold = "30s", gnss_test_hold = "1m", water = true, '
    'water_delay = "5m", g_switch = true}\npins = {power_406 = 27, lock_406 = 28, lock_121 = 5}',
    "ELT(DT) with buttons and a homer": 'profile = "elt-dt"\ncontrols.style = "buttons"\nhomer.enabled = true',
}


@pytest.mark.parametrize("name", LAWFUL)
def test_a_lawful_configuration_passes(name):
    checks = campaign(LAWFUL[name], *ALL_BUT_LIFE, seed=7)
    assert failures(checks) == []
    assert len(named(checks, "pass")) > 70


@pytest.mark.parametrize(
    ("configuration", "section", "failing"),
    [
        ('gnss.gap = "20m"', "navigation", {"Gap between attempts", "Bursts for each position"}),
        ('gnss.gap = "4h"', "navigation", {"Gap between attempts", "Bursts for each position"}),
        ('gnss.gap = "2m"', "navigation", {"Gap between attempts", "Bursts for each position"}),
        ('gnss.hold = "25h"', "navigation", {"Position held", "After the hold"}),
        ('gnss.hold = "233m"', "navigation", {"Position held"}),
        ('gnss.attempt = "80s"', "navigation", {"Later attempts"}),
        ('gnss.first_attempt = "9m"', "navigation", {"First attempt"}),
        ('transmitter.rated_life = "2h"', "rated-life", {"Declared life"}),
        ("strobe.per_minute = 10", "strobe", {"Flash rate"}),
        ('strobe.pulse = "50ms"', "strobe", {"Flash length"}),
        ('pins.test = "none"', "self-test", {"Self-test fitted"}),
        ('profile = "elt-dt"\nself_test.gnss_limit = 0', "self-test", {"GNSS self-test fitted"}),
        ('identity = {protocol = "elt-dt-test", country = 201}', "controls", {"Automatic activation fitted"}),
    ],
)
def test_a_configuration_outside_the_limits_fails_the_right_checks(configuration, section, failing):
    assert named(campaign(configuration, section), "fail") == failing


def test_rows_that_need_an_absent_pin_are_not_measured():
    pins = ("off", "status_led", "gnss_power", "rls_led", "rlm_led", "homer_tone")
    checks = campaign('profile = "plb-rls"\n' + "\n".join(f'pins.{pin} = "none"' for pin in pins), *ALL_BUT_LIFE[1:])
    assert failures(checks) == []
    assert {check.note for check in checks if check.verdict == "not measured"} == {f"pins.{p} is none" for p in pins}


def test_rows_that_do_not_apply_are_left_out():
    assert campaign("epirb", "navigation", "return-link") == []
    assert campaign("elt-dt", "homer", "strobe") == []


def test_a_count_too_great_to_use_up_is_not_measured():
    checks = campaign("self_test = {recommended = 60000, gnss_limit = 60000}", "self-test")
    assert named(checks, "not measured") == {"Low-battery sign, by count", "GNSS self-tests allowed"}
