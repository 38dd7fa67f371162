import io
import re
import sys

import pytest

from beacon406_tools import terminal
from beacon406_tools.cli import main
from host_tests.reference_data import ROOT
from host_tests.tools.measure.capture_files import vcd
from host_tests.tools.measure.made_signals import ELT_DT, LONG, RLS, SHORT, Made, pins

SECOND = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49"  # T.018 Appendix B


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def late(tmp_path):
    """A capture whose preamble is too long."""
    (path := tmp_path / "late.vcd").write_text(vcd(pins([Made(preamble=0.17), Made(50, preamble=0.17)]), end=51))
    return path


def test_failed_measurement_ends_with_each_failure_its_limit_and_its_clause(cli, late):
    assert cli("measure", late).out.splitlines()[-2:] == [
        "Burst length, long: 530.00 ms; limit 514.8 to 525.2 ms, clause 2.2.2",
        "Preamble: 170.00 ms; limit 158.4 to 161.6 ms, clause 2.2.3",
    ]


@pytest.mark.parametrize("code_page", ["utf-8", "cp1252", "cp437", "cp932", "ascii"])
def test_tables_fit_80_columns_and_any_code_page(monkeypatch, late, code_page):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written := io.BytesIO(), code_page))
    for command in (
        ["measure", late],
        ["decode", SHORT, LONG, RLS, ELT_DT, SECOND, "FFFE2FCE3000000000000DBD0E4022417500"],
        ["simulate", "--profile", "elt-dt", "--scenario", ROOT / "examples/scenarios/in-flight.txt", "--duration=4m"],
        ["battery", ROOT / "examples/battery-plb.toml"],
        ["stability", ROOT / "examples/counter.csv"],
    ):
        assert main(list(map(str, command))) in (0, 1)
    lines = written.getvalue().decode(code_page).splitlines()
    assert [line for line in lines if len(line) > 80 or re.search(r"\?|\\[ux]", line)] == []


@pytest.mark.parametrize("command", ["measure", "simulate"])
def test_long_run_shows_progress_only_on_a_terminal_and_clears_it(cli, monkeypatch, late, command):
    arguments = [command, "--json", late if command == "measure" else "--duration=2m"]
    monkeypatch.setattr(terminal, "_DELAY_S", 0)
    piped = cli(*arguments)
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    assert (cli(*arguments).out, piped.err) == (piped.out, "")
    assert re.fullmatch(r"((\r\w+ \[[# ]+\] +\d+%)+\r +\r)+", screen.getvalue())


def test_timeline_shows_each_interval(cli):
    times = [record["t"] for record in cli("simulate", "--duration=3m", "--json").records if record["event"] == "burst"]
    shown = re.findall(r"burst \+([0-9.]+) s", cli("simulate", "--duration=3m").out)
    assert list(map(float, shown)) == pytest.approx([times[1] - times[0], times[2] - times[1]])


def test_empty_scenario_is_remarked_on(cli, tmp_path):
    (empty := tmp_path / "empty.txt").write_text("# nothing yet\n")
    run = cli("simulate", "--scenario", empty, "--duration=1m")
    assert (run.status, "empty.txt: warning: it holds no action" in run.err) == (0, True)
