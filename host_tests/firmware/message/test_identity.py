import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from beacon406.message import Encoder
from beacon406.message.decoder import decode, decode_hex
from beacon406.message.identity import FIELDS, PROTOCOLS, CodingError, coding, override
from host_tests.message_reference import bits

LETTERS, DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "0123456789"
AFR_5, AFR_6, N = "11000 10110 01010", "111000 110110 101010", "100110"
TAC_SERIAL = "0000101010 00000000000101"


def text(characters, low, high):
    return st.text(characters, min_size=low, max_size=high)


def data(width):
    return st.integers(0, 2**width - 1).map(lambda value: f"0x{value:X}")


MMSI, OPERATOR = text(DIGITS, 6, 6), text(LETTERS, 3, 3)
ADDRESS = st.integers(1, 0xFFFFFE).map("{:06X}".format)
HOMER = {"homer": st.sampled_from(["none", "121.5", "sart", "other"])}
VESSEL = {"beacon_number": text(DIGITS + LETTERS, 1, 1), **HOMER}
TAC = {"tac": st.integers(1, 1023), "serial": st.integers(1, 16382)}
SERIAL_USERS = {
    **{
        f"serial-{kind}": {"serial": st.integers(0, 2**20 - 1)}
        for kind in ("elt", "plb", "epirb-float-free", "epirb-non-float-free")
    },
    "serial-aircraft-address": {"aircraft_address": ADDRESS, "beacon_number": st.integers(0, 63)},
    "serial-operator": {"operator": OPERATOR, "serial": st.integers(1, 4095)},
}
BY_OPERATOR = {"operator": OPERATOR, "serial": st.integers(1, 511)}
CODINGS = [
    ("maritime", {"mmsi": MMSI, **VESSEL}),
    ("maritime", {"call_sign": st.from_regex("[A-Z][A-Z0-9/-]{0,5}", fullmatch=True), **VESSEL}),
    ("radio-call-sign", {"call_sign": st.from_regex("[A-Z0-9]{1,4}[0-9]{0,3}", fullmatch=True), **VESSEL}),
    ("aviation", {"registration": text(LETTERS + DIGITS + "-/", 1, 7), "beacon_number": st.integers(0, 3), **HOMER}),
    *((name, {"data": data(46)}) for name in ("test-user", "national-user", "orbitography")),
    *((name, {**fields, "national_use": data(10), **HOMER}) for name, fields in SERIAL_USERS.items()),
    *((name, {**fields, "tac": TAC["tac"], **HOMER}) for name, fields in SERIAL_USERS.items()),
    ("standard-mmsi", {"mmsi": MMSI, "beacon_number": st.integers(0, 15)}),
    ("standard-aircraft-address", {"aircraft_address": ADDRESS}),
    ("standard-operator", BY_OPERATOR),
    *((f"standard-{kind}", TAC) for kind in ("elt", "epirb", "plb")),
    ("ship-security", {"mmsi": MMSI}),
    ("standard-test", {"data": data(24)}),
    *((f"national-{kind}", {"serial": st.integers(0, 2**18 - 1)}) for kind in ("elt", "epirb", "plb", "test")),
    *(
        (f"rls-{kind}", {"tac": st.integers(series + 1, series + 949), "serial": TAC["serial"]})
        for kind, series in (("test", 0), ("epirb", 1000), ("elt", 2000), ("plb", 3000))
    ),
    ("rls-epirb", {"mmsi": MMSI, "beacon_number": st.integers(0, 1)}),
    *((name, {"mmsi": MMSI}) for name in ("rls-plb", "rls-test")),
    ("elt-dt-aircraft-address", {"aircraft_address": ADDRESS}),
    ("elt-dt-operator", BY_OPERATOR),
    ("elt-dt-serial", TAC),
    *((name, {"identity_type": st.integers(0, 2)}) for name in ("elt-dt-test", "elt-dt-test-ones")),
]


def frame_of(protocol, **fields):
    return Encoder(**coding({"protocol": protocol, "country": 227, **fields}, navigation=False)).encode()


def test_the_round_trips_cover_every_protocol():
    assert {name for name, _ in CODINGS} == set(PROTOCOLS)


@pytest.mark.parametrize(("protocol", "strategies"), CODINGS, ids=[name for name, _ in CODINGS])
@settings(max_examples=10)
@given(draw=st.data(), country=st.integers(100, 999), navigation=st.booleans())
def test_fields_come_back_from_the_frame_and_from_the_id(protocol, strategies, draw, country, navigation):
    fields = draw.draw(st.fixed_dictionaries(strategies))
    identity = {"protocol": protocol, "country": country, **fields}
    encoder = Encoder(**coding(identity, navigation=navigation))
    for reading in (decode(encoder.encode()), decode_hex(encoder.hex_id)):
        assert (reading.protocol, reading.country, reading.hex_id) == (protocol, country, encoder.hex_id)
        assert reading.fields.items() >= fields.items()
        assert (reading.is_test, reading.notes) == ("test" in protocol, [])
    covered = [bit for first, last, *_ in decode(encoder.encode()).rows for bit in range(first, last + 1)]
    assert covered == list(range(1, 8 * len(encoder.encode()) + 1))
    assert coding({**identity, "hex_id": encoder.hex_id}, navigation=navigation) == coding(
        identity, navigation=navigation
    )
    variant = Encoder(**coding({**identity, "test": True}, navigation=navigation))
    assert variant.is_test
    assert "test" in decode(variant.encode()).protocol


@pytest.mark.parametrize(
    ("protocol", "fields", "from_bit_37"),
    [
        ("aviation", {"registration": "n1", "beacon_number": 2}, f"001 {'100100' * 5} {N} 011101 10 01"),
        (
            "radio-call-sign",
            {"call_sign": "NN", "homer": "sart"},
            f"110 {N * 2} {'100100' * 2} {'1010' * 3} 001101 00 10",
        ),
        ("serial-elt", {"serial": 5, "homer": False}, f"011 000 0 {5:020b} {0:020b} 00"),
        ("serial-epirb-non-float-free", {"serial": 5}, f"011 100 0 {5:020b}"),
        ("serial-plb", {"serial": 5, "tac": 42, "national_use": 3}, f"011 110 1 {5:020b} {3:010b} {42:010b} 01"),
        (
            "serial-aircraft-address",
            {"aircraft_address": "0x800001", "beacon_number": 3},
            f"011 011 0 1{1:023b} 000011",
        ),
        ("serial-operator", {"operator": "afr", "serial": 5}, f"011 001 0 {AFR_6} {5:012b}"),
        ("national-user", {"data": 1}, f"100 {1:046b}"),
        ("orbitography", {"data": "0b11"}, f"000 {3:046b}"),
        ("standard-mmsi", {"mmsi": 227000005, "beacon_number": 9}, f"0010 {5:020b} 1001"),
        ("standard-aircraft-address", {"aircraft_address": 0x800001}, f"0011 1{1:023b}"),
        ("standard-operator", {"operator": "AFR", "serial": 5}, f"0101 {AFR_5} {5:09b}"),
        ("standard-elt", {"tac": 42, "serial": 5}, f"0100 {TAC_SERIAL}"),
        ("standard-epirb", {"tac": 42, "serial": 5}, f"0110 {TAC_SERIAL}"),
        ("Standard PLB", {"tac": 42, "serial": 5}, f"0111 {TAC_SERIAL}"),
        ("ship_security", {"mmsi": "000005"}, f"1100 {5:020b} 0000"),
        ("national-elt", {"serial": 5}, f"1000 {5:018b}"),
        ("national-epirb", {"serial": 5}, f"1010 {5:018b}"),
        ("national-plb", {"serial": 5}, f"1011 {5:018b}"),
        ("national-test", {"serial": 5}, f"1111 {5:018b}"),
        ("rls-elt", {"tac": 42, "serial": 5}, f"1101 00 {TAC_SERIAL}"),
        ("rls-epirb", {"tac": 1042, "serial": 5}, f"1101 01 {TAC_SERIAL}"),
        ("rls-plb", {"tac": 3042, "serial": 5}, f"1101 10 {TAC_SERIAL}"),
        ("rls-epirb", {"mmsi": 5, "beacon_number": 1}, f"1101 01 1111 {5:020b}"),
        ("rls-plb", {"mmsi": 5}, f"1101 10 1111 {5:020b}"),
        ("elt-dt-aircraft-address", {"aircraft_address": "800001"}, f"1001 00 1{1:023b}"),
        ("elt-dt-operator", {"operator": "AFR", "serial": 5}, f"1001 01 {AFR_5} {5:09b}"),
        ("elt-dt-serial", {"tac": 42, "serial": 5}, f"1001 10 {TAC_SERIAL}"),
        ("elt-dt-test-ones", {}, f"1001 00 {'1' * 24}"),
    ],
)
def test_identity_bits_are_those_of_annex_a(protocol, fields, from_bit_37):
    assert bits(frame_of(protocol, **fields), 27, 85).startswith(f"{227:010b}" + from_bit_37.replace(" ", ""))


@pytest.mark.parametrize(
    ("protocol", "fields", "from_bit_107"),
    [
        ("maritime", {"mmsi": 1}, "000000"),
        ("maritime", {"mmsi": 1, "emergency": "Sinking", "automatic": True}, "110110"),
        ("maritime", {"mmsi": 1, "emergency": "unspecified"}, "100000"),
        ("maritime", {"mmsi": 1, "national_bits": 5}, "000101"),
        ("serial-epirb-float-free", {"serial": 1, "emergency": "fire"}, "110001"),
        ("serial-plb", {"serial": 1, "emergency": "fire"}, "101000"),
        ("aviation", {"registration": "N1", "emergency": "disabled+medical"}, "100110"),
        ("national-user", {"national_bits": 33}, "100001"),
        ("national-user", {"long": True, "national_bits": 2**25 + 1}, f"1{1:025b}"),
        ("ship-security", {"mmsi": 1}, "110110"),
        ("standard-test", {"internal_source": False}, "110101"),
        ("national-plb", {"serial": 1, "national_bits": 33}, "110111 1001111 1001111 100001"),
        ("national-plb", {"serial": 1, "national_offsets": 5}, f"110011 {5:014b} 000000"),
    ],
)
def test_supplementary_bits_are_those_of_annex_a(protocol, fields, from_bit_107):
    frame = frame_of(protocol, **fields)
    assert bits(frame, 107, 132).startswith(from_bit_107.replace(" ", ""))
    for name in fields.keys() & {"emergency", "national_bits", "national_offsets"}:
        assert str(decode(frame).fields[name]) == str(fields[name]).lower()


@pytest.mark.parametrize(
    ("protocol", "fields", "field", "allowed"),
    [
        ("standard-plb", {"tac": 1, "serial": 20000}, "serial", "1 to 16383"),
        ("standard-plb", {"tac": 0, "serial": 1}, "tac", "1 to 1023"),
        ("standard-plb", {"tac": True, "serial": 1}, "tac", "is true"),
        ("standard-plb", {"tac": 1.0, "serial": 1}, "tac", "is 1.0"),
        ("standard-plb", {"tac": 1}, "serial", "missing"),
        ("standard-plb", {"tac": 1, "serial": 1, "mmsi": 5}, "mmsi", "no place"),
        ("standard-test", {"country": 44}, "country", "100 to 999"),
        ("standard-test", {"test": False}, "test", "is a test protocol"),
        ("standard-test", {"long": False}, "long", "no place"),
        ("standard-mmsi", {"mmsi": 232000001}, "country", "starts with 232"),
        ("standard-mmsi", {"mmsi": 1234567}, "mmsi", "nine digits"),
        ("standard-operator", {"operator": "A1B", "serial": 1}, "operator", "three letters"),
        ("standard-aircraft-address", {"aircraft_address": 344401}, "aircraft_address", "in quotes"),
        ("ship-security", {"mmsi": 1, "homer": True}, "homer", "must be false"),
        ("maritime", {"call_sign": "ABCDEFG"}, "call_sign", "1 to 6 characters"),
        ("maritime", {"call_sign": "123456"}, "call_sign", "read as an MMSI"),
        ("maritime", {"call_sign": "AB", "mmsi": 1}, "call_sign", "no place"),
        ("maritime", {"mmsi": 1, "beacon_number": 10}, "beacon_number", "0 to 9 or A to Z"),
        ("maritime", {"mmsi": 1, "emergency": "medical"}, "emergency", "flooding"),
        ("maritime", {"mmsi": 1, "emergency": "fire", "long": True}, "emergency", "long = false"),
        ("maritime", {"mmsi": 1, "emergency": "fire", "national_bits": 1}, "national_bits", "109-112"),
        ("radio-call-sign", {"call_sign": "ABCDE"}, "call_sign", "up to 3 digits"),
        ("aviation", {"registration": "D-ß"}, "registration", "A-Z"),
        ("aviation", {"registration": "N1", "emergency": "sinking"}, "emergency", "medical"),
        ("serial-epirb-float-free", {"serial": 1, "automatic": False}, "automatic", "must be true"),
        ("rls-plb", {"tac": 1042, "serial": 1}, "tac", "3001 to 3949"),
        ("rls-test", {"tac": 960, "serial": 1}, "tac", "1 to 949"),
        ("rls-plb", {"mmsi": 1, "rlm_type1": False}, "rlm_type1", "one must be true"),
        ("rls-plb", {"mmsi": 1, "rls_provider": "bds"}, "rls_provider", "galileo"),
        ("elt-dt-aircraft-address", {"aircraft_address": "FFFFFF"}, "aircraft_address", "FFFFFE"),
        ("elt-dt-serial", {"tac": 1023, "serial": 16383}, "serial", "test protocol"),
        ("aviation", {"registration": "\udcff"}, "registration", "A-Z"),
        ("maritime", {"mmsi": [16**5000]}, "mmsi", "a list"),
        ("maritime", {"mmsi": 16**5000}, "mmsi", "out of range"),
        ("maritime", {"mmsi": "002270001"}, "mmsi", "starts with 002"),
        ("plb", {}, "protocol", "standard-plb"),
    ],
)
def test_what_t001_forbids_is_refused_by_name(protocol, fields, field, allowed):
    with pytest.raises(CodingError, match=f"^{field} .*{allowed}") as refusal:
        frame_of(protocol, **fields)
    assert refusal.value.field == field


@settings(max_examples=400)
@given(
    st.sampled_from(
        [{"protocol": name, "country": 227} for name in PROTOCOLS]
        + [
            {"hex_id": digits}
            for digits in ("193DF380C6FFBFF", "193BFCE031BFDFF", "992830C30C30CD1", "19320000003FDFF")
        ]
    ),
    st.dictionaries(
        st.sampled_from(FIELDS),
        st.one_of(st.booleans(), st.integers(), st.floats(), st.text(max_size=7), st.lists(st.integers(), max_size=1)),
        max_size=2,
    ),
)
def test_any_values_give_a_valid_frame_or_a_coding_error(identity, extra):
    try:
        encoder = Encoder(**coding(identity | extra))
    except CodingError as error:
        assert str(error).startswith(error.field)
    else:
        assert encoder.verify(encoder.encode())


def test_id_is_taken_as_typed_and_fields_beside_it_must_agree():
    assert coding({"hex_id": " 0x193df 380c6 ffbff", "country": 201, "serial": 99})["hex_id"] == "193DF380C6FFBFF"
    with pytest.raises(CodingError, match="country is 232, but hex_id 193DF380C6FFBFF holds 201"):
        coding({"hex_id": "193DF380C6FFBFF", "country": 232})


def test_override_opens_an_id_to_change_one_field():
    changed = coding(override({"hex_id": "193DF380C6FFBFF", "homer": False}, {"serial": 100}))
    assert (changed["hex_id"], changed["homer"]) == ("193DF380C8FFBFF", False)
    assert override({"hex_id": "193BFCE031BFDFF"}, {"mmsi": 232000001}) == {"protocol": "rls-test", "mmsi": 232000001}


def test_hardware_gives_the_defaults():
    assert Encoder(**coding({"hex_id": "993D40019800F9D"})).family == "user_location"
    assert Encoder(**coding({"hex_id": "993D40019800F9D"}, navigation=False)).family == "user"
    assert len(Encoder(**coding({"protocol": "national-user", "country": 227})).encode()) == 14
    assert coding({"hex_id": "193DF380C6FFBFF"}, homer=False)["homer"] is False
