"""One burst, laid out as each maker's CSV is. The layouts are those of real exports; the signal is our own."""

import gzip
from itertools import zip_longest

import numpy as np
import pytest

from host_tests.tools.measure.capture_files import rows, saleae, samples
from host_tests.tools.measure.made_signals import LONG, SHORT, Made, pins, sound
from host_tests.tools.sweeps import sweep

RATE, START = 8000, -0.02
MADE = Made(start=0.02, frame=SHORT)
PINS = pins([MADE])
LEVELS = samples(PINS, RATE, 0.48).astype(int)
NOISE = np.random.default_rng(1).normal(0, 0.05, (len(LEVELS), 3))
VOLTS = LEVELS * 3.3 + NOISE


def table(heading, row, values=VOLTS):
    """`row` is given the sample's number n, its time t, its channels a, b and c, and those as a word w."""
    lines = (
        row.format(n=n, t=START + n / RATE, ms=START * 1e3 + n / RATE * 1e3, a=a, b=b, c=c, w=w)
        for n, ((a, b, c), w) in enumerate(zip(values.tolist(), (LEVELS @ [1, 2, 4]).tolist(), strict=True))
    )
    return heading + "\n" + "\n".join(lines) + "\n"


def beside(preamble, text):
    lines = text.splitlines()
    return "\n".join(f"{left},{line}" for left, line in zip(preamble + [",,"] * len(lines), lines, strict=False))


SIGLENT = "Record Length,Analog:3840\nSample Interval,CH1:1.25E-04\nVertical Units,V,\nModel Number,SDS\nSource,CH1,CH2"
WAVEFORMS = "#Digilent WaveForms Logic Analyzer\n#Sample rate: 8000Hz\n#Samples: 3840\n\n"
HANTEK = "#timebase=40000000000(ps)\n,#{}\n#size=3840"
INFINIIUM = "Points:,3840\nXInc:,1.25E-04\nTime:,10:11:12:13\nMax Bandwidth:,2.5E9\nMin Bandwidth:,0\nData:,"
YOKOGAWA = "TraceName,CH1,CH2\nBlockSize,3840,3840\nHResolution,1.25E-04,1.25E-04\nHOffset,-2E-02,-2E-02\nHUnit,s,s"
OWN_TIMES = "Time[s], Channel 0, Time[s], Channel 1, Time[s], Channel 2\n" + "".join(
    ", ".join(f"{pair[0] + START:.9f}, {pair[1]}" if pair else ", " for pair in row) + "\n"
    for row in zip_longest(*PINS.values())
)
EXPORTS = {
    "Rigol MSO5000, a pod": table("D7-D0,D15-D8,t0 = -0.02s, tInc = 0.000125,", "{w:.6e},0.000000e+00,,"),
    "Keysight Infiniium": table(INFINIIUM, "{t:.8E},{b:.5E}"),
    "Tektronix MSO5": table("Model,MSO54\nLabels,,,Labels,\nTIME,CH1,,TIME,CH2", "{t:.8e},{a:.2f},,{t:.8e},{b:.2f}"),
    "Rohde & Schwarz": table("in s,C1 in V,C2 in V", "{t:.7E},{a:.3E},{b:.3E}"),
    "Yokogawa": table(YOKOGAWA, ",{a:.3E},{b:.3E}"),
    "Hantek, millivolts": table(HANTEK.format("voltbase=1000000(uV)"), "{t:.5E},{b:.0f}", VOLTS * 1000 + 2000),
    "Hantek, words": table(HANTEK.format("threshold=1400(mv)"), "{t:.5E},{w:.3f}"),
    "Hantek, one under another": "".join(
        table(f"#CHANNEL:{name}\nIndex,Time(s),Volt(V)", "{n},{t:.6e},{" + name + ":.3f}") for name in "ab"
    ),
    "PicoScope, in Russian": table("Время;1;2\n(мс);(V);(V)\n", "{ms:.5f};{a:.4f};{b:.4f}"),
    "Saleae 1, each with its times": OWN_TIMES,
    "one converter's counts": table("t,adc", "{t:.6f},{b:.0f}", VOLTS * 50 + 40),
    "Rigol DS1000Z": table("X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-2e-02,1.25e-04", "{n},{a:.2e},{b:.2e},"),
    "Rigol DS1000E": table("X,CH1,CH2,\nSecond,Volt,Volt,", "{t:.7e},{a:.2e},{b:.2e},"),
    "Rigol DHO": table("CH1V,CH2V,t0 =-2.000000e-02, tInc = 1.250000e-04,", "{a:.3e},{b:.3e},,"),
    "Rigol, mixed": table(
        "X,CH1,D15-D8,Start,Increment,\nSequence,Volt,,-2e-02,1.25e-04", "{n},{a:.2e},{w:#04x},", NOISE
    ),
    "Siglent": table(SIGLENT + "\nSecond,Value,Value", "{t:.11f},{a:.5f},{b:.5f}"),
    "Keysight": table("x-axis,1,2\nsecond,Volt,Volt\n-20.25E-03,,\n-20.125E-03,,", "{t:+.6E},{a:+.4E},{b:+.4E}"),
    "Keysight, a pod": table("x-axis,1,D0-D7\nsecond,Volt,", "{t:+.6E},{a:+.4E},{w}", NOISE),
    "PicoScope": table("Time;Channel A;Channel B\n(ms);(V);(mV)\n", "{ms:.5f};{a:.4f};{b:.1f}", VOLTS * [1, 1e3, 1]),
    "PicoScope, digital": table("Time,D0,D1,D2\n(ms),,,\n", "{ms:.5f},{a},{b},{c}", LEVELS),
    "PicoScope, over range": table("Time,A,B\n(ms),(V),(V)\n", "{ms:.5f},{a},{b}", LEVELS).replace(",1", ",∞"),
    "Tektronix MSO": table(
        "Model,MSO2024\nSample Interval,1.25e-4\n\nLabel,,\nTIME,CH1,CH2", "{t:.5e},{a:.2f},{b:.2f}"
    ),
    "Tektronix TDS": beside(
        ["Record Length,3.84e+03,", "Sample Interval,1.25e-04,", "Source,CH1,"], table("", "{t:.9f},{b:.3f},").strip()
    ),
    "Keysight, values alone": table("Points:,3840\nXInc:,1.25e-4\nXOrg:,-0.02\nY Units:,Volt\nData:", "{b:.4f}"),
    "whole volts": table("Time,CH1,CH2", "{t:.6f},{a},{b}", LEVELS * 5),
    "words beside another number": table("Time,Data,Run", "{t:.6f},{w},3"),
    "OWON": table("#,Time(ms),CH1(mV),CH2(mV)", "{n},{ms:.4f},{a:.0f},{b:.0f}", VOLTS * 1000),
    "counts of a converter": table("time,ch1,ch2", "{t:.6f},{a:.0f},{b:.0f}", VOLTS * 50 + 20),
    "a small swing": table("Time (s),C1 (V),C2 (V)", "{t:.6f},{a:.5f},{b:.5f}", VOLTS / 100 - 1),
    "Saleae 1, hex": table("Time[s], Data[Hex]", "{t:.9f}, {w:X}8"),
    "Saleae 1, binary": table("Time[s], Data[Bin]", "{t:.9f}, 0b 0000 {w:04b}"),
    "Saleae 1, decimal": table("Time[s], Data[Dec]", "{t:.9f}, {w}"),
    "binary with no word of it": table("Time[s],Value", "{t:.9f},{w:b}"),
    "hex with no word of it": table("Time[s],Value", "{t:.9f},{w:X}F"),
    "WaveForms, raw": table(WAVEFORMS + "Time (s),Data", "{t:.6g},{w}"),
    "WaveForms, a bus": table(WAVEFORMS + "Time (s)\tBus\tUART", "{t:.6g}\th{w:02X}\tX"),
    "columns moved and added": table("Row,c,b,Note,a,Time (ms),Sum", "{n},{c},{b},ok,{a},{ms:.3f},{t}", LEVELS),
    "TRUE and FALSE": table("t,a,b", "{t:.6f},{a},{b}", LEVELS > 0),
    "units in the cells": table("Time,CH1,CH2", "{ms:.3f} ms,{a:.2f}V,{b:.2f}V"),
}
ONE_PROBE = (
    "Tektronix TDS",
    "Keysight, values alone",
    "Keysight Infiniium",
    "Hantek, millivolts",
    "one converter's counts",
)
RESAVED = {
    "as exported": lambda text: text,
    "by a German spreadsheet": lambda text: text.replace(",", ";").replace("\t", ";").replace(".", ","),
    "quoted, on Windows": lambda text: "".join(
        '"' + line.replace(";" if ";" in text else "\t" if "\t" in text else ",", '","') + '"\r\n'
        for line in text.splitlines()
    ).encode("utf-16"),
}


@pytest.fixture
def measure(cli, tmp_path):
    def run(content, *options):
        (tmp_path / "a.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return cli("measure", tmp_path / "a.csv", "--json", *options)

    return run


def only_burst(result):
    assert result.status == 0, result.err or result.out
    (burst,) = result.records[0]["bursts"]
    return burst


@pytest.mark.parametrize("how", sweep(RESAVED, 0))
@pytest.mark.parametrize("maker", EXPORTS)
def test_each_makers_export_gives_the_burst(measure, maker, how):
    burst = only_burst(measure(RESAVED[how](EXPORTS[maker])))
    assert (burst["frame"], burst["bit_rate"]) == (SHORT, pytest.approx(400, abs=0.1))
    assert burst["start_s"] == pytest.approx(0, abs=2e-4)
    assert burst["duration_ms"] == (None if maker in ONE_PROBE else pytest.approx(440, abs=0.2))


@pytest.mark.parametrize("how", list(RESAVED)[1:])
@pytest.mark.parametrize("maker", ["Rigol, mixed", "Siglent", "WaveForms, a bus"])
def test_export_saved_again_gives_the_same_result(measure, maker, how):
    assert measure(RESAVED[how](EXPORTS[maker])).out == measure(EXPORTS[maker]).out != ""


def test_channels_in_a_word_are_named_as_the_heading_numbers_them(measure):
    assert measure(EXPORTS["Rigol, mixed"]).records[0]["signals"]["TX_ENABLE"] == "D8"


def test_remark_that_comes_again_opens_no_new_table(measure):
    text = "# logger\n" + "".join(f"{a},{b}\n" + "# logger\n" * (n == 2000) for n, (a, b, _) in enumerate(LEVELS))
    assert only_burst(measure(text, "--rate", RATE))["frame"] == SHORT


def test_last_sector_filled_out(measure):
    assert only_burst(measure(EXPORTS["Rohde & Schwarz"] + "\0" * 500))["frame"] == SHORT


def test_raw_samples_are_not_taken_for_a_table(measure):
    assert "--format audio" in measure(b"".join(b"%d\n" % (n % 2) + b"\1\2\n" * (n % 3 == 0) for n in range(999))).err


def test_compressed_export(measure):
    assert only_burst(measure(gzip.compress(EXPORTS["Siglent"].encode(), 1)))["frame"] == SHORT


@pytest.mark.parametrize("shape", ["phase", "pulses"])
def test_probe_on_an_analogue_phase_or_on_a_discriminator(measure, shape):
    values = sound([Made(start=0.02)], 16_000, 0.6, shape) + np.random.default_rng(1).normal(0, 0.01, 9600)
    text = "Second,Volt\n" + "".join(f"{n / 16_000:.7f},{value:.3f}\n" for n, value in enumerate(values))
    assert only_burst(measure(text))["frame"] == LONG


def test_export_of_too_few_points_says_so(cli, tmp_path):
    lines = EXPORTS["Rigol DS1000E"].splitlines()
    (tmp_path / "a.csv").write_text("\n".join(lines[:2] + lines[2::8]))
    assert "Hint: 1000 samples a second cannot show the bits" in cli("measure", tmp_path / "a.csv").out


def with_cell(text, line, column, cell):
    lines = [each.split(",") for each in text.splitlines()]
    lines[line - 1][column] = cell
    return "\n".join(map(",".join, lines))


@pytest.mark.parametrize("cell", ["", "#VALUE!", "oops"])
@pytest.mark.parametrize("column", [0, 1, 3])
@pytest.mark.parametrize("line", [2, 3, 50])
def test_no_bad_cell_passes(measure, line, column, cell):
    result = measure(with_cell(saleae(PINS), line, column, cell))
    assert (result.status, f"a.csv:{line}: " in result.err) == (2, True), result.err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (with_cell(EXPORTS["Rigol DS1000Z"], 3, 1, ""), "a.csv:3: the cell is empty, in column 'CH1'"),
        (with_cell(EXPORTS["Saleae 1, hex"], 900, 1, "G"), "a.csv:900: 'G' is not a word in base 16"),
        (with_cell(saleae(PINS), 40, 2, "2"), "a.csv:40: '2' is not a logic level"),
        (saleae(PINS, "Time", 1e3), "seems to count ms"),
        (saleae(PINS, "Time [ticks]", 1e3), "'ticks' is not a unit of time"),
        ("t,a,b\n" + "".join(f"{t:.2f},{a},{b}\n" for t, (a, b, _) in rows(PINS)), "times are rounded"),
        (table("X,CH1,CH2\nSequence,Volt,Volt", "{n},{a:.2e},{b:.2e}"), "states no sample rate"),
        ("t,a,b\n" + "".join(f"{t:.3f},{a},{b}\n" for t, (a, b, _) in rows(PINS)), "times are rounded"),
        (table("Time (s),A,B", "{t:.2E},{a},{b}", LEVELS), "times are rounded"),
        (table("t,a,b", "{t:.6f},{a},{b}", LEVELS) + "t,a,b\n9,0,0\n10,1,1\n", "holds several captures"),
        (with_cell(OWN_TIMES, 2, 0, "NaN"), "a.csv:2: 'NaN' is not a time"),
    ],
    ids=range(11),
)
def test_what_is_wrong_or_ambiguous_names_its_cause(measure, text, cause):
    result = measure(text)
    assert (result.status, cause in result.err) == (2, True), result.err


def test_too_many_values_are_refused_before_any_is_read(measure, monkeypatch):
    monkeypatch.setattr("beacon406_tools.captures.logic_csv.MAX_VALUES", 5000)
    assert "over the limit of 5,000 values" in measure(with_cell(EXPORTS["Siglent"], 20, 1, "oops")).err
