"""Second-generation identities from named fields."""

import pytest

from beacon406.message.identity import CodingError
from beacon406.sgb.decoder import decode_id
from beacon406.sgb.identity import coding, override

BEACON = {"country": 201, "tac": 230, "serial": 573}
# Table 3.2
A, B, C, H, V, SPACE, HYPHEN, ONE = ["111000", "110011", "101110", "100101", "101111", "100100", "011000", "011101"]
VESSELS = [
    ({}, "000" + "0" * 44),
    ({"national_use": "0x1F"}, "000" + f"{31:044b}"),
    ({"mmsi": "201123456", "ais": "0042"}, f"001{201123456:030b}{42:014b}"),
    ({"mmsi": "982011234", "ais": "none"}, f"001{982011234:030b}10101010101010"),
    ({"mmsi": "none", "ais": "9999"}, f"001{111111:030b}{9999:014b}"),
    ({"call_sign": "AB1"}, "010" + A + B + ONE + SPACE * 4 + "00"),
    ({"call_sign": ""}, "010" + SPACE * 7 + "00"),
    ({"registration": "VH-ABC"}, "011" + SPACE + V + H + HYPHEN + A + B + C + "00"),
    ({"aircraft_address": "ABCDEF"}, f"100{0xABCDEF:024b}" + "0" * 20),
    ({"aircraft_address": "00000F", "operator": "ZGA"}, f"100{15:024b}" + "10001010111100000000"),
    ({"operator": "ABC", "operator_serial": 4095}, "101" + A[1:] + B[1:] + C[1:] + "1" * 29),
]


@pytest.mark.parametrize(("vessel", "bits"), VESSELS, ids=str)
def test_each_vessel_id_is_coded_as_table_3_1_and_read_back(vessel, bits):
    hex_id = coding(BEACON | vessel)["hex_id"]
    assert f"{int(hex_id, 16):092b}" == f"1{201:010b}101{230:016b}{573:014b}0{bits}"
    reading = decode_id(hex_id)
    assert {name: reading.fields[name] for name in vessel} == vessel and not reading.notes
    assert coding({"hex_id": hex_id} | BEACON | vessel)["hex_id"] == hex_id
    assert override({"hex_id": hex_id}, {"serial": 1}) == BEACON | vessel | {"serial": 1, "test": False}


def test_values_are_taken_as_people_type_them():
    typed = {"tac": "0230", "serial": "573", "mmsi": 201123456, "ais": "974 01 0042", "beacon_type": "EPIRB"}
    assert coding(typed) == coding(BEACON | VESSELS[2][0] | {"beacon_type": "epirb"})
    assert coding({"hex_id": "99340 39823 d0000 00000 000", "test": True})["hex_id"] == "9934039823D800000000000"


def test_options_reach_the_encoder():
    fields = BEACON | {"test": True, "rls": True, "rls_provider": "bds", "rlm_type2": True, "national_bits": 10}
    assert coding(fields, homer=False, navigation=False) == {
        "hex_id": "9934039823D800000000000",
        "beacon_type": "plb",
        "homer": False,
        "rls": True,
        "navigation": False,
        "rls_provider": 3,
        "rlm_type1": True,
        "rlm_type2": True,
        "national_bits": "0000000000A",
    }


def test_an_elt_dt_without_an_operator_says_zga():
    hex_id = coding(BEACON | {"beacon_type": "elt-dt", "aircraft_address": "ABCDEF"})["hex_id"]
    assert decode_id(hex_id).fields["operator"] == "ZGA"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"operator": "DLH"}, BEACON | {"aircraft_address": "ABCDEF", "operator": "DLH", "test": True}),
        ({"registration": "N1"}, BEACON | {"registration": "N1", "test": True}),
        ({"mmsi": 257123456}, {"tac": 230, "serial": 573, "mmsi": 257123456, "test": True}),
        ({"hex_id": "9934039823D000000000000"}, {"hex_id": "9934039823D000000000000"}),
    ],
)
def test_a_change_takes_the_place_of_what_it_cannot_stand_beside(changes, expected):
    fields = BEACON | {"aircraft_address": "ABCDEF", "operator": "ZGA", "test": True, "beacon_type": "elt"}
    assert override(fields, changes) == expected | {"beacon_type": "elt"}


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ({"serial": 16384}, "serial is 16384, but T.018 allows 0 to 16383"),
        ({"tac": 65536}, "tac is 65536, but T.018 allows 0 to 65535"),
        ({"country": 1000}, "country is 1000"),
        ({"country": None}, "country is missing"),
        ({"protocol": "standard-test"}, "protocol is not a second-generation field"),
        ({"generation": 1}, "generation is 1"),
        ({"beacon_type": "raft"}, 'beacon_type is "raft"'),
        ({"mmsi": 123456}, "mmsi is 123456, but T.018 allows a vessel's nine digits"),
        ({"mmsi": 974010042}, "mmsi is 974010042"),
        ({"ais": 10000}, "ais is 10000"),
        ({"call_sign": "ABCDEFGH"}, "call_sign is"),
        ({"call_sign": "A", "mmsi": 201123456}, "call_sign cannot go with mmsi"),
        ({"operator": "ABC"}, "aircraft_address is missing"),
        ({"operator": "ABC", "operator_serial": 0}, "operator_serial is 0"),
        ({"data": 1}, "data is for system testing"),
        ({"rls": "yes"}, "rls is"),
        ({"rls": True, "beacon_type": "elt-dt"}, "rls is true, but an ELT(DT)"),
        ({"rls": True, "rlm_type1": False}, "rlm_type1 and rlm_type2 are both false"),
        ({"rls": True, "rls_provider": "glonass"}, 'rls_provider must be "galileo"'),
        ({"rlm_type2": True}, "rlm_type2 is for return link"),
        ({"national_bits": 1 << 44}, "national_bits is"),
        ({"hex_id": "9934039823D0000"}, 'hex_id is "9934039823D0000", but a second-generation Hex ID is 23'),
        (
            {"hex_id": "9934039823D000000000000", "serial": 1},
            "serial is 1, but hex_id 9934039823D000000000000 holds 573",
        ),
        ({"hex_id": "9934039823D000000000000", "ais": 1}, "ais is 1, but hex_id"),
        ({"hex_id": "9934039823D800000000000", "test": False}, "test is false"),
    ],
)
def test_a_bad_field_is_named(changes, says):
    with pytest.raises(CodingError) as caught:
        coding(BEACON | changes)
    assert str(caught.value).startswith(says) and caught.value.field == says.split()[0]
