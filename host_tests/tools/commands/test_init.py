import inspect
import re
import runpy
import shlex
import tomllib
from types import SimpleNamespace

import pytest

from beacon406_tools import config, starter, testing
from beacon406_tools.cli import _parse
from host_tests.tools.testing.profiles import every_profile


def failing_tests(project):
    """The project's tests, called without the cost of a pytest of their own."""
    module = runpy.run_path(str(project / "tests" / "test_beacon.py"))
    fixtures = {"beacon406": testing.run, "distress": inspect.unwrap(module["distress"])(testing.run)}
    tests = {name: test for name, test in module.items() if name.startswith("test_")}
    assert len(tests) >= 9
    failed = []
    for name, test in tests.items():
        try:
            test(*(fixtures[each] for each in inspect.signature(test).parameters))
        except (AssertionError, IndexError, ValueError):
            failed.append(name)
    return failed


@every_profile
def test_every_profile_gives_a_project_whose_tests_pass(cli, tmp_path, profile):
    options = ("--profile", profile, "--country", "Norway", "--serial", "042", "--json")
    [made] = cli("init", tmp_path, *options).records
    [encoded] = cli("encode", *options).records
    assert (encoded["hex_id"], encoded["test_protocol"]) == (made["hex_id"], True)
    assert "COUNTRY = 257  # Norway" in (tmp_path / "tests" / "test_beacon.py").read_text()
    assert failing_tests(tmp_path) == []

    file = tmp_path / "beacon.toml"
    written = config.load(file)
    assert (written.identity["serial"], written.hex_id) == (42, made["hex_id"])
    every_key = tomllib.loads(re.sub(r"(?m)^# (\w+ = )", r"\1", file.read_text()))
    assert len(every_key["controls"]) > 5
    assert config.resolve(every_key).settings == written.settings


@pytest.mark.parametrize(
    ("right", "wrong", "caught_by"),
    [
        ("serial = 99", "serial = 98", "test_every_burst_carries_our_test_coding"),
        ("standard-test", "standard-plb", "test_every_burst_carries_our_test_coding"),
        ('# on_hold = "2s"', 'on_hold = "1s"', "test_the_first_burst_is_on_time"),
        ('# off_hold = "1s"', 'off_hold = "9s"', "test_it_sends_until_it_is_switched_off"),
        ("# internal = true", "internal = false", "test_it_sends_its_position"),
        ("# battery_low_mv = 2400", "battery_low_mv = 9000", "test_a_self_test_sends_one_burst_and_passes"),
        ('# hold = "4h2m"', 'hold = "30m"', "test_the_configuration_breaks_no_rule_of_the_standard"),
    ],
)
def test_the_tests_fail_a_wrong_beacon(cli, tmp_path, right, wrong, caught_by):
    cli("init", tmp_path)
    file = tmp_path / "beacon.toml"
    file.write_text(file.read_text().replace(right, wrong))
    assert caught_by in failing_tests(tmp_path)


def test_the_commands_that_it_names_exist(cli, tmp_path):
    text = cli("init", tmp_path).out + "".join(path.read_text() for path in tmp_path.rglob("*.*") if path.is_file())
    commands = re.findall(r"beacon406 (\w+(?: --\w+ [\w./]+)+)", text)
    assert {_parse(shlex.split(command)).config for command in commands} == {"beacon.toml"}
    assert "run: pytest" in text and "run: beacon406 bench" in text


def test_the_workflow_installs_the_commit_in_use_and_leaks_no_password(monkeypatch):
    origin = '{"url": "https://me:secret@example.org/b.git", "vcs_info": {"vcs": "git", "commit_id": "abc"}}'
    monkeypatch.setattr(starter.metadata, "distribution", lambda _: SimpleNamespace(read_text=lambda _: origin))
    workflow = starter.files(config.load_profile("plb"))[".github/workflows/beacon.yml"]
    assert 'BEACON406_SOURCE: "git+https://example.org/b.git@abc"' in workflow


@pytest.mark.parametrize("obstacle", ["beacon.toml", "tests/test_beacon.py", ".github"])
def test_nothing_is_overwritten_or_left_half_made(cli, tmp_path, obstacle):
    (tmp_path / obstacle).parent.mkdir(exist_ok=True)
    (tmp_path / obstacle).write_text("mine")
    before = set(tmp_path.rglob("*"))
    run = cli("init", tmp_path)
    assert (run.status, run.out) == (2, "") and str(tmp_path / obstacle) in run.err
    assert (set(tmp_path.rglob("*")), (tmp_path / obstacle).read_text()) == (before, "mine")


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--serial", "20000", "--serial is 20000, but standard-test holds 1 to 16383"),
        ("--serial", '1"\n', "--serial is"),
        ("--country", "Norwey", "--country: no country 'Norwey'; did you mean Norway?"),
        ("--profile", "pbl", "--profile: "),
    ],
)
def test_bad_input_writes_nothing(cli, tmp_path, option, value, message):
    run = cli("init", tmp_path / "new", option, value)
    assert (run.status, list(tmp_path.iterdir())) == (2, [])
    assert run.err.startswith(message)
