"""Seeded random lives of every profile, in which anything may bounce and anything may interrupt anything else.

SEQUENCES sets how many are run in all; `make soak` asks for 10,000.
"""

import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from beacon406_tools.config import PROFILES, load_profile
from beacon406_tools.simulator import Simulation, parse_scenario
from beacon406_tools.testing import press
from host_tests.firmware.faults.model import judge, watch_promises

SEQUENCES = int(os.environ.get("SEQUENCES", 0))
CONTACTS = ("on", "on", "off", "test", "water", "bracket", "g_switch", "avionics", "ground", "cancel", "external_power")
SURROUNDINGS = (
    *(
        "gnss 50.9,-1.2,100",
        "gnss -90,180",
        "gnss none",
        "rlm own",
        "battery 1",
        "ttff 40s",
        "fault store",
        "fault none",
    ),
    *(f"receiver {behaviour}" for behaviour in ("silent", "garbage", "endless", "normal")),
)
GAPS_MS = st.integers(0, 120) | st.integers(0, 3000) | st.integers(0, 12_000) | st.integers(40_000, 160_000)


def steps(config):
    """Each is a function from its time to its lines."""
    names = st.sampled_from([name for name in CONTACTS if config.settings["pins"][name] is not None])
    lengths = st.sampled_from([0.02, 0.06, 0.3, 0.9, 1.2, 2.2, 2.5, 6, 8])

    def say(line):
        return lambda at_s: f"{at_s:.3f}s {line}\n"

    def chatter(name, closed_s, open_s, count):
        return lambda at_s: "".join(press(name, at_s + (closed_s + open_s) * i, closed_s) for i in range(count))

    def bounce(name, open_s):
        return lambda at_s: say(f"{name} up")(at_s) + say(f"{name} down")(at_s + open_s)

    def resets(line, period_ms, count):
        return lambda at_s: "".join(say(line)(at_s + i * period_ms / 1000) for i in range(count))

    reset = st.sampled_from(["power cycle", "fault hang"])
    return st.one_of(
        st.builds(lambda name, down: say(f"{name} {'down' if down else 'up'}"), names, st.booleans()),
        st.builds(chatter, names, lengths, lengths, st.just(1) | st.integers(1, 12)),
        st.builds(bounce, names, lengths),
        st.builds(resets, reset, st.integers(10_000, 60_000), st.just(1) | st.integers(1, 20)),
        st.builds(
            say, st.sampled_from(SURROUNDINGS) | st.binary(min_size=1, max_size=100).map(lambda b: f"bytes {b.hex()}")
        ),
        st.just(lambda at_s: f"{at_s:.3f}s receiver flood\n{at_s + 2:.3f}s receiver normal\n"),
    )


@st.composite
def scenarios(draw, config):
    text, now_ms, step = "", 0, steps(config)
    for _ in range(draw(st.integers(1, 20))):
        now_ms += draw(GAPS_MS)
        text += draw(step)(now_ms / 1000)
    return text


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize("lives", [3, pytest.param(-(-SEQUENCES // len(PROFILES)) or 60, marks=pytest.mark.slow)])
def test_no_sequence_breaks_an_invariant(profile, lives):
    config = load_profile(profile)

    @settings(max_examples=lives)
    @given(scenarios(config), st.integers(0, 999), st.sampled_from([2**29, 2**30]), st.integers(1, 200_000))
    def live(scenario, seed, tick_period, wrap_ms):
        simulation, actions = Simulation(config, seed), parse_scenario(scenario)
        simulation.board.tick_period, simulation.board.ticks_at_boot = tick_period, tick_period - wrap_ms
        promised = watch_promises(simulation)
        simulation.schedule(actions)
        simulation.run_until(actions[-1].time_ms + 160_000)
        judge(simulation, actions, promised)

    live()
