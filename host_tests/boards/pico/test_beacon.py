"""The built files, booted on stock MicroPython and judged by their pins."""

import pytest

from beacon406.message.decoder import decode
from emulator.rig import Rig, level_at
from host_tests.beacons import bits, sentence
from host_tests.reference_data import data_file

pytestmark = pytest.mark.board

FOUR_SECONDS = 4 / 3600
COLD_START_ACKNOWLEDGED = bytes.fromhex("B562 0501 0200 0604 123B")  # UBX-ACK-ACK of UBX-CFG-RST


def play(rig, epoch):
    rig.receive(epoch)
    rig.run(1 - len(epoch) / 960)


def fixes(rig, seconds):
    for second in range(seconds):
        play(rig, sentence(f"GPGGA,1200{second:02}.00,5052.13333,N,00114.66667,W,1,08,1.0,10.0,M,,M,,"))


def position(burst):
    reading = decode(burst.frame)
    assert (reading.bch1, reading.bch2) == ("ok", "ok")
    return reading.position.latitude_mas / 3_600_000, reading.position.longitude_mas / 3_600_000


def test_on_leads_to_bursts_that_carry_a_real_receivers_position(uf2):
    epochs = [b"$GNRMC" + epoch for epoch in data_file("nmea/neo-m8n.log").read_bytes().split(b"$GNRMC")[1:]]
    rig = Rig(uf2)
    rig.boot()
    rig.press(rig.pin["on"], 2.2)
    assert rig.is_high("gnss_power")
    rig.run(1)
    assert rig.uart_sent[0].startswith(b"\xb5\x62\x06\x04")  # UBX-CFG-RST
    rig.receive(COLD_START_ACKNOWLEDGED)
    for epoch in epochs[:4]:
        play(rig, epoch)
    for _ in range(2):
        rig.await_burst()
        rig.run(0.7)

    first, second = rig.bursts()
    assert 3 + 47.5 <= first.start_s <= 3.1 + 52.5
    assert 47.5 <= second.start_s - first.start_s <= 52.5
    for burst in first, second:
        assert burst.frame.startswith(b"\xff\xfe\x2f")
        assert position(burst) == pytest.approx((44.06901, -121.31425), abs=FOUR_SECONDS / 2)
        assert (burst.length_s, burst.preamble_s) == pytest.approx((0.52, 0.16), abs=1e-6)
        assert burst.edge_error_s < 1e-6
    ((homer_on_s, homer_off_s),) = rig.spans("homer_enable")
    assert first.start_s + first.length_s < homer_on_s and homer_off_s < second.start_s
    assert all(level_at(rig.edges["homer_enable"], rise_s) for rise_s, _ in rig.spans("homer_tone")[1:-300])
    assert not any(level_at(rig.edges["tx_enable"], time_s) for time_s, _ in rig.edges["homer_tone"])
    assert len(rig.spans("homer_tone")) > 385 * (homer_off_s - homer_on_s)
    assert not rig.resets
    assert rig.awake_s < 0.02 * rig.now_s


def test_test_held_through_a_boot_does_nothing_and_a_press_sends_one_burst(uf2):
    rig = Rig(uf2)
    rig.press(rig.pin["test"], 4)
    rig.run(5)
    assert not rig.edges["tx_enable"] and not rig.edges["status_led"]
    rig.press(rig.pin["test"], 2.2)
    rig.run(60)
    (burst,) = rig.bursts()
    assert burst.frame.startswith(b"\xff\xfe\xd0")
    after = [span for span in rig.spans("status_led") if span[0] > burst.start_s]
    assert [fall_s - rise_s for rise_s, fall_s in after] == pytest.approx([0.008, 0.15], abs=0.01)  # RF seen, passed
    ((homer_on_s, homer_off_s),) = rig.spans("homer_enable")
    assert homer_off_s - homer_on_s < 1
    assert rig.files().keys() & {"counters0.bin", "counters1.bin"}


def test_water_activates_an_epirb_only_out_of_its_bracket_and_ctrl_c_stops_it(uf2):
    rig = Rig(uf2, profile="epirb")
    rig.drive(rig.pin["bracket"], False)
    rig.boot()
    rig.drive(rig.pin["water"], False)
    rig.run(90)
    assert not any(rig.edges.values())
    rig.drive(rig.pin["bracket"], True)
    released_s = rig.now_s
    rig.await_burst(60)
    rig.run(1)
    (burst,) = rig.bursts()
    assert burst.start_s - released_s >= 5 + 47.5
    assert burst.length_s == pytest.approx(0.44, abs=1e-6)
    assert f"{int(bits(burst.frame, 26, 85), 2):015X}" == "993D40019800F9D"
    assert rig.spans("strobe") and rig.is_high("homer_enable")

    rig.type(b"\x03")
    rig.run(0.1)
    assert rig.console.endswith(b">>> ")
    stopped_s = rig.now_s
    rig.run(60)
    assert not rig.resets
    assert all(edges[-1][1] == 0 and edges[-1][0] < stopped_s for edges in rig.edges.values() if edges)


def test_return_link_acknowledgement_shows_on_the_leds_and_in_the_next_burst(uf2):
    rig = Rig(uf2, profile="plb-rls", homer={"enabled": False})
    rig.boot()
    rig.press(rig.pin["on"], 2.2)
    rig.run(1)
    rig.receive(COLD_START_ACKNOWLEDGED)
    fixes(rig, 2)
    rig.await_burst()
    rig.run(1)
    play(rig, sentence("GARLM,193BFCE031BFDFF,120000.00,1,8000"))  # another beacon's
    assert rig.is_high("rls_led") and not rig.is_high("rlm_led")
    play(rig, sentence("GARLM,193BF6A031BFDFF,120000.00,1,8000"))
    assert rig.is_high("rlm_led") and not rig.is_high("rls_led")
    rig.await_burst()
    rig.run(0.6)
    before, after = rig.bursts()
    assert (bits(before.frame, 111, 111), bits(after.frame, 111, 111)) == ("0", "1")
    assert position(after) == pytest.approx((50 + 52 / 60 + 8 / 3600, -(1 + 14 / 60 + 40 / 3600)), abs=1e-5)
