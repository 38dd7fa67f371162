import pytest

from host_tests.reference_data import ROOT

TERMS = ("self_discharge_mah", "self_tests_mah", "gnss_self_tests_mah", "standby_mah", "total_mah")
PLAIN = """[battery]
capacity_mah = 1000
years = 5
other_losses_mah = 100.5
[[load]]
current_ma = 10
[[load]]
current_ma = 1000
seconds = 0.5
every_seconds = 50
"""


@pytest.fixture
def battery(cli, tmp_path):
    def run(content):
        (tmp_path / "b.toml").write_bytes(content.encode() if isinstance(content, str) else content)
        return cli("battery", tmp_path / "b.toml", "--json")

    return run


@pytest.mark.parametrize(
    ("name", "terms", "within"),
    [("tron60", (210, 22, 0, 43.8, 319), 0.5), ("epirb1", (370.16, 56.03, 12.09, 4.38, 457.06), 0.01)],
)
def test_the_approval_reports_budgets_come_out(cli, name, terms, within):
    path = ROOT / "examples" / f"battery-{name}.toml"
    (budget,) = cli("battery", path, "--json").records
    assert [budget[term] for term in TERMS] == pytest.approx(terms, abs=within)
    assert budget["life_hours"] is None
    assert f"{budget['total_mah']:.2f} mAh" in cli("battery", path).out


def test_life_is_what_is_left_over_the_mean_current(battery):
    result = battery(PLAIN)
    assert (result.status, result.records[0]["life_hours"]) == (0, pytest.approx(899.5 / 20))
    assert battery(PLAIN + "[operation]\nrated_hours = 48").status == 1
    assert battery(PLAIN.replace("100.5", "1001")).records[0]["life_hours"] == 0


@pytest.mark.parametrize(
    "saved",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace("\n", "\r\n").encode("utf-16"),
        PLAIN.replace("\n", "\r").strip(),
        "My budget\n\n" + PLAIN.upper(),
        PLAIN.replace(".", ","),
        PLAIN.replace("0.5\ne", '"500ms"\ne'),
    ],
    ids=range(6),
)
def test_as_people_save_it(battery, saved):
    assert battery(saved).out == battery(PLAIN).out


def test_comma_after_a_lone_zero_is_decimal_even_before_three_digits(battery):
    result = battery(PLAIN.replace("= 0.5\ne", "= 0,500\ne"))
    assert (result.status, result.out) == (0, battery(PLAIN).out)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("years", "yeers", "did you mean years?"),
        ("years = 5", "", "battery.years is missing"),
        ("= 1000\ny", "= -3\ny", "battery.capacity_mah is -3"),
        ("= 1000\ny", "= nan\ny", "battery.capacity_mah is nan"),
        ("= 1000\ny", "= 1,000\ny", ":2: this comma is ambiguous"),
        ("[battery]", "", "put it under [battery]"),
        ("every_seconds = 50", "", "load 2 needs both"),
        ("every_seconds = 50", "every_seconds = 0.1", "load 2.seconds is longer"),
        ("= 5\n", "= " + "[" * 5000, "nested more than"),
    ],
    ids=range(9),
)
def test_bad_input_names_the_place(battery, old, new, message):
    result = battery(PLAIN.replace(old, new))
    assert result.status == 2
    assert message in result.err
