"""The simulated beacon behind the page, worked as the page works it."""

import gc
import random
import shlex
import sys

import pytest

from beacon406_tools import config
from beacon406_tools.errors import InputError
from beacon406_tools.panel.cards import Cards
from beacon406_tools.panel.session import Session
from beacon406_tools.panel.simulated import SimulatedBeacon
from beacon406_tools.simulator import parse_scenario
from host_tests.tools.testing.profiles import every_profile


def session_of(profile="plb", seed=0):
    return Session(SimulatedBeacon(config.load_profile(profile), seed))


def hold(session, name, seconds):
    session.obey({"do": "contact", "name": name, "closed": True})
    session.pass_time(seconds)
    session.obey({"do": "contact", "name": name, "closed": False})
    session.pass_time(0.3)


def switched_on(profile="plb"):
    session = session_of(profile)
    session.obey({"do": "contact", "name": "on", "closed": True})
    return session


def burst_card(session):
    return Cards(session.source.config.settings).burst(session.source.history.latest, 600)


@pytest.mark.parametrize(
    ("profile", "controls", "skies"),
    [("plb", "on test off", 3), ("epirb", "ON test off WATER BRACKET", 0), ("elt", "ON test off g_switch", 3)],
)
def test_a_profile_has_its_own_controls(profile, controls, skies):
    """Those in capitals stay where they are put."""
    beacon = session_of(profile).describe()
    assert [
        each["name"].upper() if each["latching"] else each["name"] for each in beacon["controls"]
    ] == controls.split()
    assert (len(beacon["skies"]), "strobe" in beacon["lights"]) == (skies, profile != "elt")


@every_profile
def test_every_profile_counts_down_to_a_burst_that_passes(profile, monkeypatch):
    monkeypatch.setattr("beacon406_tools.report.plots._svg", lambda figure: "drawn")  # the browser test looks at it
    session = switched_on(profile)
    session.pass_time(170.123)
    state = session.state()
    due_s = state["t"] + state["status"]["next_burst_ms"] / 1000
    session.pass_time(due_s - state["t"] + 1.2)
    card = burst_card(session)
    assert card["t"] == pytest.approx(due_s, abs=0.002)
    assert ([check["verdict"] for check in card["checks"]], card["plot"]) == (["pass"] * 3, "drawn")
    bits = "".join(field["bits"] for field in card["fields"])
    assert len(bits) in (112, 144, 250) and int(bits, 2) == int(card["frame"], 16)
    history = session.source.history
    intervals = Cards(session.source.config.settings).intervals(history.schedule, history.activated_s, 600)
    assert {check["verdict"] for check in intervals["checks"]} - {"not measured"} == {"pass"}


def test_the_rounding_is_from_the_fix_that_the_beacon_held():
    session = switched_on()
    session.obey({"do": "sky", "sky": "position", "position": "0 7 31 S, 10 22 29 E"})
    session.pass_time(40)
    session.obey({"do": "sky", "sky": "position", "position": "45,45"})  # the receiver is off by now
    session.pass_time(20)
    rounding = burst_card(session)["rounding"]
    assert rounding["steps"] == [
        ["Fix", "0°07'31.00\" S", "10°22'29.00\" E"],
        ["Coarse", "0°15' S", "10°15' E"],
        ["Offset", "-7'28\"", "+7'28\""],
        ["Sent", "0°07'32.00\" S", "10°22'28.00\" E"],
    ]
    grid = rounding["grid"]
    assert (grid["north"], grid["east"], grid["error_m"]) == pytest.approx((0.25, 0.25, 43.7), abs=0.001)


def test_time_is_real_while_test_is_held_and_stands_still_in_a_pause():
    session = session_of()
    session.obey({"do": "speed", "speed": 1000})
    session.obey({"do": "contact", "name": "test", "closed": True})
    session.pass_time(3)
    session.obey({"do": "contact", "name": "test", "closed": False})
    session.pass_time(0.002)
    session.pass_time(0.1)
    session.obey({"do": "pause", "paused": True})
    session.pass_time(5)
    state = session.state()
    assert (state["status"]["self_tests"], state["status"]["gnss_self_tests"]) == (1, 0)
    assert state["t"] == pytest.approx(103.5, abs=0.01)
    assert "strobe" in state["lit"] and "strobe" not in session.state()["lit"]  # its 8 ms are shown, once


def test_cancel_can_be_worked_at_speed():
    session = session_of("sgb-plb")
    hold(session, "on", 3)
    session.obey({"do": "speed", "speed": 1000})
    hold(session, "cancel", 2.2)
    hold(session, "cancel", 0)
    assert session.state()["status"]["mode"] == "cancelling"


def test_a_slip_does_nothing_but_a_press_by_name_is_long_enough():
    session = session_of()
    hold(session, "on", 1)
    assert session.state()["status"]["mode"] == "ready"
    session.obey({"do": "press", "name": "on"})
    session.pass_time(3)
    assert (session.state()["status"]["mode"], session.state()["closed"]) == ("active", [])


def test_faults_are_injected_and_taken_back_one_by_one():
    session = switched_on()
    for name, on in (("store", True), ("stuck_transmitter", True), ("low_battery", True), ("store", False)):
        session.obey({"do": "fault", "name": name, "on": on})
    session.pass_time(60)
    state = session.state()
    assert (state["faults"], state["guard"]["detail"]) == (["stuck_transmitter", "low_battery"], "cut")
    assert [check["parameter"] for check in burst_card(session)["checks"] if check["verdict"] == "fail"] == [
        "Burst length, long"
    ]


@pytest.mark.parametrize(("resumes", "activated_s"), [(True, 2.501), (False, 103.002)])
def test_the_intervals_go_on_over_a_power_cut_only_if_the_beacon_does(resumes, activated_s):
    session = Session(SimulatedBeacon(config.resolve({"controls": {"resume_after_power_loss": resumes}})))
    session.obey({"do": "contact", "name": "on", "closed": True})
    session.pass_time(100)
    session.obey({"do": "fault", "name": "power_cut", "on": True})
    session.pass_time(10)
    assert session.state()["activated_t"] == pytest.approx(activated_s, abs=0.1)


def test_a_burst_that_the_power_cuts_short_says_so():
    session = switched_on()
    session.pass_time(10)
    session.pass_time(session.state()["status"]["next_burst_ms"] / 1000 + 0.099)
    session.obey({"do": "fault", "name": "power_cut", "on": True})
    session.pass_time(0.1)
    card = burst_card(session)
    assert card["plot"] is None and "before its message was sent" in card["fault"]


@pytest.mark.parametrize("profile", ["plb-rls", "epirb-gnss", "elt-dt"])
def test_the_saved_scenario_replays_the_same_run(profile, cli, tmp_path, monkeypatch):
    session, chance, seen = session_of(profile, seed=7), random.Random(1), []
    note = session.source.history.note
    session.source.history.note = lambda event: (seen.append((event.t, event.event)), note(event))
    beacon = session.describe()
    commands = [{"do": "press", "name": control["name"]} for control in beacon["controls"]]
    commands += [{"do": "contact", "name": "on", "closed": True}] * 4 + [{"do": "acknowledge"}]
    commands += [{"do": "sky", "sky": sky, "position": "1.2345678,-2,30"} for sky in beacon["skies"]]
    commands += [{"do": "fault", "name": name, "on": on} for name in beacon["faults"] for on in (True, False, False)]
    commands += [{"do": "pause", "paused": paused} for paused in (True, False, False, False)]
    for command in chance.choices(commands, k=60):
        session.obey(command)
        for _ in range(chance.randrange(30)):
            session.pass_time(chance.choice((0.001, 0.05, 3)))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "scenario.txt").write_text(text := session.scenario())
    replay = cli(*shlex.split(text.splitlines()[1])[2:], "--json").records
    assert [(each["t"], each["event"]) for each in replay if each["t"] > 0.5] == [e for e in seen if e[0] > 0.5]
    assert sum(event == "burst" for _, event in seen) > 3

    again = Session(SimulatedBeacon(config.load_profile(profile), 7, parse_scenario(text)))
    again.pass_time((session.source.now_ms - again.source.now_ms + 0.5) / 1000)
    assert again.source.history.log == session.source.history.log


@pytest.mark.parametrize("hours", [4, pytest.param(7 * 24, marks=pytest.mark.slow)])
def test_memory_does_not_grow(hours):
    session = switched_on()
    session.obey({"do": "speed", "speed": 1000})

    def blocks_after(hours):
        for _ in range(hours * 18):
            session.pass_time(0.2)
            session.state()
        gc.collect()
        return sys.getallocatedblocks()

    settled = blocks_after(3)
    assert blocks_after(hours) - settled < 100 + 2 * hours  # a leak would keep a block or more of 72 bursts an hour
    assert session.state()["bursts"] > 70 * hours


@pytest.mark.parametrize(
    "command",
    [
        None,
        {"do": "speed", "speed": 1001},
        {"do": "speed", "speed": float("nan")},
        {"do": "contact", "name": "water", "closed": True},
        {"do": "contact", "name": "on down\n2s off", "closed": True},
        {"do": "fault", "name": "no_406_lock", "on": True},
        {"do": "sky", "sky": "position", "position": "91,0"},
        {"do": "sky", "sky": "position", "position": "1,2\n3s on down"},
    ],
)
def test_a_bad_command_changes_nothing(command):
    session = session_of()
    with pytest.raises(InputError):
        session.obey(command)
    session.pass_time(5)
    assert (session.state()["t"], len(session.source.history.lines)) == (5.5, 1)


def test_a_files_name_cannot_add_a_line_to_the_scenario():
    session = Session(SimulatedBeacon(config.resolve({}, "a b\n1s on down\u2028\n2s on down")))
    assert [action.name for action in parse_scenario(session.scenario())] == ["gnss"]
