"""The counters and the configuration, under power cuts and damage."""

import json

import pytest

from beacon406 import settings
from beacon406.checksum import checksum
from beacon406.counters import Counters, switch_off
from host_tests.beacons import HERE, ON, finish, prepare, press, pulses, run, signs
from host_tests.firmware.faults.invariants import check

RECORD_1 = b"beacon406-counters 1 7 12 5 900 0 0 0 0 78ae0a3c"  # format 1, as boards hold it: it must always open
RECORD_BYTES = 77  # more than it takes when it is saved again


class PowerCut(BaseException):
    pass


class Flash:
    """Two copies, whose power fails after `budget` bytes. A torn write leaves old bytes, erased ones or none."""

    def __init__(self, copies, budget=10**9, leaves=lambda old: b""):
        self.copies, self.budget, self.leaves = list(copies), budget, leaves

    def read_store(self, copy):
        return self.copies[copy]

    def write_store(self, copy, record):
        if self.budget < len(record):
            self.copies[copy] = record[: self.budget] + self.leaves(self.copies[copy] or b"")[self.budget :]
            raise PowerCut
        self.budget -= len(record)
        self.copies[copy] = record


def loaded(copies):
    counters = Counters()
    counters.load(Flash(copies))
    return counters


def count_one_more(copies, budget, leaves):
    counters, flash = loaded(copies), Flash(copies, budget, leaves)
    counters.count_test(gnss=True)
    try:
        counters.save(flash)
    except PowerCut:
        return flash.copies, False
    return flash.copies, True


def test_format_1_opens_whole_and_is_saved_as_format_2():
    body = b"beacon406-counters 1 9 12 5 900 9 2 1 1 "  # a crash and then the switch
    flash = Flash([body + checksum(body)] * 2)
    loaded(flash.copies).save(flash)
    for counters in loaded([body + checksum(body), None]), loaded(flash.copies):
        assert (counters.self_tests, counters.gnss_self_tests, counters.active_s) == (12, 5, 900)
        assert (counters.causes(), counters.recent_burst, counters.damaged, counters.acknowledged) == ([1, 0], 2, 1, 1)
    assert flash.copies[0].startswith(b"beacon406-counters 2 10 12 5 900 9 2 1 1 ")


def test_beacon_that_was_active_in_format_1_resumes_after_the_least_interval():
    simulation, body = prepare(), b"beacon406-counters 1 9 12 5 900 1 2 0 0 "
    simulation.board.store = [body + checksum(body)] * 2
    assert 47.5 <= finish(simulation, "1m").bursts[0].start_s <= 52.5


@pytest.mark.parametrize("leaves", [lambda old: b"", lambda old: old, lambda old: b"\xff" * len(old)])
@pytest.mark.parametrize("stride", [22, pytest.param(1, marks=pytest.mark.slow)])
def test_no_count_goes_down_whichever_bytes_two_power_cuts_fall_on(leaves, stride):
    assert count_one_more([RECORD_1, RECORD_1], 2 * RECORD_BYTES, leaves)[1]
    for first_cut in range(0, 2 * RECORD_BYTES + 1, stride):
        copies, saved = count_one_more([RECORD_1, RECORD_1], first_cut, leaves)
        after_first = loaded(copies).gnss_self_tests
        assert 5 + saved <= after_first <= 6
        for second_cut in range(2 * RECORD_BYTES + 1):
            again, saved = count_one_more(copies, second_cut, leaves)
            counters = loaded(again)
            assert after_first + saved <= counters.gnss_self_tests <= after_first + 1
            assert (counters.self_tests, counters.active_s, counters.damaged) == (12, 900, False)


def test_power_cut_in_the_very_first_write_fails_safe():
    for cut in range(2 * RECORD_BYTES + 1):
        counters = loaded(count_one_more([None, None], cut, lambda old: b"")[0])
        assert counters.damaged or counters.gnss_self_tests == 1


@pytest.mark.parametrize("copy", [0, 1])
def test_any_flipped_bit_in_one_copy_loses_nothing(copy):
    for bit in range(len(RECORD_1) * 8):
        copies = [RECORD_1, RECORD_1]
        copies[copy] = (int.from_bytes(RECORD_1) ^ 1 << bit).to_bytes(len(RECORD_1))
        counters = loaded(copies)
        assert (counters.self_tests, counters.gnss_self_tests, counters.unsaved) == (12, 5, True)


def test_damaged_store_refuses_gnss_self_tests_for_good_but_not_distress():
    scenario = HERE + "0s fault lost_counts\n" + press("test", 1, 8) + press("on", 30, 3) + "100s power cycle\n"
    simulation = prepare(scenario + press("off", 200, 2) + "270s power cycle\n" + press("test", 280, 8))
    recording = finish(simulation, "6m")
    assert signs(recording).count("store_fault") == 2 and not pulses(recording, "GNSS_POWER", 0, 30)
    check(recording, [(32, 201)], resets=[100])
    assert simulation.loop.status()["store"] == "damaged"
    assert simulation.loop.reset_counters() and not loaded(simulation.board.store).damaged


def test_unwritable_store_refuses_gnss_self_tests():
    recording = run(HERE + "0s fault store\n" + press("test", 1, 8), "3m")
    assert signs(recording) == ["store_fault"] and not recording.spans("GNSS_POWER") and not recording.bursts


def test_counters_are_not_reset_while_active():
    simulation = prepare(ON)
    finish(simulation, "20m")
    assert not simulation.loop.reset_counters() and 1198 * 7 // 8 <= simulation.loop.status()["active_s"] <= 1198


def test_switch_off_keeps_the_counts():
    simulation = prepare(press("test", 1, 3) + press("on", 10, 3))
    finish(simulation, "20s")
    switch_off(simulation.board)
    simulation.reset()
    assert len(finish(simulation, "5m").bursts) == 1 and simulation.loop.status()["self_tests"] == 1


@pytest.mark.slow
def test_day_of_distress_writes_each_copy_under_170_times_and_standby_never():
    active, idle = prepare(ON), prepare()
    finish(active, "24h"), finish(idle, "24h")
    assert 2 * 144 <= active.board.writes < 2 * 170 and idle.board.writes == 0


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: None,
        lambda text: "",
        lambda text: text[: len(text) // 2],
        lambda text: text.replace("193DF380C6FFBFF", "193DF380C4FFBFF"),
        lambda text: text.replace('"format": 1', '"format": 2'),
        lambda text: b"\xff" * 4096,
        lambda text: settings.dump({"message": {"hex_id": "nonsense"}}),
    ],
)
def test_missing_or_damaged_configuration_shows_not_programmed_and_never_transmits(damage):
    simulation = prepare(ON + press("test", 10, 3))
    simulation.settings_file = damage(simulation.settings_file)
    recording = finish(simulation, "2m")
    assert not recording.bursts and len(pulses(recording, "STATUS_LED", 5, 10)) == 7
    assert simulation.loop.status()["mode"] == "not_programmed" and not recording.times("watchdog")


def test_configuration_is_plain_json_and_survives_windows_line_ends():
    text = settings.dump({"a": [1, None]})
    assert json.loads(text)["settings"] == settings.load(text.replace("\n", "\r\n")) == {"a": [1, None]}
