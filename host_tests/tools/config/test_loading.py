import json
from pathlib import Path

import pytest

from beacon406 import settings
from beacon406_tools import config
from beacon406_tools.errors import InputError
from host_tests.saved_forms import FORMS

CLEAN = """profile = "plb-rls"
[identity]
hex_id = "193BF6A031BFDFF"
[gnss]
gap = "6m30s"
accept_simulated = true
[transmitter]
channel_mhz = 406.04
"""


@pytest.fixture
def load(tmp_path):
    def run(content):
        (tmp_path / "beacon.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
        return config.load(tmp_path / "beacon.toml")

    return run


def test_file_overrides_only_what_it_names(load):
    loaded = load(CLEAN)
    assert (loaded.profile, loaded.hex_id) == ("plb-rls", "193BF6A031BFDFF")
    assert (loaded.settings["gnss"]["gap_ms"], loaded.settings["gnss"]["baud"]) == (390_000, 9600)


@pytest.mark.parametrize("form", FORMS)
def test_file_as_people_save_it(load, form):
    assert load(FORMS[form](CLEAN)).settings == load(CLEAN).settings


@pytest.mark.parametrize(
    ("clean", "typed"),
    [("193BF6A031BFDFF", "0x193bf 6a031 bfdff"), ("406.04", "406,04"), ("6m30s", "6,5 min"), ("hex_id", "Hex-ID")],
)
def test_values_as_people_type_them(load, clean, typed):
    assert load(CLEAN.replace(clean, typed)).settings == load(CLEAN).settings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('profil = "plb"', "did you mean profile?"),
        ('profile = "plb-rsl"', "did you mean plb-rls?"),
        ("[gnss]\nbuad = 9600", "gnss.buad is not a setting; did you mean baud?"),
        ("[gnss]\nwater = true", "it belongs under [controls]"),
        ("[gnss]\noperational = true", "belongs at the top of the file"),
        ("[identity]\nserial = 20000", "identity.serial is 20000"),
        ("[identity]\nseriall = 1", "did you mean serial?"),
        ('[gnss]\nbaud = "fast"', "gnss.baud is 'fast', but must be a whole number from 1200 to 115200"),
        ("[gnss]\nbaud = 9,600", ":2: this comma is ambiguous"),
        ('[self_test]\nspacing = "1s"', 'from "48s" to "1h"'),
        ("[pins]\non = 2", "are both 2"),
        ('[pins]\ntx_enable = "none"', "this beacon needs it"),
        ('profile = "plb-rls"\ngnss.internal = false', "need a receiver"),
        ('operational = "true"', "true or false"),
        ("format = 2", "upgrade beacon406"),
        ("profile = plb", "line 1"),
        ("[gnss]\nbaud = 9600\nbaud = 4800", "line 3"),
        ("", "holds no settings"),
        pytest.param("a = " + "[" * 5000, "nested more than 8 deep", id="deep list"),
        pytest.param("a." * 100_000 + "a = 1\n", "", id="deep key"),
        pytest.param('profile = "plb"\n' + "# long\n" * 200_000, "over the limit of 1,000,000", id="huge"),
    ],
)
def test_bad_file_is_refused_with_its_name_the_place_and_the_cause(load, text, message):
    with pytest.raises(InputError) as refusal:
        load(text)
    assert "beacon.toml" in str(refusal.value) and message in str(refusal.value)


@pytest.mark.parametrize("profile", config.PROFILES)
def test_every_profile_has_a_test_coding(profile):
    if len(hex_id := config.load_profile(profile).hex_id) == 23:
        assert f"{int(hex_id, 16):092b}"[44] == "1"  # T.018 Table 3.11
        return
    bits = f"{int(hex_id, 16):060b}"  # bits 26-85; T.001 A2.6 and A3.3.3
    location_code, identity = bits[11:15], bits[17:41]
    rls_test, elt_dt_test = (
        location_code == "1101" and bits[15:17] == "11",
        location_code == "1001" and not int(identity),
    )
    assert bits[11:14] == "111" or rls_test or elt_dt_test


def test_board_file_of_format_1_opens_whole():
    """The file is frozen: boards hold it. A later format needs a migration, and a file of its own here."""
    text = Path(__file__).with_name("format-1.json").read_text()
    assert settings.load(text) == json.loads(text)["settings"]
    assert settings.load(text)["message"]["hex_id"] == "193DF380C6FFBFF"


@pytest.mark.parametrize(("homer", "runs"), [(False, False), ("sart", True), ("121.5", True)])
def test_homer_does_not_run_where_a_user_coding_says_there_is_none(homer, runs):
    identity = {"protocol": "maritime", "mmsi": 201999999, "homer": homer}
    assert config.resolve({"profile": "epirb", "identity": identity}).settings["homer"]["enabled"] == runs
