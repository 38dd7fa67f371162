from datetime import datetime, timedelta

import pytest

from host_tests.tools.measure.made_signals import failures, verdicts

HZ = 406_037_200
MIDNIGHT = datetime(2024, 2, 1, 23, 55)  # five minutes before it, on a date that reads two ways
PPB = HZ * 1e-9
WOBBLE = [1, -1, -1, 1] * 4 + [0, 0]  # it has no mean and no slope, and its RMS is sqrt(16 / 18)


def log(step=1.0, slope=0.5, wobble=1.0, offset=0, rows=18, scale=1):
    """Each figure is in parts in 1e9."""
    lines = ["time_s,f1,f2,f3"]
    for n in range(rows):
        f2 = HZ + offset + PPB * (slope * n * 50 / 60 + wobble * WOBBLE[n % 18])
        lines.append(f"{n * 50:.1f}," + ",".join(f"{f / scale:.12f}" for f in (HZ + offset, f2, f2 + PPB * step)))
    return "\n".join(lines) + "\n"


LONG_LOG = log(slope=0, rows=9000)  # more than one block of the reader's


@pytest.fixture
def stability(cli, tmp_path):
    def run(content, *options):
        (tmp_path / "log.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return cli("stability", tmp_path / "log.csv", "--json", *options)

    return run


def retimed(text, heading, form):
    rows = [line.partition(",") for line in text.splitlines()[1:]]
    return "\n".join([heading + ",f1,f2,f3", *(f"{form(float(time))},{rest}" for time, _, rest in rows)])


@pytest.mark.parametrize(
    "saved",
    [
        log(),
        log(scale=1e6),
        log().encode("utf-8-sig"),
        log().replace("\n", "\r\n").encode("utf-16"),
        log().replace("\n", "\r").strip(),
        "Unit 7, 21 May\n\n" + log().upper().replace("\n", "\n\n"),
        log().replace(",", ";").replace(".", ","),
        log().replace(",", "\t"),
        log().partition("\n")[2],
        "".join(",".join(line.split(",")[i] for i in (0, 3, 1, 2)) + "\n" for line in log().splitlines()),
        retimed(log(), "Burst,Time (min)", lambda s: f"{s / 50:.0f},{s / 60}"),
        retimed(
            log(),
            "UTC",
            lambda s: f"{(23 + (s + 3300) // 3600) % 24:02.0f}:{(s + 3300) // 60 % 60:02.0f}:{s % 60:02.0f}",
        ),
        retimed(log(), "timestamp", lambda s: f"2024-05-21 10:{s // 60:02.0f}:{s % 60:02.0f}"),
        retimed(log(), "millis", lambda s: f"{s * 1000:.0f}"),
        retimed(log(), "Time", lambda s: f"{MIDNIGHT + timedelta(seconds=s):%I:%M:%S %p}"),
        retimed(log(), "Time", lambda s: f"{MIDNIGHT + timedelta(hours=12, seconds=s):%I:%M:%S%p}".lower()),
        retimed(log(), "Time", lambda s: f"{MIDNIGHT + timedelta(seconds=s):%m/%d/%Y %I:%M:%S %p}"),
        retimed(log(), "Time", lambda s: f"{MIDNIGHT + timedelta(seconds=s):%d.%m.%Y %H:%M:%S}"),
        retimed(log(), "Date,Time", lambda s: f"{MIDNIGHT + timedelta(seconds=s):%d/%m/%y,%I:%M:%S %p}"),
        retimed(log(), "Time,f1,f2,f3\n(ms),(Hz),(Hz),(Hz)", lambda s: s * 1000).replace("),f1,f2,f3", ")"),
        "".join(",".join(line.split(",")[::-1]) + "\n" for line in log().splitlines()),
        log().replace("f3", "f3,Remarks").replace("\n100.0", ",door opened\n100.0"),
        retimed(log(), "timestamp", lambda s: f"{1.7e12 + s * 1000:.0f}"),
        retimed(log(), "MJD", lambda s: f"{60451.5 + s / 86_400:.9f}"),
        retimed(log(), "Gate time (s),Time (s)", lambda s: f"0.1,{s}"),
        retimed(log(), "Time", lambda s: f'"{MIDNIGHT + timedelta(seconds=s):%b %d, %Y %I:%M:%S %p}"'),
        retimed(log(), "Time", lambda s: f"{MIDNIGHT + timedelta(seconds=s):%m/%d/%Y %H:%M:%S}:125"),
        retimed(log(), "Time", lambda s: f"[{(MIDNIGHT + timedelta(seconds=s)).ctime()}]"),
    ],
    ids=range(28),
)
def test_the_four_figures_however_the_log_is_saved(stability, saved):
    result = stability(saved)
    assert result.status == 0, result.err
    (found,) = result.records
    assert (found["nominal_hz"], found["channel_hz"]) == (pytest.approx(HZ, abs=1e-3), 406_037_000)
    figures = [found[name] * 1e9 for name in ("short_term", "slope_per_minute", "residual")]
    assert figures == pytest.approx([0.5**0.5, 0.5, (16 / 18) ** 0.5], rel=1e-3)


@pytest.mark.parametrize(
    ("text", "failed"),
    [
        (log(step=2.84), "Short-term stability"),
        (log(slope=-1.01), "Mean slope"),
        (log(wobble=3.2), "Residual variation"),
        (log(offset=801), "Nominal less 406.037 MHz"),
    ],
    ids=range(4),
)
def test_just_outside_a_limit_fails(stability, text, failed):
    result = stability(text)
    assert (result.status, failures(result.records[0]["checks"])) == (1, {failed})


def test_gradient_and_channel_options(stability):
    assert stability(log(slope=1.9), "--gradient").status == 0
    assert stability(log(), "--channel", "406.040").status == 1


def test_every_window_of_a_long_log_is_judged(stability):
    late_jump = log(rows=40) + f"2000,{HZ},{HZ + 20},{HZ + 20}\n"
    assert "Residual variation" in failures(stability(late_jump).records[0]["checks"])


@pytest.mark.parametrize("written", ["406,037,200.5", "406.037.200,5", "406 037 200,5 Hz", "406.037,200,5 MHz"])
def test_digits_in_groups_and_times_with_a_unit(stability, written):
    text = "t;Frequency 1\n" + "".join(f"{50 * n} s;{written}\n" for n in range(18))
    assert stability(text).out == stability(text.replace(written, "406037200.5").replace(" s;", ";")).out != ""


def test_one_frequency_a_burst_cannot_show_the_short_term(stability):
    text = "t,frequency\n" + "".join(f"{50 * n},{HZ}\n" for n in range(18))
    assert verdicts(stability(text).records[0]["checks"])["Short-term stability"] == "not measured"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "has 0 rows"),
        (log(rows=17), "has 17 rows"),
        (log() + "900,406037200,oops,406037200", "log.csv:20: f2 is 'oops'"),
        (log() + "900,406037200", "log.csv:20: has 2 columns"),
        (log() + "10,406037200,406037200,406037200", "log.csv:20: '10' is not a burst later"),
        (log().replace("time_s", "burst"), "needs one column of times"),
        (log().replace("\n", f"\nn/a,{HZ},{HZ},{HZ}\n", 1), "log.csv:2: 'n/a' is not a time"),
        (log().replace("\n", "\n0,-,-,-\n", 1), "log.csv:2: f1 is '-'"),
        (log() + f"#VALUE!,{HZ},{HZ},{HZ}", "log.csv:20: '#VALUE!' is not a time"),
        (retimed(log(), "timestamp", lambda s: f"{s * 1000:.0f}"), "rows are 50000 s apart"),
        ("t,f2\n" + "".join(f"{50 * n},4.06040E+08\n" for n in range(18)), "rounded to 1000 Hz"),
        ("t,f2\n" + "".join(f"{50 * n},406.0372{n % 3}\n" for n in range(18)), "rounded to 10 Hz"),
    ],
    ids=range(12),
)
def test_bad_input_names_the_place(stability, text, message):
    result = stability(text)
    assert result.status == 2
    assert message in result.err


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("{time},{hz},{hz},{hz}", ""),
        ("{time},{hz},,{hz}", "log.csv:9002: f2 is ''"),
        ("{time},{hz},1,{hz}", "log.csv:9002: f2 is '1'"),
        ("5,{hz},{hz},{hz}", "log.csv:9002: '5' is not a burst later"),
        ("{time},{hz},{hz},{hz},7", "log.csv:9002: has 5 columns"),
    ],
)
def test_rows_far_into_a_long_log_are_read_as_strictly(stability, row, message):
    result = stability(LONG_LOG + row.format(time=450_000, hz=HZ))
    assert (result.status == 2, message in result.err) == (bool(message), True)
    assert message or result.records[0]["bursts"] == 9001
