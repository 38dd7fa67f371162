"""Each part by itself, with no Beacon."""

from types import SimpleNamespace

import pytest

from beacon406 import pins
from beacon406.clock import Clock
from beacon406.control import modes, signs
from beacon406.control.bursts import Bursts
from beacon406.control.cancellation import Cancellation
from beacon406.control.contact import Contact
from beacon406.control.controls import Controls
from beacon406.control.distress import Distress
from beacon406.control.gesture import Gesture
from beacon406.control.gnss_self_test import GnssSelfTest
from beacon406.control.guard import Guard
from beacon406.control.indicators import Indicators
from beacon406.control.intervals import Random
from beacon406.control.limiter import Limiter
from beacon406.control.messages import Messages
from beacon406.control.readings import Readings
from beacon406.control.return_link import ReturnLink
from beacon406.control.schedule import Schedule
from beacon406.control.self_test import SelfTest
from beacon406.control.sequence import Sequence
from beacon406.control.strobe import Strobe
from beacon406.control.time_active import TimeActive
from beacon406.control.triggers import AVIONICS, MANUAL, SENSOR, Triggers
from beacon406.counters import Counters
from beacon406.gnss.nmea import Fix
from beacon406.message import Encoder
from beacon406.position import Position
from beacon406.retained import Retained
from beacon406_tools.config import load_profile
from host_tests.beacons import standard_position

PLB = load_profile("plb").settings
LIMITS = PLB["self_test"] | {"gnss_limit": 1, "recommended": 1}


class Desk:
    """The few parts that others are handed, and a hand to move their clock."""

    def __init__(self, minimum_ms=47_600):
        self.clock, self.counters, self.indicators, self.readings = Clock(0), Counters(), Indicators(), Readings()
        self.bursts = Bursts(self.clock, self.counters, self.indicators, minimum_ms, 560, 48_000)
        self.limiter = Limiter(LIMITS, self.counters, self.bursts)
        self.triggers = Triggers(self.counters, lambda crash: None)
        self.now_ms, self.sent, self.levels = 0, [], [(0, 0)]

    def wait(self, ms):
        end_ms = self.now_ms + ms
        while True:
            self.now_ms = min(end_ms, self.now_ms + self.clock.wait_ms())
            self.clock.advance(self.now_ms)
            if self.bursts.frame:
                self.sent.append((self.now_ms, self.bursts.frame))
                self.bursts.frame = None
            if self.indicators.outputs != self.levels[-1][1]:
                self.levels.append((self.now_ms, self.indicators.outputs))
            if self.now_ms == end_ms:
                return

    def hold(self, contacts, inputs, ms):
        for contact in contacts:
            contact.sense(inputs)
        self.wait(ms)

    def play(self, steps, ms):
        Sequence(self.clock, steps, pytest.fail).start()
        self.wait(ms)
        return [detail for event, detail in self.indicators.events if event == "sign"]


def test_limiter_refuses_a_test_within_the_spacing_and_a_search_past_the_count():
    desk = Desk()
    assert desk.limiter.refuse_test() is desk.limiter.refuse_gnss_test() is None
    desk.bursts.send_after(10, lambda: b"test", distress=False)
    desk.wait(48_009)
    assert desk.limiter.refuse_test() is desk.limiter.refuse_gnss_test() is signs.TOO_SOON
    desk.wait(1)
    desk.counters.count_test(gnss=True)
    assert (desk.limiter.refuse_test(), desk.limiter.refuse_gnss_test()) == (None, signs.GNSS_LIMIT)


@pytest.mark.parametrize(
    ("tests", "active_s", "mv", "lasts"),
    [(1, 3599, 2400, True), (2, 0, None, False), (0, 3600, None, False), (0, 0, 2399, False)],
)
def test_limiter_judges_the_battery(tests, active_s, mv, lasts):
    desk = Desk()
    for _ in range(tests):
        desk.counters.count_test(gnss=False)
    desk.counters.count_active(active_s, on_battery=True)
    assert desk.limiter.battery_will_last(mv) == lasts


def test_guard_refuses_a_burst_too_soon_and_ends_its_allowance():
    guard, frame = Guard(tracking=False), bytearray.fromhex("FFFE2F")
    assert [guard.permit(ms, frame) for ms in (0, 47_499, 47_500)] == [True, False, True]
    assert guard.allowance_ms(47_500 + 525) > 0 == guard.allowance_ms(47_500 + 600)


def test_bursts_keep_their_distance_and_pause_the_homer():
    desk = Desk()
    desk.bursts.homing = True
    for _ in range(2):
        desk.bursts.send_after(100, lambda: b"frame")
        desk.wait(1000)
    desk.wait(50_000)
    assert [ms for ms, _ in desk.sent] == [100, 47_700]
    assert [(ms, bool(level & pins.HOMER_ENABLE)) for ms, level in desk.levels[2:4]] == [(660, True), (47_680, False)]


def test_contact_ignores_a_bounce_and_reports_a_hold_once():
    desk, calls = Desk(), []
    contact = Contact(desk.clock, pins.ON, 1000, lambda: calls.append(desk.now_ms), lambda: calls.append(-desk.now_ms))
    for inputs, ms in (pins.ON, 500), (0, 40), (pins.ON, 2460), (0, 100):
        desk.hold([contact], inputs, ms)
    assert calls == [1000, -3050]


def test_controls_and_triggers_keep_the_causes_in_order():
    desk = Desk()
    contacts = Controls(desk.clock, load_profile("elt-dt").settings["controls"], desk.triggers, True).contacts
    for inputs in 0, pins.G_SWITCH, pins.AVIONICS, pins.AVIONICS | pins.ON:
        desk.hold(contacts, inputs, 2000)
    assert desk.triggers.causes == desk.counters.causes() == [SENSOR, AVIONICS, MANUAL]
    desk.hold(contacts, pins.AVIONICS, 2000)
    assert (desk.triggers.causes, desk.triggers.latest()) == ([SENSOR, AVIONICS], AVIONICS)


@pytest.mark.parametrize(("held_ms", "events"), [(1900, []), (2000, [modes.TEST]), (7000, [modes.GNSS_TEST])])
def test_gesture_goes_by_the_time_held(held_ms, events):
    desk, seen = Desk(), []
    gesture = Gesture(desk.clock, PLB["controls"], True, seen.append)
    gesture.start()
    for inputs, ms in (0, 100), (pins.TEST, held_ms), (0, 100):
        desk.hold([gesture.contact], inputs, ms)
    assert seen == events


def test_strobe_and_time_active_need_only_a_clock():
    desk = Desk()
    Strobe(desk.clock, desk.indicators, {"per_minute": 20, "pulse_ms": 5}).start()
    time_active = TimeActive(desk.clock, desk.counters, desk.readings)
    time_active.start()
    desk.wait(90_500)
    time_active.stop()
    assert desk.levels[1:4] == [(2995, pins.STROBE), (3000, 0), (5995, pins.STROBE)] and desk.counters.active_s == 91


def test_distress_sends_what_the_messages_build():
    desk, source = Desk(), SimpleNamespace(fix=Position(3_600_000, -7_200_000), age_ms=lambda: 0)
    navigation = SimpleNamespace(best_source=lambda: source, ports=[source], receiver=source)
    messages = Messages(Encoder("193DF380C6FFBFF"), navigation, desk.triggers, desk.counters)
    time_active, schedules = TimeActive(desk.clock, desk.counters, desk.readings), (Schedule(Random()),)
    Distress(desk.bursts, messages, schedules, desk.triggers, desk.counters, time_active, None, pytest.fail).start()
    desk.wait(106_000)
    (first_ms, frame), (second_ms, _) = desk.sent
    assert 47_500 <= first_ms <= 52_500 and 47_500 <= second_ms - first_ms <= 52_500
    assert standard_position(frame) == (3600, -7200)


def test_cancellation_sends_ten_and_ends():
    desk, done = Desk(4850), []
    Cancellation(desk.clock, desk.bursts, desk.counters, lambda: b"cancel", lambda: done.append(True)).start()
    desk.wait(200_000)
    assert [ms for ms, _ in desk.sent] == list(range(4850, 100_000, 10_000)) and done == [True]


@pytest.mark.parametrize(("inputs", "verdict"), [(pins.TX_ENABLE, "passed"), (0, "no_406_power")])
def test_self_test_judges_what_it_reads_back(inputs, verdict):
    desk = Desk()
    desk.readings.inputs = inputs
    messages = Messages(Encoder("193DF380C6FFBFF"), None, desk.triggers, desk.counters)
    test = SelfTest(desk.limiter, desk.bursts, messages, desk.counters, desk.indicators, desk.readings, 0)
    assert desk.play(test.steps, 10_000)[-1] == verdict and len(desk.sent) == desk.counters.self_tests == 1


def test_gnss_self_test_is_counted_and_gives_up_in_time():
    desk, powered = Desk(), []
    navigation = SimpleNamespace(search=lambda on: powered.append((desk.now_ms, on)), best_source=lambda: None)
    search = GnssSelfTest(desk.limiter, navigation, desk.counters, desk.indicators, 5000, pytest.fail)
    assert desk.play(search.steps, 10_000)[-1] == "gnss_no_fix" and powered == [(0, True), (5000, False)]
    assert desk.play(search.steps, 10_000)[-1] == "gnss_limit"


@pytest.mark.parametrize(("repeats", "minute"), [(1, 52), (10, 50)])
def test_return_link_follows_a_time_only_if_it_is_repeated(repeats, minute):
    """This ID's Moffset is 52 (T.001 Annex B3)."""
    desk, powered = Desk(), []
    receiver = SimpleNamespace(parser=SimpleNamespace(), power=lambda _, on: on and powered.append(desk.now_ms))
    ReturnLink(desk.clock, receiver, desk.counters, desk.indicators, "193BFCE031BFDFF", (True, False)).start()
    for fast_ms in [0] + [120_000] * repeats:
        receiver.on_utc(desk.now_ms + fast_ms)
        desk.wait(1000)
    desk.wait(3_600_000)
    assert powered == [0, minute * 60_000]


@pytest.mark.parametrize("place", [(324_000_000, -648_000_000, -40_000), (-1, 1_999, None), (0, -2_000, 1_500_000)])
def test_retained_words_hold_any_position(place):
    words = [0] * 6
    board = SimpleNamespace(retain=words.__setitem__, retained=words.__getitem__)
    assert not Retained(board).recall(Counters())
    Retained(board).keep(Counters(), 0, 0, Fix(*place), 48 * 3_600_000, True)
    fix, age_ms, internal = Retained(board).position()
    assert all(0 <= word < 2**30 for word in words) and internal and 0 <= age_ms - 48 * 3_600_000 <= 10_000
    encoder = Encoder("193DF380C6FFBFF")
    assert bytes(encoder.encode(fix)) == encoder.encode(Position(*place)) and fix.altitude_cm == place[2]


def test_positions_compare_and_print():
    assert Position(1, 2, 3) == Fix(1, 2, 3) != Position(1, 2) and len({Position(1, 2), Position(1, 2)}) == 1
    assert eval(repr(Position(1, -2, 3))) == Position(1, -2, 3)
