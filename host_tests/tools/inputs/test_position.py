import pytest
from hypothesis import given
from hypothesis import strategies as st

from beacon406_tools.errors import InputError
from beacon406_tools.inputs.position import degrees, format_position, parse_position


@pytest.mark.parametrize(
    "text",
    [
        "-31.77,18.3", " -31.770 , +18.30 ", "-31.77 18.3", "(-31.77, 18.3)", "\u221231.77,18.3", "-31,77;18,3",
        "-31.77; 18.3", "-31,77 18,3", "-31,77, 18,3", "-31.77°,18.3°", "-31.77° 18.3°", "-3.177e+01,18.3",
        "31.77S,18.3E", "31.77 s 18.3 e", "S31.77 E18.3", "18.3E,31.77S", "31,77 S 18,3 E", "S 31,77 E 18,3",
        "31.77°S, 18.3°E", "31 46 12 S, 18 18 0 E", "31 46 12 S 18 18 E", "31°46'12\"S 18°18'00\"E",
        "31º 46\u2032 12\u2033 S; 18º 18\u2032 E", "31°46\u201912\u201dS,18°18\u2019E", "31°46'12''S 18°18'E",
        "S 31°46.2' E 018°18.0'", "31 46,2 S; 18 18,0 E", "31:46:12S,18:18:00E", "31-46.2S 018-18.0E",
        "31d46m12s S, 18d18m00s E", "31 deg 46' 12\" S, 18 deg 18' E", "-31°46'12\",18°18'", "31 46 12 S / 18 18 0 E",
        "31 46 12 South, 18 18 0 East", "31.77,S,18.3,E", "S31 46 12, E18 18 0", "31°46'12,0\"S 18°18'0,0\"E",
    ],
)  # fmt: skip
def test_every_spelling_gives_the_same_position(text):
    assert vars(parse_position(text)) == {
        "latitude_mas": -114_372_000,
        "longitude_mas": 65_880_000,
        "altitude_cm": None,
    }


@pytest.mark.parametrize(
    ("text", "altitude_cm"),
    [
        ("1.5,2.5,400", 40_000),
        ("1,2,3000", 300_000),
        ("1,5;2,5;400,001", 40_001),
        ("1 N, 2 E, -3 m", -300),
        ("N1 E2, 7", 700),
    ],
)
def test_altitude_is_rounded_up(text, altitude_cm):
    assert parse_position(text).altitude_cm == altitude_cm


def test_angles_are_cut_exactly_and_keep_their_hemisphere():
    position = parse_position("0 0 1.9999999999999999999 N, 0 0 0.0001 W")
    assert (position.latitude_mas, position.longitude_mas) == (1999, -1)
    assert degrees(parse_position("0 30 S, 0 30 W")) == (-0.5, -0.5)
    assert format_position(parse_position("90 S 180 W")) == "-90.000000,-180.000000"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("90.0000001,0", "latitude must be -90 to 90"),
        ("0,-181", "longitude must be -180 to 180"),
        ("50,869,1,244", "ambiguous"),
        ("50,86,1,24", "ambiguous"),
        ("50,869", "longitude must be"),
        ("50 52 8", "write it like"),
        ("50 60 N, 1 E", "under 60"),
        ("50.5 30 N, 1 E", "only the last"),
        ("-50 S, 1 E", "both a sign and"),
        ("50 N, 1 S", "N or S"),
        ("50 N, 1", "both angles"),
        ("31d46m12s, 18d18m E", "seconds or south"),
        ("nan,inf", "write it like"),
        ("", "write it like"),
        ("1.0,2.0,high", "altitude"),
        ("1" * 10**6, "over 200"),
    ],
    ids=lambda value: value[:24],
)
def test_what_is_wrong_or_ambiguous_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_position(text)


@given(st.text("0123456789 .,;-+NSEWdm°'\":", max_size=20))
def test_any_text_is_a_position_or_an_input_error(text):
    try:
        position = parse_position(text)
    except InputError as error:
        assert "is not a position" in str(error)
    else:
        assert abs(position.latitude_mas) <= 324_000_000


@pytest.mark.parametrize(
    "text",
    ["0030.0000,N,00115.0000,W", "0030.0N 0115.0W", "N0030.00 W00115.00", "003000N0011500W", "0030,0;N;00115,0;W"],
)
def test_degrees_and_minutes_run_together_as_nmea_writes_them(text):
    assert degrees(parse_position(text)) == (0.5, -1.25)


@pytest.mark.parametrize("text", ["0030.0000,-00115.0000", "0030.0000,N,115.0000,W"])
def test_what_may_be_nmeas_form_is_not_taken_for_degrees(text):
    with pytest.raises(InputError, match="NMEA's degrees and minutes"):
        parse_position(text)
