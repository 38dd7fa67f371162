"""Reading second-generation messages: published ones, damaged ones, and each way of writing them."""

import random

import pytest

from beacon406.sgb.decoder import decode, decode_hex, decode_id, is_second_generation
from host_tests.firmware.sgb.reference import EXAMPLE, VECTORS, bits_of, changed, flipped

MESSAGES = [EXAMPLE, *VECTORS["messages"]]
DOPS = [f"up to {top}" for top in (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 30, 50)] + ["over 50", None]
BATTERIES = {
    0: [*(f"up to {top}%" for top in (5, 10, 25, 50, 75)), "over 75%", "spare", None],
    1: ["up to 33%", "up to 66%", "over 66%", None],
}
# From a vector's field to ours, and from its number to our word
WORDS = {
    "homing": ("homer", (False, True)),
    "rls": ("rls", (False, True)),
    "beacon_type": ("beacon_type", {0: "elt", 1: "epirb", 2: "plb", 3: "elt-dt", 7: "system"}),
    "no_gnss": ("navigation", (True, False)),
    "hdop_code": ("hdop", DOPS),
    "vdop_code": ("vdop", DOPS),
    "activation": ("trigger", ("manual", "beacon", "external")),
    "trigger": ("trigger", {1: "manual", 4: "beacon", 8: "external"}),
    "gnss_status": ("gnss_status", ("no fix", "2D", "3D")),
    "fix_utc_seconds": ("fix_utc", {None: None, 60: "00:01:00"}),
    "accepts_type1": ("rlm_type1", (False, True)),
    "accepts_type2": ("rlm_type2", (False, True)),
    "received_type1": ("rlm_type1_received", (False, True)),
    "received_type2": ("rlm_type2_received", (False, True)),
    "provider": ("rls_provider", {1: "galileo"}),
    "rlm": ("rlm", {98305: "0x18001"}),
    "deactivation": ("deactivation", {1: "external", 2: "manual"}),
}


def hex_of(bits):
    return f"{int(bits, 2):0{len(bits) // 4}X}"


@pytest.mark.parametrize("message", MESSAGES, ids=lambda message: message["hex"][-8:])
def test_published_message(message):
    reading, given = decode(bytes.fromhex("0" + message["hex"])), message["fields"]
    assert (reading.bch, reading.frame, reading.hex_id) == ("ok", message["hex"], message["hex_id"])
    assert (reading.self_test, reading.country, reading.is_test) == (
        message["self_test"],
        given["country"],
        given["test"],
    )
    assert reading.cancellation == (given["rotating_id"] == 15)
    if given["latitude"] is None:
        assert reading.position is None
    else:
        degrees = given["latitude"], given["longitude"]
        assert reading.steps == tuple(angle * 32768 for angle in degrees)
        place = reading.position.latitude_mas, reading.position.longitude_mas
        assert place == pytest.approx([angle * 3_600_000 for angle in degrees], abs=0.5)
    expected = {"rotating_field": given["rotating_id"]}
    for name, value in given.items():
        if name in WORDS:
            expected[WORDS[name][0]] = WORDS[name][1][value]
        elif name in ("tac", "serial", "elapsed_hours", "fix_age_minutes", "altitude_m"):
            expected[name] = value
        elif name == "battery_code":
            expected["battery"] = BATTERIES[given["rotating_id"]][value]
    assert {name: reading.fields[name] for name in expected} == expected
    assert "".join(row[2] for row in reading.rows) == bits_of(message["hex"])
    assert all(bits_of(message["hex"])[first - 1 : last] == bits for first, last, bits, _, _ in reading.rows)


@pytest.mark.parametrize("row", VECTORS["hex_ids"], ids=lambda row: row["hex_id"])
def test_published_hex_id_and_its_first_15_digits(row):
    for hex_id in row["hex_id"], row["hex_id"][:15]:
        reading = decode_hex(hex_id.lower())
        assert (reading.hex_id, reading.country, reading.bch) == (hex_id, row["country"], "absent")
        assert (reading.fields["tac"], reading.fields["serial"]) == (row["tac"], row["serial"])


def test_moffset_of_appendix_f():
    assert decode_id("9934039823D8000").moffset == decode_hex(changed(EXAMPLE["hex"], 42, "11")).moffset == 7


def test_generations_are_told_apart():
    assert is_second_generation("9934039823D0000") and is_second_generation("01" * 125)
    others = ["193BFCE031BFDFF", "ADCD00800440401", "1934039823D0000", "F" * 36, "2" * 250]
    assert not any(map(is_second_generation, others))
    with pytest.raises(ValueError, match="63 hex digits"):
        decode_hex("F" * 62)


@pytest.mark.parametrize("row", VECTORS["damaged"], ids=lambda row: str(row["wrong_bits"]))
def test_published_damage_is_corrected(row):
    reading = decode_hex(row["hex"])
    assert (reading.bch, reading.frame, reading.corrected) == ("corrected", row["corrected"], row["wrong_bits"])


def test_up_to_six_wrong_bits_are_corrected_and_more_are_bad():
    draw = random.Random(6)
    patterns = [[1], [250], [1, 2, 3, 4, 5, 6], [245, 246, 247, 248, 249, 250], [141, 142, 153, 154, 155, 156]]
    patterns += [sorted(draw.sample(range(1, 251), count)) for count in range(1, 13) for _ in range(8)]
    for numbers in patterns:
        message = draw.choice(MESSAGES)["hex"]
        reading = decode_hex(flipped(message, numbers))
        if len(numbers) <= 6:
            assert (reading.bch, reading.frame, reading.corrected) == ("corrected", message, numbers)
        else:
            assert (reading.bch, reading.passed, reading.hex_id, reading.position) == ("bad", False, None, None)


def test_six_corrections_are_not_believed_if_they_give_an_impossible_message():
    impossible = VECTORS["traps"][1]["hex"]
    assert decode_hex(flipped(impossible, range(10, 15))).bch == "corrected"
    assert decode_hex(flipped(impossible, range(10, 16))).bch == "bad"


@pytest.mark.parametrize("message", MESSAGES, ids=lambda message: message["hex"][-8:])
def test_every_way_of_writing_a_message_reads_alike(message):
    bits, flag = bits_of(message["hex"]), message["self_test"]
    lead, data = f"{flag:d}0", bits[:202]
    forms = [
        *((form, "ok", flag) for form in (lead + bits, "0" + message["hex"], message["hex"] + "0")),
        *((form, "ok", None) for form in (bits, bits + "00", hex_of(bits + "00"), hex_of(bits + "000000"))),
        *((form, "absent", flag) for form in (lead + data, hex_of(lead + data), hex_of(lead + data + "0" * 48))),
        *((form, "absent", None) for form in (data, data + "00", hex_of(data + "00"), hex_of(data + "0" * 50))),
        (hex_of(bits_of(flipped(message["hex"], (3, 141, 250))) + "00"), "corrected", None),
    ]
    for form, bch, self_test in forms:
        reading = decode_hex(form)
        assert (bits_of(reading.frame), reading.bch, reading.self_test) == (bits, bch, self_test), form


def test_right_padding_that_passes_bch_is_not_misread():
    trap = VECTORS["traps"][0]
    reading = decode_hex(trap["hex"])
    assert (reading.frame, reading.hex_id) == (trap["standard_form"], trap["hex_id"])
    assert "padded on the right" in reading.notes[0]


@pytest.mark.parametrize("beacon_type", ["010", "011"])
@pytest.mark.parametrize("field", range(12))
def test_padding_is_told_whatever_the_rotating_field(field, beacon_type):
    message = changed(EXAMPLE["hex"], 138, f"{beacon_type}{'1' * 14}{field:04b}")
    assert decode_hex(message).frame == decode_hex(hex_of(bits_of(message) + "00")).frame == message


def test_impossible_position_is_no_position():
    reading = decode_hex(VECTORS["traps"][1]["hex"])
    assert (reading.bch, reading.position) == ("ok", None) and "latitude is impossible" in reading.notes[0]


def test_two_way_and_national_fields():
    two_way = changed(
        EXAMPLE["hex"], 155, "0100 011 00101 1 00 0000001 0010 1000000 0000 1111111 1111".replace(" ", "")
    )
    fields = decode_hex(two_way).fields
    assert (fields["rls_provider"], fields["database_version"], fields["acknowledged"]) == ("bds", 5, True)
    assert [(fields[f"question_{slot}"], fields[f"answer_{slot}"]) for slot in "abc"] == [(1, 2), (64, 0), (127, 15)]
    national = changed(EXAMPLE["hex"], 155, f"0011{0xFEDCBA98765:044b}")
    assert decode_hex(national).fields["national_bits"] == "0xFEDCBA98765"


@pytest.mark.parametrize(
    ("first", "bits", "says"),
    [
        (91, "110", "vessel ID type is spare"),
        (91, "111", "invalid outside the test protocol"),
        (91, "001" + "1" * 30, "MMSI holds a code"),
        (91, "010", "call sign holds a code"),
        (91, "101" + "11000" * 3 + "0" * 11 + "1", "bits 121-137 should be ones"),
        (138, "100", "beacon type is spare"),
        (150, "0", "bits 141-154 should be ones"),
        (155, "1111" + "1" * 43 + "0", "bits 141-154 should be zeros"),
        (155, "0101", "rotating field 5 is spare"),
        (155, "0001" + f"{86_400:017b}", "not a time of day"),
        (155, "0010" + "0" * 8 + "001" + "0" * 33, "neither type"),
        (155, "0010" + "00100000" + "001" + "01" + "0" * 31, "reserved"),
        (194, "11", "activation holds a spare code"),
    ],
)
def test_what_no_beacon_should_send_is_noted(first, bits, says):
    assert not decode_hex(EXAMPLE["hex"]).notes
    reading = decode_hex(changed(EXAMPLE["hex"], first, bits))
    assert any(says in note for note in reading.notes) and not reading.cancellation
