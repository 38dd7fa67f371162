"""A simulated beacon's VCD tells `measure` when it was activated."""

import pytest


def first_bursts(cli, tmp_path, profile, scenario, duration, *options):
    (tmp_path / "scenario.txt").write_text(scenario)
    vcd = tmp_path / "run.vcd"
    cli("simulate", "--profile", profile, "--scenario", tmp_path / "scenario.txt", "--duration", duration, "--vcd", vcd)
    [result] = cli("measure", vcd, "--json", *options).records
    checks = [check for check in result["checks"] if check["parameter"] == "First burst"]
    return result["bursts"][0]["start_s"], checks


@pytest.mark.parametrize(
    ("profile", "scenario", "duration", "activated_s", "limit"),
    [
        ("plb", "7s on down", "1m", 9, "≥ 47.5"),
        ("epirb", "0s switch on", "1m", 0, "≥ 47.5"),
        ("epirb", "1s water wet", "1m", 6, "≥ 47.5"),
        ("elt", "5s g_switch closed\n5.02s g_switch open", "30s", 5, "≤ 15"),
        ("elt-dt", "9s avionics on", "14s", 9, "≤ 5"),
        ("sgb-plb", "7s on down", "14s", 9, "≤ 5"),
    ],
)
def test_the_first_burst_is_judged_with_no_option(cli, tmp_path, profile, scenario, duration, activated_s, limit):
    start_s, [check] = first_bursts(cli, tmp_path, profile, scenario, duration)
    assert (check["verdict"], check["limit"]) == ("pass", limit)
    assert check["minimum"] == pytest.approx(start_s - activated_s, abs=0.15)


def test_a_time_that_is_given_overrules_it(cli, tmp_path):
    _, [check] = first_bursts(cli, tmp_path, "epirb", "0s switch on", "1m", "--activated", "10s")
    assert check["verdict"] == "fail"
