"""Seeded random lives of every profile, held against a model of when a beacon is in distress.

SEQUENCES sets how many are run in all; `make soak` asks for 10,000.
"""

import os

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule, run_state_machine_as_test

from beacon406_tools.config import PROFILES
from beacon406_tools.simulator import parse_scenario
from host_tests.beacons import prepare, press
from host_tests.firmware.faults.invariants import check

SEQUENCES = int(os.environ.get("SEQUENCES", 320))
SETTLE_S = 2.5  # for a change of mode to reach the store, even beside a burst


def fitted(control):
    return precondition(lambda life: life.controls[control])


class Life(RuleBasedStateMachine):
    def __init__(self, profile):
        super().__init__()
        self.profile, self.tracking = profile, profile == "elt-dt"
        self.simulation = prepare(profile=profile)
        self.controls = self.simulation.config.settings["controls"]
        self.now_s = 0.0
        self.causes, self.active, self.resets, self.crashes = set(), [], [], []
        self.switch_on = self.in_bracket = self.avionics = False

    def play(self, scenario, for_s):
        self.simulation.schedule(parse_scenario(scenario))
        self.now_s = round(self.now_s + for_s, 3)
        self.simulation.run_until(round(self.now_s * 1000))

    def say(self, line, for_s=0.0):
        self.play(f"{self.now_s:.3f}s {line}", for_s)

    def set_causes(self, causes, after_s=0.0):
        if causes and not self.causes:
            self.active.append((self.now_s + after_s, 1e9))
        elif self.causes and not causes:
            self.active[-1] = (self.active[-1][0], self.now_s + after_s)
        self.causes = causes

    @initialize(seed=st.integers(0, 999), period=st.sampled_from([2**29, 2**30]), wrap_ms=st.integers(1, 200_000))
    def power_up(self, seed, period, wrap_ms):
        board = self.simulation.board
        board.random.seed(seed)
        board.tick_period, board.ticks_at_boot = period, period - wrap_ms
        self.play("", 1)

    @rule(ms=st.integers(1, 60_000) | st.integers(45_000, 400_000))
    def wait(self, ms):
        self.play("", ms / 1000)

    @rule()
    def work_on(self):
        if self.controls["style"] == "buttons":
            self.set_causes(self.causes | {"manual"}, 2)
            self.play(press("on", self.now_s, 2.2), 2 + SETTLE_S)
            return
        self.switch_on = not self.switch_on
        self.set_causes(
            self.causes | {"manual"} if self.switch_on else self.causes - {"manual"} if self.tracking else set()
        )
        self.say("on down" if self.switch_on else "on up", SETTLE_S)

    @precondition(lambda life: not life.switch_on)
    @rule()
    def hold_off(self):
        self.set_causes(self.causes & {"avionics"}, 1)
        self.play(press("off", self.now_s, 1.2), 1 + SETTLE_S)

    @rule(down=st.booleans(), then_s=st.sampled_from([0, 0.2, 1, 2.5, 3.2, 8]))
    def move_test(self, down, then_s):
        self.say("test down" if down else "test up", then_s)

    @rule(held_s=st.sampled_from([0.2, 2.5, 8]), then_s=st.sampled_from([0.1, 0.7, 1, 5]))
    def press_test(self, held_s, then_s):
        self.play(press("test", self.now_s, held_s), held_s + then_s)

    @rule(name=st.sampled_from(["on", "off", "test"]), count=st.integers(1, 30))
    def chatter(self, name, count):
        if not (name == "on" and self.switch_on):
            self.play("".join(press(name, self.now_s + 0.1 * i, 0.03) for i in range(count)), 0.1 * count)

    @fitted("water")
    @rule(wet_s=st.sampled_from([1, 4.5, 6]))
    def wet(self, wet_s):
        if wet_s > 5 and not self.in_bracket:
            self.set_causes(self.causes | {"sensor"}, 5)
        self.play(press("water", self.now_s, wet_s), wet_s + SETTLE_S)

    @fitted("water")
    @rule()
    def move_bracket(self):
        self.in_bracket = not self.in_bracket
        self.say("bracket in" if self.in_bracket else "bracket out")

    @fitted("g_switch")
    @rule()
    def crash(self):
        self.crashes.append(self.now_s)
        self.set_causes(self.causes | {"sensor"})
        self.play(press("g_switch", self.now_s, 0.02), SETTLE_S)

    @fitted("avionics")
    @rule()
    def work_avionics(self):
        self.avionics = not self.avionics
        self.set_causes(self.causes ^ {"avionics"})
        self.say("avionics on" if self.avionics else "avionics off", SETTLE_S)

    @rule(hang=st.booleans(), then_s=st.sampled_from([0.7, 3, 20]))
    def reset(self, hang, then_s):
        self.resets.append(self.now_s)
        self.say("fault hang" if hang else "power cycle", then_s + 4 * hang)

    @rule(line=st.sampled_from(["gnss 50.9,-1.2,100", "gnss -90,180", "gnss none", "rlm own", "battery 1", "ttff 40s"]))
    def change_surroundings(self, line):
        self.say(line)

    @rule(behaviour=st.sampled_from(["silent", "garbage", "flood", "endless"]), for_s=st.integers(1, 8))
    def upset_receiver(self, behaviour, for_s):
        self.say(f"receiver {behaviour}", for_s)
        self.say("receiver normal")

    @rule(data=st.binary(min_size=1, max_size=100))
    def send_bytes(self, data):
        self.say(f"bytes {data.hex()}")

    def teardown(self):
        self.play("", 110)
        recording = self.simulation.finish()
        check(recording, self.active, self.resets, self.tracking, self.crashes)
        assert not recording.times("fault") and not recording.times("guard")


@pytest.mark.parametrize("profile", PROFILES)
def test_no_sequence_breaks_an_invariant(profile):
    examples = -(-SEQUENCES // len(PROFILES))
    run_state_machine_as_test(lambda: Life(profile), settings=settings(max_examples=examples, stateful_step_count=30))
