from xml.etree import ElementTree

import pytest

from beacon406_tools.desk import loopback
from beacon406_tools.measure.checks import Check


def test_json_is_one_object_and_progress_goes_to_standard_error(cli):
    result = cli("bench", "--json", "--only", "Stuck_Transmitter, strobe", "--only", "homer")
    (record,) = result.records
    assert (result.status, record["passed"]) == (0, True)
    assert list(dict.fromkeys(check["group"] for check in record["checks"])) == ["Homer", "Strobe", "Stuck transmitter"]
    assert "[3/3] stuck-transmitter" in result.err


def test_the_table_claims_no_approval(cli):
    result = cli("bench", "--only", "strobe")
    assert "PASSED: 3 passed" in result.out
    assert "by type-approval methods. It is not a type approval." in result.out


def test_the_seed_decides_the_run(cli):
    first, again, other = (cli("bench", "--json", "--only", "signal", "--seed", n).records[0] for n in (1, 1, 2))
    assert first == again
    assert first["checks"] != other["checks"]


def test_a_failure_exits_1_and_is_in_both_reports(cli, tmp_path):
    config, junit, html = tmp_path / "<i>&.toml", tmp_path / "bench.xml", tmp_path / "bench.html"
    config.write_text('identity.hex_id = "1D0E4E9142FFBFF"\nstrobe.per_minute = 10\n')  # an operational coding
    result = cli("bench", "--config", config, "--only", "signal,strobe", "--junit", junit, "--html", html, "--json")
    (record,) = result.records
    assert (result.status, record["passed"]) == (1, False)
    root = ElementTree.parse(junit).getroot()
    (failure,) = root.findall(".//testcase[failure]")
    assert failure.get("name") == "Flash rate"
    assert "20 to 30" in failure[0].get("message")
    assert "measured 10.0" in failure[0].get("message")
    assert (root.get("tests"), root.get("failures")) == (str(len(record["checks"])), "1")
    assert int(root.get("skipped")) == len(root.findall(".//skipped")) > 0
    page = html.read_text("utf-8")
    assert all(text in page for text in ("Flash rate", "1D0E4E9142FFBFF", "&lt;i&gt;&amp;.toml", "Homer", "PDF-1"))
    assert len(list(tmp_path.iterdir())) == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--only", "navigaton"], "did you mean navigation?"),
        (["--only", ""], "choose from signal"),
        (["--profile", "epirb", "--only", "navigation"], "nothing in navigation applies to epirb"),
        (["--intervals", "18"], "give --port"),
        (["--html", "a", "--junit", "a"], "is named twice"),
        (["--junit", "missing/bench.xml"], "cannot be written"),
    ],
)
def test_bad_input_is_refused_and_leaves_no_file(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    result = cli("bench", *arguments)
    assert (result.status, result.out) == (2, "")
    assert message in result.err
    assert list(tmp_path.iterdir()) == []


def test_a_port_hands_over_to_the_loopback_bench(cli, monkeypatch):
    monkeypatch.setattr(loopback, "run", lambda args: [Check.holds(f"{args.port} {args.intervals}", "2.2.2", False)])
    result = cli("bench", "--port", "PORT", "--intervals", "3", "--json")
    assert result.status == 1
    assert [check["parameter"] for check in result.records[0]["checks"]] == ["PORT 3"]
