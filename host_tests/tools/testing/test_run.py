import pytest

from beacon406.position import Position
from beacon406_tools.testing import InputError, bench, configure, press, run, start

TWO_TESTS = "1s test down\n4s test up\n20s test down\n23s test up"
ACTIVE = "0s gnss 50 52 8 N, 1 14 40 W\n0s on down\n3s on up\n"


def test_a_second_test_must_wait(beacon406):
    result = beacon406("plb", scenario=TWO_TESTS, duration="2m")
    assert [burst.self_test for burst in result.bursts] == [True]
    assert "too_soon" in result.signs
    assert result.bursts[0].frame == "FFFED08C9EF9C0637FDFF83D15B783E0F66C"
    assert (result.modes, result.status["self_tests"]) == (["self_test", "ready"] * 2, 1)


def test_an_empty_scenario_leaves_the_beacon_alone():
    result = run("plb")
    assert (result.bursts, result.signs, result.end_s) == ([], [], 1200)
    assert [check.parameter for check in result.failures] == ["Bursts decoded"]


def test_bursts_are_decoded():
    burst = run("plb-rls", ACTIVE, 60).bursts[0]
    assert (burst.hex_id, burst.country, burst.protocol) == ("193BF6A031BFDFF", 201, "rls-test")
    assert (burst.fields["serial"], burst.cancellation, burst.length_ms) == (99, False, 520)
    assert burst.position == Position(183_128_000, -4_480_000)
    assert (burst.latitude, burst.longitude) == pytest.approx((50.868889, -1.244444))


def test_pins():
    result = run("plb", ACTIVE, "2m")
    assert result.trace("on") == [(0, 0), (3, 1)]
    assert result.spans("TX_ENABLE", from_s=60) == [(result.starts[1], pytest.approx(result.starts[1] + 0.52))]
    assert result.spans("HOMER_ENABLE")[-1][1] == 120
    with pytest.raises(InputError, match="plb has no pin 'WATER'"):
        result.spans("WATER")


def test_checks_pass_a_sound_run_and_fail_a_faulty_one():
    verdicts = {check.parameter: check.verdict for check in run("plb", ACTIVE).checks}
    assert {verdicts[name] for name in ("First burst", "Preamble", "Interval spread")} == {"pass"}
    stuck = run("plb", ACTIVE + "9s fault stuck_transmitter", "3m")
    assert "Burst length, long" in [check.parameter for check in stuck.failures]


def test_a_crash_is_judged_by_its_own_limit():
    result = run("elt", press("g_switch", 1, 0.1) + press("off", 100, 2) + "200s on down", "6m")
    assert sorted(check.limit for check in result.checks if check.parameter == "First burst") == ["≤ 15", "≥ 47.5"]
    assert result.failures == []


@pytest.mark.parametrize("scenario", ["1s on down\n" + press("g_switch", 200, 1), "0s ground on\n9s on down"])
def test_a_combined_elt_dt_is_judged_as_an_elt_once_it_is_one(scenario):
    result = run("elt-dt-combined", scenario, "8m")
    assert result.failures == []
    assert [check.verdict for check in result.checks if check.parameter == "Repetition period"] == ["pass"]


def test_a_crash_may_hasten_the_first_burst_and_a_power_cut_is_no_activation():
    assert run("elt", "1s on down\n" + press("g_switch", 20, 1), "2m").failures == []
    [first] = [c for c in run("elt-dt", "1s on down\n130s power cycle", "3m").checks if c.parameter == "First burst"]
    assert first.verdict == "pass"


def test_files_and_overriding_tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my beacon.toml").write_text('[identity]\ncountry = 257\n[controls]\non_hold = "5s"\noff_hold = "3s"')
    (tmp_path / "long press.txt").write_text(press("on", 0, 6))
    assert run("my beacon.toml", "long press.txt", 9).times("mode", "active") == [5]
    changed = run(tmp_path / "my beacon.toml", tmp_path / "long press.txt", 60.5, controls={"on_hold": "4s"})
    assert changed.times("mode", "active") == [4]
    assert (changed.bursts[0].country, changed.config.settings["controls"]["off_hold_ms"]) == (257, 3000)
    assert configure("my beacon.toml", identity={"hex_id": "193DF380C6FFBFF"}).hex_id == "193DF380C6FFBFF"


def test_the_seed_decides_the_run():
    assert run("plb", ACTIVE, "3m") == run("plb", ACTIVE, "3m") != run("plb", ACTIVE, "3m", seed=1)


def test_a_run_in_steps_is_the_same_run():
    beacon = start("plb", ACTIVE)
    early = beacon.until("1m")
    for tenth in range(601, 1000):
        beacon.simulation.run_until(tenth * 100 + 3)
    assert beacon.play(press("off", 130, 2)).until("4m") == run("plb", ACTIVE + press("off", 130, 2), "4m")
    assert (len(early.bursts), len(early.spans("TX_ENABLE"))) == (1, 1)
    with pytest.raises(InputError, match="scenario:1: 2m has passed; it is now 4m"):
        beacon.play("2m on down")


def test_bench_sections():
    assert {check.verdict for check in bench("plb", "strobe")} == {"pass"}
    assert "fail" in {check.verdict for check in bench("epirb", "strobe", strobe={"per_minute": 5})}
    with pytest.raises(InputError, match="did you mean strobe"):
        bench("plb", ["homer", "strobes"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"beacon": "plbb"}, "did you mean plb?"),
        ({"beacon": "absent.toml"}, "absent.toml: "),
        ({"beacon": None}, "must be a profile's name"),
        ({"scenario": "scenarios/absent.txt"}, "absent.txt: "),
        ({"scenario": "1s on down\n2s onn up"}, "scenario:2: 'onn' is not an input"),
        ({"scenario": "1s water wet"}, "has no water input"),
        ({"scenario": ["1s on down"]}, "must be text or a path"),
        ({"duration": "soon"}, "duration: 'soon' is not a duration"),
        ({"duration": "91d"}, "at most 90d"),
        ({"duration": 0}, "above 0"),
        ({"durations": "1m"}, "durations is not a setting"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError) as error:
        run(**{"beacon": "plb"} | arguments)
    assert message in str(error.value)
