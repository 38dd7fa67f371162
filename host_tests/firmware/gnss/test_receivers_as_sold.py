"""Baud rates, cold starts and the return link: first with bare bytes, then against the simulator's receivers."""

import random

import pytest

from beacon406.gnss.commands import holds_sentence
from beacon406.gnss.rlm import RlmReader
from beacon406_tools.simulator.board import SimulatedBoard
from beacon406_tools.simulator.receiver import ubx
from host_tests.beacons import HERE, HERE_S, ON, finish, positions, prepare, run, sentence
from host_tests.firmware.gnss.stand import started

# As the makers' manuals and drivers print them
COLD_STARTS = {
    "ublox": bytes.fromhex("B56206040400FFFF02000E61"),
    "mtk": b"$PMTK103*30\r\n",
    "atgm336h": b"$PCAS10,2*1E\r\n",
    "lc76g": b"$PAIR006*3C\r\n",
}
COMMANDS = {"m8": "ublox", "m9": "ublox", "m10": "ublox", "mtk": "mtk", "atgm336h": "atgm336h", "lc76g": "lc76g"}


@pytest.mark.parametrize("commands", COLD_STARTS)
def test_cold_start_is_repeated_until_an_epoch_without_a_fix_follows_it(commands):
    stand = started(commands=commands)
    stand.stream(None)  # no evidence: the first command may have come too soon
    stand.stream(10, 2)
    assert stand.north is None
    stand.stream(None)
    stand.stream(20, 9)
    assert stand.north == 20 and stand.sent == [COLD_STARTS[commands]] * 4  # at 0.7, 1, 2.5 and 4 s


@pytest.mark.parametrize(
    ("commands", "answer"), [("ublox", bytes.fromhex("B562050102000604123B")), ("lc76g", b"$PAIR001,006,0*3D\r\n")]
)
def test_acknowledgement_parts_what_is_remembered_from_what_is_new(commands, answer):
    stand = started(commands=commands)
    stand.wait(1)
    stand.receiver.feed(stand.epoch(10) + answer)
    assert stand.north is None
    stand.stream(20, 9)
    assert stand.north == 20 and len(stand.sent) == 1


@pytest.mark.parametrize("epochs", [1, 7])
def test_receiver_that_never_obeys_is_believed_within_7_s(epochs):
    stand = started(commands="ublox")
    stand.stream(10, epochs)
    stand.wait(7 - epochs)
    assert stand.north == 10
    stand.stream(10, 60)
    assert len(stand.sent) == 5


@pytest.mark.parametrize(("mute_s", "north"), [(12, None), (60, 10)])
def test_remembered_position_is_taken_back_when_a_slow_restart_ends(mute_s, north):
    stand = started(commands="ublox")
    stand.stream(10)
    stand.wait(mute_s)
    stand.stream(None)
    assert stand.north == north


def test_sentence_read_just_after_a_change_of_rate_does_not_fix_the_new_rate():
    stand = started()
    while stand.receiver.baud == 9600:
        stand.wait(0.1)
    stand.receiver.feed(sentence("GPGSV,1,1,00"))
    rates = []
    for _ in range(6):
        rates.append(stand.receiver.baud)
        stand.wait(1.5)
    assert rates == [38_400, 115_200, 4800, 57_600, 19_200, 9600]


def test_noise_is_not_a_sentence():
    assert not holds_sentence(random.Random(1).randbytes(2_000_000))


@pytest.mark.parametrize("boot", ["0s", "3s", "12s"])
@pytest.mark.parametrize("model", COMMANDS)
def test_remembered_position_is_never_sent_and_the_true_one_is(model, boot):
    scenario = f"0s model {model}\n0s boot {boot}\n0s remembers 10,10\n0s ttff 60s\n" + HERE + ON
    assert positions(run(scenario, "110s", gnss={"commands": COMMANDS[model]})) == [None, HERE_S]


def test_without_a_cold_start_the_remembered_position_is_sent():
    assert positions(run("0s model m8\n0s remembers 10,10\n" + ON, "1m", gnss={"commands": "none"})) == [
        (36_000, 36_000)
    ]


@pytest.mark.parametrize("configured", [9600, 115_200])
@pytest.mark.parametrize("baud", [4800, 9600, 19_200, 38_400, 57_600, 115_200])
def test_baud_rate_is_found_before_the_first_burst_and_kept(baud, configured):
    simulation = prepare(f"0s model m8\n0s baud {baud}\n" + HERE + ON, gnss={"baud": configured, "gap": "30s"})
    recording = finish(simulation, "100s")
    on, off = recording.spans("GNSS_POWER")[1]
    assert positions(recording)[0] == HERE_S and simulation.receiver.cold_starts and off - on < 12.2


def test_board_that_cannot_change_its_rate_still_works(monkeypatch):
    monkeypatch.delattr(SimulatedBoard, "set_baud")
    simulation = prepare("0s model m8\n0s boot 10s\n" + HERE + ON)
    assert positions(finish(simulation, "1m")) == [HERE_S] and not simulation.loop.status()["faults"]


@pytest.mark.parametrize(("code", "parameters"), [("1", "80A5"), ("F", "1234")])
def test_message_is_kept_for_the_beacon_to_send_back(code, parameters):
    hex_id, heard = "193BFCE031BFDFF", []
    reader = RlmReader(hex_id, lambda: heard.append(reader.received))
    reader.sentence(f"GARLM,{hex_id},120000.00,{code},{parameters}".encode().split(b","))
    reader.received = None
    reader.feed(ubx(0x02, 0x59, bytes.fromhex(f"00010B000{hex_id}0{code}{parameters}00")))
    assert heard == [int(code + parameters, 16)] * 2


def acknowledged(scenario, commands):
    recording = run(f"{scenario}\n{HERE}{ON}70s rlm own", "75s", "plb-rls", gnss={"commands": commands})
    return any(event.event == "rlm" for event in recording.events)


@pytest.mark.parametrize("boot", ["0s", "4s"])
@pytest.mark.parametrize("model", ["m8", "m9", "m10", "lc76g"])
def test_return_link_is_heard_once_it_is_switched_on(model, boot):
    galileo = "" if model == "lc76g" else "0s galileo off"
    assert acknowledged(f"0s model {model}\n0s boot {boot}\n{galileo}", COMMANDS[model])


@pytest.mark.parametrize(("model", "commands"), [("m8", "none"), ("m10", "none"), ("lc76g", "none"), ("mtk", "mtk")])
def test_return_link_is_not_heard_otherwise(model, commands):
    assert not acknowledged(f"0s model {model}", commands)
