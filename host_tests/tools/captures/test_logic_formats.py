import shutil
import subprocess

import numpy as np
import pytest

from host_tests.tools.measure.capture_files import rows, saleae, samples, session, vcd
from host_tests.tools.measure.made_signals import CYCLE, LONG, Made, failures, pins, pwm_pins, starts, verdicts

MADE = Made(preamble=0.1605, bit_rate=399.7, symmetry=0.02)
PINS = pins([MADE])
ANONYMOUS = dict(zip(("Channel 2", "Channel 0", "Channel 1"), PINS.values(), strict=True))


@pytest.fixture
def measure(cli, tmp_path):
    def run(content, *options, name="capture"):
        path = tmp_path / name
        if content is not None:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return cli("measure", path, "--json", *options)

    return run


def assert_read(result, start=0.3):
    assert result.status == 0, result.err or result.out
    (burst,) = result.records[0]["bursts"]
    assert burst["frame"] == LONG
    assert burst["start_s"] == pytest.approx(start, abs=1e-4)
    assert burst["preamble_ms"] == pytest.approx(160.5, abs=0.06)
    assert burst["bit_rate"] == pytest.approx(399.7, abs=0.04)


@pytest.mark.parametrize(
    ("timescale", "tick"), [("1 us", 1e-6), ("10ns", 1e-8), ("\n 1\n FS\n", 1e-15), ("10 us", 1e-5)]
)
@pytest.mark.parametrize("traces", [PINS, ANONYMOUS, {name.lower(): trace for name, trace in PINS.items()}])
def test_vcd(measure, timescale, tick, traces):
    assert_read(measure(vcd(traces, timescale, tick)))


def test_vcd_from_an_hdl_simulator(measure):
    text = """$date today $end $comment a $var in a comment $end $timescale 1ps $end
        $scope module tb $end $var reg 3 ! bus [2:0] $end $var real 64 r volts $end $var wire 256 w wide [255:0] $end
        $var wire 1 b tx_enable $end $scope module dut $end $var wire 1 b tx_enable $end $upscope $end $upscope $end
        $enddefinitions $end #0 $dumpvars bxxx ! r3.3 r bz w xb $end\n"""
    for time, (enable, positive, negative) in list(rows(PINS))[1:]:
        text += f"#{round(time * 1e12)} b{positive * 2 + negative:b} ! {'z1'[enable]}b\n"
    assert_read(measure(text + "#1000000000000"))


def test_signals_are_found_by_shape_among_others(measure):
    uart = [(t, int(level)) for t, level in zip(np.arange(0, 0.9, 1 / 9600), np.arange(9000) % 7 % 2, strict=False)]
    tone = [(t, n % 2) for n, t in enumerate(np.arange(0.45, 0.8, 1 / 800))]
    led = [(0, 0), (0.25, 1), (0.9, 0)]
    result = measure(vcd({"D0": uart, "D1": tone, "D2": led} | ANONYMOUS))
    assert_read(result)
    assert result.records[0]["signals"]["TX_ENABLE"] == "Channel 2"


def test_pwm_by_name_and_by_shape(measure):
    traces = pwm_pins(MADE)
    assert_read(measure(vcd(traces)))
    assert_read(measure(vcd({"D0": traces["PHASE_PWM"], "D1": traces["TX_ENABLE"]})))


def test_signals_by_option(measure):
    text = vcd({"early": [(0, 0), (0.29, 1), (0.83, 0)]} | ANONYMOUS)
    result = measure(text, "--signal", "tx_enable=early", "--signal", "DATA=channel1")
    assert result.records[0]["bursts"][0]["duration_ms"] == pytest.approx(540)
    assert "did you mean early?" in measure(text, "--signal", "TX_ENABLE=erly").err
    assert "did you mean tx_enable?" in measure(text, "--signal", "TXENABLE=early").err


def test_a_whole_schedule_with_its_activation(measure):
    text = vcd(pins([Made(start) for start in starts(CYCLE * 2, 52)]), end=1000)
    report = measure(text, "--activated", "2s").records[0]
    assert (len(report["bursts"]), report["passed"]) == (19, True)
    assert verdicts(report["checks"])["Interval deviation"] == verdicts(report["checks"])["First burst"] == "pass"
    late = measure(text, "--activated", "5s")
    assert (late.status, failures(late.records[0]["checks"])) == (1, {"First burst"})


def test_no_burst_is_a_failure(measure):
    result = measure(vcd({"D0": [(0, 0), (0.5, 1)]}))
    assert (result.status, result.records[0]["bursts"], result.records[0]["passed"]) == (1, [], False)


SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "cr": lambda text: text.replace("\n", "\r").rstrip(),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "title": lambda text: "Bench 3, run 2; 21 May\n2024\n" + text,
    "upper": str.upper,
}
SPREADSHEET = {
    "semicolons": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs": lambda text: text.replace(",", "\t"),
    "spaces": lambda text: text.replace(",", ", "),
    "quoted": lambda text: "".join(
        '"' + line.replace(",", '","').replace(".", ",") + '"\n' for line in text.splitlines()
    ),
    "trailing": lambda text: text.replace("\n", ",\n"),
    "no heading": lambda text: text.partition("\n")[2],
}


@pytest.mark.parametrize("how", SAVED)
def test_vcd_as_people_save_it(measure, how):
    assert_read(measure(SAVED[how](vcd(PINS))))


@pytest.mark.parametrize("how", SAVED | SPREADSHEET)
def test_csv_as_people_save_it(measure, how):
    assert_read(measure((SAVED | SPREADSHEET)[how](saleae(ANONYMOUS))))


def test_saleae_units_and_times_before_the_trigger(measure):
    assert_read(measure(saleae(PINS, "Time[ms]", 1e3)))
    assert_read(measure(saleae(PINS, shift=-0.5)), start=-0.2)
    assert_read(measure(saleae(PINS, "Sample", 1e6), "--rate", "1M"))
    assert_read(measure(saleae(PINS).replace("\n0.", "\n2024-05-21T10:00:00.")))


def test_csv_of_bare_samples_needs_a_rate(measure):
    text = "a,b,c\n" + "".join(",".join(map(str, row)) + "\n" for row in samples(PINS, 20_000))
    assert "--rate" in measure(text).err
    assert_read(measure(text, "--rate", "20k"))


@pytest.mark.parametrize(("first_probe", "unit"), [(1, 1), (8, 2)])
def test_sigrok_session(measure, tmp_path, first_probe, unit):
    session(tmp_path / "capture", ANONYMOUS, 200_000, first_probe=first_probe, unit=unit)
    assert_read(measure(None))


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
@pytest.mark.parametrize(
    "output", ["srzip", "vcd", "csv", "csv:label=off", "csv:time=true", "csv:time=true:dedup=true:label=channel"]
)
def test_what_sigrok_itself_writes(measure, tmp_path, output):
    source = session(tmp_path / "source.sr", PINS, 48_000)  # a period of no whole microseconds
    subprocess.run(["sigrok-cli", "-i", source, "-O", output, "-o", tmp_path / "capture"], check=True)
    assert_read(measure(None))


HEADER = "$timescale 1us $end $var wire 1 ! a $end $enddefinitions $end\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "capture: is empty"),
        ("hello\nworld\n", "is not a capture"),
        (bytes(range(256)) * 9, "is not a capture"),
        ("$var wire 1 ! a $end $enddefinitions $end", "no $timescale"),
        ("$timescale 1 week $end", "capture:1: '1 week' is not a timescale"),
        ("$timescale 1us $end $var wire 1 ! a", "ends before $enddefinitions"),
        (HEADER + "#5\n#4", "capture:3: time goes back"),
        (HEADER + "#5\n1?", "capture:3: no $var has the code '?'"),
        (HEADER + "#" + "9" * 25, "past the limit"),
        ("$timescale 1us $end " + "$scope module a $end " * 101, "nested"),
        ("Time,a\n0,0\n1,2\n", "capture:3: '2' is not a logic level"),
        ("Time,a\n1,0\n0.5,1\n", "capture:3: time goes back"),
        ("Time,a\n0,0\nnan,1\n", "capture:3: 'nan' is not a time"),
        ("Time,a,b\n0,0,0\n1,1\n", "capture:3: has 2 columns"),
        (b"PK\x03\x04" + bytes(50), "damaged sigrok session"),
    ],
)
def test_bad_files_are_refused_with_the_place_and_the_cause(measure, content, message):
    result = measure(content)
    assert (result.status, result.out) == (2, "")
    assert message in result.err
