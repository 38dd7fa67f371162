"""`beacon406 stability`: the four frequency figures, from a counter's log."""

import argparse

from ..captures.formats import radio_frequency
from ..output import print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="CSV, a row for each of 18 or more bursts: time_s,f1,f2,f3")
    parser.add_argument("--channel", type=radio_frequency, metavar="MHZ", help="by default, the nearest channel")
    parser.add_argument("--gradient", action="store_true", help="taken in a temperature gradient or a thermal shock")


def run(args: argparse.Namespace) -> int:
    from ..captures.counter_log import read_counter_log
    from ..measure.checks import passed, print_checks
    from ..measure.stability import judge_stability, nearest_channel_hz, stability

    log = read_counter_log(args.file)
    figures = stability(log)
    nominal_hz = float(figures.nominal_hz.mean())
    channel_hz = args.channel or nearest_channel_hz(nominal_hz)
    checks = judge_stability(figures, channel_hz, args.gradient)
    if args.json:
        worst = {name: float(each[abs(each).argmax()]) if len(each) else None for name, each in vars(figures).items()}
        record = {"bursts": len(log.times_s), "channel_hz": channel_hz} | worst | {"nominal_hz": nominal_hz}
        print_json(record | {"checks": [check.as_json() for check in checks], "passed": passed(checks)})
    else:
        print(f"{len(log.times_s)} bursts, nominal frequency {nominal_hz / 1e6:.7f} MHz; 1 ppb is 1e-9\n")
        print_checks(checks)
    return 0 if passed(checks) else 1
