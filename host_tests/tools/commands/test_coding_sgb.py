"""`encode`, `decode` and configurations of the second generation."""

import json
import shlex

import pytest

from beacon406_tools import config
from beacon406_tools.errors import InputError
from host_tests.firmware.sgb.reference import EXAMPLE, VECTORS, bits_of, changed, flipped

ID = ("--id", EXAMPLE["hex_id"])
BEACON = {"generation": 2, "country": 201, "tac": 230, "serial": 573}


def decoded(cli, *messages, status=0):
    result = cli("decode", "--json", *messages)
    assert result.status == status
    return [json.loads(line) for line in result.out.splitlines()]


def test_encode_gives_the_example_of_appendix_b(cli):
    state = shlex.split("--active 87m --fix-age 384s --hdop 1 --vdop 1.001 --battery 75.1 --beacon-type elt")
    result = cli("encode", *ID, "--position", "48.793153539336956,69.00875866413116,430.24", *state)
    assert (result.status, result.out) == (0, EXAMPLE["hex"] + "\n")


def test_encode_takes_named_fields_over_the_profile(cli):
    fields = shlex.split("--generation 2 --country 503 --tac 10500 --serial 77 --position -42.5,147.12344360351562")
    acknowledged, cancelled = (message["hex"] + "\n" for message in VECTORS["messages"][-2:])
    assert cli("encode", *fields, "--rls", "--rlm-received").out == acknowledged
    assert cli("encode", *fields, "--cancellation").out == cancelled


def test_encode_gives_an_elt_dt_its_time_and_trigger(cli):
    options = shlex.split("--profile sgb-elt-dt --position 1,2 --utc 23:59:59 --trigger beacon --self-test")
    frame = cli("encode", *options).out.strip()
    assert frame[0] == "8" and bits_of(frame)[154:193] == f"0001{86_399:017b}{'1' * 10}01000111"


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ("--hdop 2", "--hdop: needs a position"),
        ("--position 1,2 --hdop x", "--hdop: 'x' is not a number"),
        ("--battery 101", "from 0 to 100"),
        ("--position 1,2 --utc 12:00", "--utc: is sent in rotating field 1, and this is field 0"),
        ("--position 1,2 --field 1 --utc 24:00", "not a time of day"),
        ("--rls --battery 5", "this is field 2"),
        ("--field 2", "add --rls"),
        ("--rotating", "--field"),
        ("--cancellation --self-test", "no place in a cancellation"),
        ("--serial 1", "--serial is 1, but hex_id"),
        ("--emergency fire", "--emergency is not a second-generation field"),
    ],
)
def test_encode_leaves_nothing_out_without_a_word(cli, options, says):
    result = cli("encode", *ID, *options.split())
    assert (result.status, result.out) == (2, "") and says in result.err


@pytest.mark.parametrize("option", ["--battery=5", "--field=0", "--ais=1", "--rls"])
def test_second_generation_options_are_refused_for_the_first(cli, option):
    result = cli("encode", option)
    assert result.status == 2 and "is for the second generation" in result.err


def test_decode_tells_the_generations_apart(cli):
    first = "FFFE2F8C9DFE7018CCD0153323784FBEA8E5"
    rows = decoded(cli, first, "193BFCE031BFDFF", EXAMPLE["hex"], EXAMPLE["hex_id"], EXAMPLE["hex_id_15"])
    assert [row["generation"] for row in rows] == [1, 1, 2, 2, 2]
    assert [row.get("bch") for row in rows] == [None, None, "ok", "absent", "absent"]
    assert (rows[2]["latitude"], rows[2]["longitude"]) == (48.79315185546875, 69.00875854492188)
    assert (rows[2]["frame"], rows[2]["hex_id"], rows[2]["serial"]) == (EXAMPLE["hex"], EXAMPLE["hex_id"], 573)


def test_decode_takes_each_form_of_a_message(cli):
    bits = bits_of(EXAMPLE["hex"])
    forms = [EXAMPLE["ground_segment_51"], EXAMPLE["right_padded_51"], bits[:202], "00" + bits[:202], bits[:202] + "00"]
    forms += [bits, "00" + bits, bits + "00", "0" + EXAMPLE["hex"], flipped(EXAMPLE["hex"], [7, 249])]
    assert [row["frame"] for row in decoded(cli, *forms)] == [EXAMPLE["hex"]] * len(forms)


def test_decode_fails_a_message_past_correction(cli):
    (row,) = decoded(cli, flipped(EXAMPLE["hex"], range(20, 29)), status=1)
    assert (row["bch"], row["hex_id"], row["latitude"]) == ("bad", None, None)


def test_decode_refuses_23_digits_that_are_no_id_and_reads_on(cli):
    result = cli("decode", "--json", stdin=f"1234039823D000000000000\n{EXAMPLE['hex_id']}\n".encode())
    assert result.status == 2 and "bits 1 and 12-14" in result.err
    assert json.loads(result.out)["hex_id"] == EXAMPLE["hex_id"]


def test_decode_shows_people_a_table(cli):
    lines = cli("decode", "8" + changed(EXAMPLE["hex"], 43, "1")[1:]).out.splitlines()
    words = [" ".join(line.split()) for line in lines]
    assert {"Protocol second generation, ELT, test protocol", "BCH ok", "176-185 0000110100 altitude 432 m"} < set(
        words
    )
    assert "(self-test)" in words[0] + words[1] and max(map(len, lines)) <= 80


@pytest.mark.parametrize(
    ("profile", "beacon_type", "rls"),
    [("plb", "plb", False), ("plb-rls", "plb", True), ("epirb-gnss", "epirb", False), ("elt-dt", "elt_dt", False)],
)
def test_a_second_generation_identity_over_a_first_generation_profile_is_a_test_of_its_type(profile, beacon_type, rls):
    chosen = config.resolve({"profile": profile, "identity": BEACON})
    message, pins = chosen.settings["message"], chosen.settings["pins"]
    assert (chosen.hex_id, message["beacon_type"], message["rls"]) == ("9934039823D800000000000", beacon_type, rls)
    assert (pins["chip_i"], pins["chip_q"], pins["phase_pos"], pins["phase_neg"]) == (3, 4, None, None)


def test_a_live_second_generation_coding_must_be_asked_for():
    config.resolve({"profile": "sgb-plb", "identity": {"serial": 1}}).require_test_coding("build")
    live = {"profile": "sgb-plb", "identity": {"hex_id": EXAMPLE["hex_id"]}}
    config.resolve(live | {"operational": True}).require_test_coding("build")
    with pytest.raises(InputError, match="not a test protocol"):
        config.resolve(live).require_test_coding("build")


@pytest.mark.parametrize(
    ("document", "says"),
    [
        ({"identity": {"generation": 3}}, "identity.generation is '3', but must be 1 or 2"),
        ({"identity": {"beacon_type": "plb"}}, "identity.beacon_type is for the second generation"),
        ({"identity": {"generation": 2}}, "identity.tac is missing"),
        ({"profile": "sgb-plb", "identity": {"hex_id": "193BFCE031BFDFF"}}, "identity.hex_id is first-generation"),
        ({"profile": "sgb-plb", "identity": {"hex_id": "9934039823D0000"}}, "23 hex digits, not 15"),
        ({"profile": "sgb-plb", "identity": {"protocol": "standard-test"}}, "identity.protocol is not a field"),
        ({"profile": "sgb-plb", "identity": {"serail": 1}}, "serial"),
        ({"profile": "sgb-plb", "identity": {"rls": True}, "gnss": {"internal": False}}, "need a receiver"),
        ({"profile": "sgb-elt-dt", "identity": {"beacon_type": "elt"}}, "controls.avionics"),
    ],
)
def test_a_configuration_that_mixes_things_up_is_refused(document, says):
    with pytest.raises(InputError) as caught:
        config.resolve(document)
    assert says in str(caught.value)
