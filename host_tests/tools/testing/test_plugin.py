"""The plugin, in a pytest of its own with no conftest.py."""

import os
import subprocess
import sys
import tomllib

import pytest

from host_tests.reference_data import ROOT

TESTS = """
import sys
import pytest

def test_unrelated():
    ours = [name for name in sys.modules if name.startswith(("beacon406", "numpy"))]
    assert ours == ["beacon406_tools", "beacon406_tools.pytest_plugin"]

@pytest.fixture(scope="module")
def shared(beacon406):
    return beacon406("epirb", "7s on down", "1m")

def test_passes(shared, beacon406):
    beacon406("elt", "5s on down", "1m")

def test_shared(shared):
    assert not shared.bursts

def test_long(beacon406):
    assert not beacon406("plb", "9s on down", "2h").bursts

def test_no_beacon():
    assert False
"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugin")
    (folder / "test_mine.py").write_text(TESTS)
    plugin = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]["pytest11"]["beacon406"]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""}
    command = [sys.executable, "-m", "pytest", "-p", plugin, "--tb=short"]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True).stdout


def test_an_unrelated_test_loads_nothing_but_the_plugin(report):
    assert "test_mine.py ..FFF" in report


def test_a_failure_shows_the_timeline_of_its_own_runs(report):
    shared, long = report.split("_ test_shared _")[1].split("_ test_long _")
    long, no_beacon = long.split("_ test_no_beacon _")
    assert "0:00:07.000  > on down" in shared and "FFFE2F" in shared and "elt," not in shared
    assert "0:00:09.000  > on down" in long and "more; -vv shows them" in long and "bursts in 2h" in long
    assert "timeline" not in no_beacon
