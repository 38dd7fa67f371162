import pytest

from beacon406_tools.errors import InputError
from beacon406_tools.inputs.duration import parse_duration_ms
from beacon406_tools.simulator import load_scenario, parse_scenario
from host_tests.saved_forms import FORMS

CLEAN = """0s     gnss     50.869038,-1.244665   # the sky
2.5s   on       down
10m    sentence $GARLM,193BFCE031BFDFF,120000.00,1,8000*0A
4h5m   power    cycle
"""
MEANT = [
    (0, "gnss", (183_128_536, -4_480_794)),
    (2500, "on", True),
    (600_000, "sentence", b"$GARLM,193BFCE031BFDFF,120000.00,1,8000*0A\r\n"),
    (14_700_000, "power", "cycle"),
]


def meaning(actions):
    return [
        (a.time_ms, a.name, (a.value.latitude_mas, a.value.longitude_mas) if a.name == "gnss" else a.value)
        for a in actions
    ]


@pytest.mark.parametrize("form", FORMS)
def test_scenario_as_people_save_it(tmp_path, form):
    (tmp_path / "scenario").write_bytes(FORMS[form](CLEAN))
    assert meaning(load_scenario(tmp_path / "scenario")) == MEANT


def test_spreadsheet_with_semicolons_and_decimal_commas():
    assert meaning(parse_scenario("Time;Input;Value\n0s;gnss;50,869038;-1,244665\n2,5s;on;down\n")) == MEANT[:2]


@pytest.mark.parametrize("blank", ["\x1c", "\f", "\u2003", " ; \v ,"])
def test_line_of_unusual_white_space_is_blank(tmp_path, blank):
    (tmp_path / "scenario").write_text(f"{blank}\n2.5s on down\n{blank}\n", "utf-8")
    assert meaning(load_scenario(tmp_path / "scenario")) == [MEANT[1]]


def test_sentence_keeps_its_inner_spaces():
    assert parse_scenario("1s sentence $GPTXT,a  b*60")[0].value == b"$GPTXT,a  b*60\r\n"


def test_lines_are_played_in_order_of_time():
    assert meaning(parse_scenario("4h5m power cycle\n2.5s on down")) == [MEANT[1], MEANT[3]]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("5s watr wet", "did you mean water?"),
        ("5s on sideways", "on: 'sideways' is not one of down, up"),
        ("5s on", "TIME INPUT VALUE"),
        ("5x on down", "is not a duration"),
        ("-5s on down", "is not a duration"),
        ("1,500s on down", "ambiguous"),
        ("91d on down", "past the limit of 90d"),
        ("5s gnss 91,0", "gnss: "),
        ("5s bytes B56", "odd number"),
        ("5s utc 25:00", "time of day"),
    ],
)
def test_bad_line_is_refused_with_its_number(line, message):
    with pytest.raises(InputError) as refusal:
        parse_scenario(f"0s test up\n\n{line}")
    assert str(refusal.value).startswith("scenario:3: ") and message in str(refusal.value)


@pytest.mark.parametrize(
    "line", ["5x on down", "on down", "5s onn down", "Os on down", "0 position 50.8,-1.2", "0:00 gps 50,1", "1 on dwn"]
)
def test_bad_first_line_is_not_passed_over_as_a_title(line):
    with pytest.raises(InputError, match="scenario:1: "):
        parse_scenario(line + "\n2.5s on down")


@pytest.mark.parametrize(
    "title", ["Overboard test", "Test plan", "Water activation", "Power cycle test", "GNSS self-test", "2024-05-21 run"]
)
def test_title_may_name_an_input(title):
    assert meaning(parse_scenario(title + "\n2.5s on down")) == [MEANT[1]]
    with pytest.raises(InputError, match="scenario:1: "):
        parse_scenario(title)


@pytest.mark.parametrize(
    ("text", "ms"), [("90s", 90_000), ("2,5 S", 2500), ("4h5m", 14_700_000), ("250ms", 250), ("30d", 2_592_000_000)]
)
def test_durations(text, ms):
    assert parse_duration_ms(text) == ms
