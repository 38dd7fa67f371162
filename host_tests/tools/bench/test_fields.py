import pytest

from beacon406_tools.bench.fields import LAYOUTS, Place, family_of, hex_id_of, moffset
from beacon406_tools.bench.navigation import EDGES
from beacon406_tools.measure.burst import Burst
from host_tests.beacons import VECTORS

ROWS = VECTORS["edge_positions"]["rows"]
FAMILIES = {"user_location": "user_location", "standard_location": "standard", "national_location": "national"}


def seconds(text):
    degrees, minutes, rest, hemisphere = text.split()
    return (int(degrees) * 3600 + int(minutes) * 60 + int(rest)) * (-1 if hemisphere in "SW" else 1)


def place_of(row):
    return row["lat"] and Place(seconds(row["lat"]), seconds(row["lon"]))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['layout']} {row['lat']}")
def test_expected_bits_are_those_of_the_vectors(row):
    fields = LAYOUTS[FAMILIES.get(row["layout"], "rls")].expected(place_of(row))
    due = [int(value, 16) for key, value in row.items() if key.startswith("bits")]
    assert [int(field, 2) for field in fields if field] == due


def test_the_campaign_tries_every_edge_position():
    assert set(EDGES) == {place_of(row) for row in ROWS if row["lat"]}


def test_reads_the_tron_sa20s_laboratory_frame():
    burst = Burst(0, bytes.fromhex("FFFE2F8C9DFE7018CCD0153323784FBEA8E5"))
    assert LAYOUTS["rls"].read(burst) == Place(seconds("50 52 8 N"), seconds("1 14 40 W"))
    assert hex_id_of(burst, LAYOUTS["rls"]) == "193BFCE031BFDFF"


@pytest.mark.parametrize(
    ("hex_id", "minute"), [("193BFCE031BFDFF", 52), ("9934039823D8000", 7), ("193BF6A031BFDFF", 55)]
)
def test_moffset_of_published_ids(hex_id, minute):
    assert moffset(hex_id) == minute


@pytest.mark.parametrize(
    ("hex_id", "long", "family"),
    [
        ("992830C30C30CD1", False, "user"),
        ("992830C30C30CD1", True, "user_location"),
        ("1D0E4E9142FFBFF", True, "standard"),
        ("3EF613523F81FE0", True, "national"),
        ("193BF6A031BFDFF", True, "rls"),
    ],
)
def test_family(hex_id, long, family):
    assert family_of(hex_id, long) == family


def test_a_minute_of_latitude_is_a_nautical_mile():
    assert Place(0, 0).metres_from(Place(60, 0)) == pytest.approx(1852, abs=2)
    assert Place(0, 647_970).metres_from(Place(0, -647_970)) == pytest.approx(1852, abs=2)
