import pytest

from beacon406_tools.bench import SECTIONS, endurance, locating, navigation, receiver, self_test, triggers
from beacon406_tools.config import PROFILES
from host_tests.tools.bench.campaigns import campaign, named, procedures, sound, unit_of

ALL_BUT_LIFE = [name for name in SECTIONS if name != "rated-life"]


def failures(checks):
    return [check for check in checks if check.verdict == "fail"]


def slow_but(names, *quick):
    return [pytest.param(name, marks=() if name in quick else pytest.mark.slow) for name in names]


@pytest.mark.parametrize("profile", slow_but(PROFILES, "plb", "epirb"))
def test_every_profile_passes(profile):
    checks = campaign(profile, *ALL_BUT_LIFE)
    assert failures(checks) == []
    assert all("RF hardware" in check.note for check in checks if check.verdict == "not measured")
    assert len(checks) > 70
    for section in ALL_BUT_LIFE:
        parameters = [check.parameter for check in campaign(profile, section)]
        assert len(set(parameters)) == len(parameters)


@pytest.mark.parametrize("profile", slow_but(PROFILES, "plb"))
def test_every_profile_lasts_its_rated_life(profile):
    checks = campaign(profile, "rated-life")
    assert {check.verdict for check in checks} == {"pass"}, failures(checks)
    assert len(named(checks, "pass")) == len(checks) > 10


@pytest.mark.slow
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
    "greatest times": 'profile = "elt"\ngnss.gap = "15m"\nself_test = {spacing = "10m", battery_low_mv = 9000}\n'
    'controls = {style = "buttons", on_hold = "10s", off_hold = "10s", test_hold = "30s", gnss_test_hold = "1m", '
    'water = true, water_delay = "5m"}\npins = {power_406 = 27, lock_406 = 28, lock_121 = 5}',
    "ELT(DT) with buttons and a homer": 'profile = "elt-dt"\ncontrols.style = "buttons"\nhomer.enabled = true',
    "no resuming": 'profile = "elt"\ncontrols.resume_after_power_loss = false',
    "second generation, return link": 'profile = "sgb-plb"\nidentity.rls = true\npins.power_121 = 5',
    "second generation, external input": 'profile = "sgb-plb"\ngnss = {internal = false, external = true}',
    "second generation, no position": 'profile = "sgb-epirb"\ngnss.internal = false\ncontrols.water_delay = "6s"',
    "second generation, crash": 'profile = "sgb-elt-dt"\ncontrols.after_crash = "survive"\n'
    'transmitter.rated_life = "24h"',
    "second generation, combined": 'profile = "sgb-elt-dt"\ncontrols.after_crash = "elt"\n'
    'transmitter.rated_life = "31h"',
}


@pytest.mark.slow
@pytest.mark.parametrize("name", LAWFUL)
def test_a_lawful_configuration_passes(name):
    assert unit_of(LAWFUL[name]).config.breaches == ()
    checks = campaign(LAWFUL[name], *ALL_BUT_LIFE, seed=7)
    assert failures(checks) == []
    assert len(named(checks, "pass")) > 70


@pytest.mark.parametrize(
    ("configuration", "procedure", "failing"),
    [
        ('gnss.gap = "20m"', receiver.attempts, {"Gap between attempts", "Bursts for each position"}),
        ('gnss.gap = "4h"', receiver.attempts, {"Gap between attempts", "Bursts for each position"}),
        ('gnss.gap = "2m"', receiver.attempts, {"Gap between attempts", "Bursts for each position"}),
        ('gnss.hold = "25h"', navigation.hold, {"Position held", "After the hold"}),
        ('gnss.hold = "233m"', navigation.hold, {"Position held"}),
        ('gnss.attempt = "80s"', receiver.attempts, {"Later attempts"}),
        ('gnss.first_attempt = "9m"', receiver.attempts, {"First attempt"}),
        ('transmitter.rated_life = "2h"', endurance.rated_life, {"Declared life"}),
        ("strobe.per_minute = 10", locating.strobe, {"Flash rate"}),
        ('strobe.pulse = "50ms"', locating.strobe, {"Flash length"}),
        ('pins.test = "none"', self_test.fitted, {"Self-test fitted"}),
        ('profile = "elt-dt"\nself_test.gnss_limit = 0', self_test.fitted, {"GNSS self-test fitted"}),
        ('identity = {protocol = "elt-dt-test", country = 201}', triggers.fitted, {"Automatic activation fitted"}),
    ],
)
def test_a_configuration_outside_the_limits_fails_the_right_checks(configuration, procedure, failing):
    assert procedure in procedures(configuration)
    assert named(sound(configuration, procedure, 0), "fail") == failing


@pytest.mark.slow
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
