"""T.001 4.5.7 and Annex C."""

import pytest

from beacon406.gnss.rlm import RlmReader
from beacon406_tools.testing import press, run, start
from host_tests.beacons import HERE, ON, VECTORS, bits, sentence

ANNEX_B3_ID = "193BFCE031BFDFF"
UBX_RLM = "B5 62 02 59 10 00 00 01 09 00 01 93 BF CE 03 1B FD FF 01 80 00 00 31 C3"
SA20 = [
    frame["frame"] for report in VECTORS["approval_reports"] if "SA20" in report["beacon"] for frame in report["frames"]
]
NO_ATTEMPTS = {"first_attempt": "30s", "attempt": "10s"}


def rls(scenario, duration, **tables):
    return run("plb-rls", scenario, duration, **tables)


def minutes(text):
    return int(text[:-3]) * 60 + int(text[-2:])


def id_with_moffset(wanted):
    """An RLS test ID, by the CRC of T.001 Annex B3 as a long division."""
    for serial in range(1, 2000):
        hex_id = 0x193BF6A0003FDFF | serial << 19
        word = hex_id << 16
        while word >> 16:
            word ^= 0x18005 << word.bit_length() - 17
        if word % 60 == wanted:
            return f"{hex_id:015X}"


@pytest.mark.parametrize(
    "example",
    [
        pytest.param(example, id=example["source"][-9:], marks=[pytest.mark.slow] * (number > 1))
        for number, example in enumerate(v for v in VECTORS["t001"] if v["kind"] == "rls_windows")
    ],
)
def test_windows_are_those_of_annex_c(example):
    activated = minutes(example["activation_utc"])
    sky_at = minutes(example["utc_first_known"] or example["activation_utc"]) - activated
    scenario = f"{ON}2s utc {example['activation_utc']}\n{sky_at}m gnss 50,-1\n{sky_at + 8}m gnss none\n"
    if example["rlm_received"]:
        scenario += f"{minutes(example['rlm_received']) - activated}m2s rlm own"
    life = rls(scenario, "8h", identity={"hex_id": id_with_moffset(example["moffset"])}, gnss=NO_ATTEMPTS)
    long_spans = [span for span in life.spans("GNSS_POWER") if span[1] - span[0] > 45]
    seen = [[round((time_s - 2) / 60) + activated for time_s in span] for span in long_spans]
    assert seen == [[minutes(edge) for edge in window] for window in example["rls_on_windows"]]


def test_receiver_wakes_within_five_seconds_of_the_laboratorys_times():
    life = rls(HERE + ON + "2s utc 13:16:12\n5m gnss none", "2h", gnss=NO_ATTEMPTS | {"gap": "4h"})
    activation_s = (13 * 60 + 16) * 60 + 12
    woke = [on - 2 + activation_s for on, _ in life.spans("GNSS_POWER")]
    assert woke == pytest.approx([activation_s, (13 * 60 + 54) * 60 + 58, (14 * 60 + 54) * 60 + 59], abs=5)
    assert all(off - on >= 900 for on, off in life.spans("GNSS_POWER"))


@pytest.mark.parametrize("message", ["own", "test"])
def test_frames_are_the_tron_sa20s_before_and_after_its_acknowledgement(message):
    life = rls(HERE + ON + f"2m rlm {message}", "4m")
    assert [burst.data.hex().upper() for burst in life.bursts] == [SA20[0], SA20[0], SA20[1], SA20[1]]
    ((request_on, request_off),) = life.spans("RLS_LED")
    assert 0 <= request_on - life.starts[0] <= 5 and request_off == pytest.approx(120, abs=1)
    assert life.spans("RLM_LED") == [(request_off, 240)]


def test_frames_are_the_tron_sa20s_by_mmsi():
    life = rls(ON + "1m gnss 50 52.1423 N, 1 14.6799 W", "2m", identity={"hex_id": ANNEX_B3_ID})
    assert [burst.data.hex().upper() for burst in life.bursts] == SA20[2:]


def long_ubx():
    body = bytes.fromhex("0259 1C00 0002 0900 0193BFCE031BFDFF 01 80") + bytes(14)
    sums = [sum(body[: end + 1]) for end in range(len(body))]
    return (b"\xb5\x62" + body + bytes((sums[-1] % 256, sum(sums) % 256))).hex()


@pytest.mark.parametrize(
    ("line", "accepted"),
    [
        ("sentence $GARLM,193BFCE031BFDFF,120000.00,1,8000*0A", True),
        ("sentence " + sentence("GNRLM,193bfce031bfdff,120000.000,1,8" + "0" * 23).decode().strip(), True),
        ("bytes " + UBX_RLM, True),
        ("bytes " + long_ubx(), True),
        ("sentence $GARLM,193BFCE031BFDFF,120000.00,1,8000*0B", False),
        ("sentence $GARLM,9A22BE29630F010,125713.000,F,5402*3B", False),
        ("sentence " + sentence("GARLM,193BFCE031BFDFF,120000.00,2,8000").decode().strip(), False),
        ("sentence " + sentence("GARLM,193BFCE031BFDFF,120000.00,1,4000").decode().strip(), False),
        ("sentence " + sentence("GARLM,193BFCE031BFDFF,120000.00,x,zzzz").decode().strip(), False),
        ("bytes " + UBX_RLM[:-1] + "4", False),
    ],
)
def test_only_a_sound_acknowledgement_for_this_id_counts(line, accepted):
    life = rls(ON + f"1m {line}", "2m", identity={"hex_id": ANNEX_B3_ID})
    assert [bits(burst.data, 109, 114) for burst in life.bursts] == ["100001", "101001" if accepted else "100001"]
    assert bool(life.spans("RLM_LED")) == accepted and not life.times("fault")


@pytest.mark.parametrize("size", range(1, 40))
def test_ubx_message_is_read_once_across_any_reads(size):
    heard = []
    reader = RlmReader(ANNEX_B3_ID, lambda: heard.append(True))
    stream = b"\xb5\xb5\x62\x02\x59\x1c\x00" + bytes.fromhex(UBX_RLM) + b"$GP\xb5" + bytes(40)
    for at in range(0, len(stream), size):
        reader.feed(stream[at : at + size])
    assert heard == [True]


def test_switching_off_starts_the_return_link_afresh():
    life = rls(ON + "1m rlm own\n" + press("off", 120, 2) + press("on", 200, 3), "40m")
    assert bits(life.bursts[-1].data, 111, 111) == "0" and life.spans("RLM_LED") == [(60, 121)]
    assert life.spans("GNSS_POWER", 200)[0][1] >= 202 + 1800


@pytest.mark.parametrize("reset", ["fault hang", "power cycle"])
def test_acknowledgement_outlives_a_reset(reset):
    life = rls(HERE + ON + f"1m rlm own\n3m {reset}", "8m")
    assert {bits(burst.data, 111, 111) for burst in life.bursts if burst.start_s > 60} == {"1"}
    assert not life.spans("RLS_LED", 60) and life.spans("RLM_LED")[-1][1] == 480
    assert all(off - on < 60 for on, off in life.spans("GNSS_POWER", 180))


def test_acknowledgement_is_gone_after_switching_off_and_a_reset():
    life = rls(ON + "1m rlm own\n" + press("off", 120, 2) + "150s power cycle\n" + press("on", 200, 3), "5m")
    assert bits(life.bursts[-1].data, 111, 111) == "0" and not life.spans("RLM_LED", 121)


@pytest.mark.parametrize(("type1", "feedback"), [(True, "1110"), (False, "0100")])
def test_coding_that_accepts_type_2_listens_on_and_takes_type_1_only_if_it_says_so(type1, feedback):
    life = rls(HERE + ON + "1m rlm own", "31m", identity={"rlm_type1": type1, "rlm_type2": True})
    assert bits(life.bursts[-1].data, 109, 112) == feedback and bool(life.spans("RLM_LED")) == type1
    assert life.spans("GNSS_POWER")[0][1] >= 1800


def test_last_fix_heard_while_listening_is_the_one_that_is_held():
    life = rls(ON + "0s gnss 50,1\n2m gnss 51,2\n5m gnss none", "5h")
    held = [burst for burst in life.bursts if bits(burst.data, 68, 75) != "1" * 8]
    assert {int(bits(burst.data, 68, 75), 2) / 2 for burst in held if burst.start_s > 7 * 60} == {51}
    assert 235 <= (held[-1].start_s - 5 * 60) / 60 <= 245


def test_coding_that_is_not_rls_keeps_both_signs_dark():
    life = rls(ON + "1m rlm own", "3m", identity={"hex_id": "193DF380C6FFBFF"})
    assert life.bursts and life.recording.spans("RLS_LED") == life.recording.spans("RLM_LED") == []


def test_self_test_exercises_both_signs():
    life = rls(press("test", 1, 3), "1m")
    assert len(life.spans("RLS_LED")) == len(life.spans("RLM_LED")) == 1


def test_receiver_is_asked_for_rlms():
    beacon = start("plb-rls", ON)
    beacon.until("10s")
    assert (0x2091025F).to_bytes(4, "little") + b"\x01" in b"".join(
        sent for _, sent in beacon.simulation.board.commands
    )
