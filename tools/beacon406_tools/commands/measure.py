"""`beacon406 measure`: find the bursts in a capture, and judge them against T.001 or T.018."""

import argparse
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from ..captures.formats import FORMATS, frequency, radio_frequency
from ..errors import InputError, excerpt, suggestion
from ..inputs.duration import parse_duration_ms
from ..output import check_outputs, print_json
from ..terminal import hanging, showing_progress

if TYPE_CHECKING:
    from ..measure.burst import Burst
    from ..measure.capture import Findings

_LISTED_BURSTS = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("capture", metavar="CAPTURE", help="VCD, a sigrok session, CSV of levels or volts, a sound file, or IQ")
    add("--html", metavar="FILE", help="also write a laboratory's report")
    add("--format", type=str.lower, choices=FORMATS, help="if the file does not tell; audio is also rtl_fm's raw")
    add("--rate", "--sample-rate", type=frequency, metavar="HZ", help="if the file does not tell, such as 2.4M")
    add(
        "--signal",
        action="append",
        default=[],
        metavar="NAME=CHANNEL",
        help="the channel that carries TX_ENABLE, PHASE_POS, PHASE_NEG, PHASE_PWM, DATA (biphase), CHIP_I or CHIP_Q",
    )
    add(
        "--activated", action="append", default=[], metavar="TIME", help="such as 2.5s, if the capture does not show it"
    )
    add("--g-switch", action="store_true", help="it was by an ELT's crash sensor, so the first burst is due in 15 s")
    add("--combined", action="store_true", help="a combined ELT(DT) and ELT, which may go to the 50 s period")
    add("--channel", type=radio_frequency, metavar="MHZ", help="judge the carrier's frequency against this channel")
    add("--centre", "--center", type=radio_frequency, metavar="MHZ", help="the IQ capture's centre frequency")


def run(args: argparse.Namespace) -> int:
    from ..captures.reader import open_capture
    from ..measure.capture import examine
    from ..measure.checks import passed, print_checks
    from ..measure.judge import judge
    from ..sgb.burst import ChipBurst
    from ..sgb.listing import print_chip_bursts

    check_outputs([args.capture], [args.html])
    if args.rate is not None and not 1 <= args.rate <= 1e12:
        raise InputError(f"--rate is {args.rate:g}; give samples a second, such as 48000 or 2.4M")
    chosen = dict(map(_signal, args.signal))
    activations = [_activation_s(text) for text in args.activated]
    with ExitStack() as stack:
        with showing_progress("Reading"):
            capture = stack.enter_context(open_capture(Path(args.capture), args.format, args.rate))
        with showing_progress("Measuring"):
            findings = examine(capture, chosen)
    if chosen and findings.kind != "logic":
        raise InputError(f"{args.capture}: is not a logic capture, so --signal does not apply")
    recorded = findings.events
    events = recorded._replace(
        activations=activations or recorded.activations, g_switch=args.g_switch or recorded.g_switch
    )
    events = events._replace(combined=args.combined or recorded.combined)
    checks = judge(findings.bursts, **events._asdict(), channel_offset_hz=_channel_offset(args, findings))
    whole = [burst for burst in findings.bursts if not burst.cut]
    facts = _facts(findings)
    if recorded.activations:
        overruled = "; --activated overrules it, so leave that out" if activations else ""
        facts["Activated"] = f"at {recorded.activations[0]:.3f} s, as BEACON_ACTIVE shows{overruled}"
    if args.html:
        from ..report import write_report

        write_report(args.html, Path(args.capture).name, checks, whole, findings.traces, facts=facts, events=events)
    if args.json:
        print_json(
            {
                "kind": findings.kind,
                "signals": findings.signals,
                "bursts": [burst.as_json() | _decoded(burst) for burst in whole],
                "cut_bursts": len(findings.bursts) - len(whole),
                "checks": [check.as_json() for check in checks],
                "passed": passed(checks),
            }
        )
    else:
        for name, fact in facts.items():
            print("\n".join(hanging(f"{name}: ", fact)))
        _print_bursts([burst for burst in whole if burst.generation == 1])
        if spread := [burst for burst in whole if isinstance(burst, ChipBurst)]:
            print_chip_bursts(spread, _LISTED_BURSTS)
        print_checks(checks)
    return 0 if passed(checks) else 1


def _activation_s(text: str) -> float:
    """It is negative if the analyser was triggered after it."""
    try:
        return parse_duration_ms(text.removeprefix("-")) / (-1000 if text.startswith("-") else 1000)
    except InputError as error:
        raise InputError(f"--activated: {error}") from None


def _signal(text: str) -> tuple[str, str]:
    from ..measure.channels import SIGNALS

    name, _, channel = (part.strip() for part in text.partition("="))
    if not channel:
        raise InputError(f"--signal {excerpt(text)}: write NAME=CHANNEL, such as TX_ENABLE=D0")
    if name.upper() not in SIGNALS:
        raise InputError(f"--signal: no signal {excerpt(name)}; {suggestion(name, [each.lower() for each in SIGNALS])}")
    return name.upper(), channel


def _channel_offset(args: argparse.Namespace, findings: "Findings") -> float | None:
    if args.channel is None or findings.kind != "iq":
        return None
    if (centre := args.centre or findings.centre_hz) is None:
        raise InputError(f"{args.capture}: does not say its centre frequency, which --channel needs; give --centre")
    return args.channel - centre


def _facts(findings: "Findings") -> dict[str, str]:
    from ..measure.biphase import COARSEST_S
    from ..sgb.burst import ChipBurst

    facts = {"Capture": findings.description}
    if renamed := [f"{signal} is {name}" for signal, name in findings.signals.items() if signal != name]:
        facts["Signals"] = ", ".join(renamed)
    codings = [coding for burst in findings.bursts if (coding := burst.coding) and coding.bch1_ok]
    spread = {m.hex_id for b in findings.bursts if isinstance(b, ChipBurst) and (m := b.message) and m.bch_ok}
    if (beacons := len({coding.identity for coding in codings}) + len(spread)) > 1:
        facts["Beacons"] = f"{beacons} different IDs; the intervals of each are judged apart"
    if cut := sum(burst.cut for burst in findings.bursts):
        facts["Left out"] = f"{cut} burst{'s' * (cut > 1)} that the capture does not hold in full"
    if findings.kind == "logic" and not findings.bursts:
        facts["Hint"] = "no channel carries a message; if one should, name it with --signal"
        if findings.resolution_s > 1.001 * COARSEST_S:
            rate = f"{1 / findings.resolution_s:.4g} samples a second"
            facts["Hint"] = f"{rate} cannot show the bits; save the whole memory, at {1 / COARSEST_S:g} or more"
    return facts


def _decoded(burst: "Burst") -> dict:
    from beacon406.message.decoder import decode

    if burst.generation == 2:
        from ..sgb.listing import decoded

        return decoded(burst)
    if not burst.frame:
        return dict.fromkeys(("hex_id", "bch1", "bch2", "corrected_frame"))
    reading = decode(burst.frame)
    corrected = reading.frame if reading.corrected else None
    return {"hex_id": reading.hex_id, "bch1": reading.bch1, "bch2": reading.bch2, "corrected_frame": corrected}


def _print_bursts(bursts: "list[Burst]") -> None:
    row = "{:>10} {:>8}  {:36} {:>6} {:>8} {:>6}".format
    if bursts:
        print("\n" + row("Start", "Interval", "Frame", "Length", "Preamble", "Rate"))
        print(row("s", "s", "", "ms", "ms", "bit/s"))
    for before, burst in zip([None, *bursts], bursts[:_LISTED_BURSTS], strict=False):
        interval = f"{burst.start_s - before.start_s:.3f}" if before else ""
        figures = (
            "-" if value is None else f"{value:.2f}" for value in (burst.duration_ms, burst.preamble_ms, burst.bit_rate)
        )
        print(row(f"{burst.start_s:z.3f}", interval, burst.hex or burst.fault[:36], *figures))
        if corrected := _decoded(burst)["corrected_frame"]:
            print(f"{'':19}  {corrected:36} after correction")
    if len(bursts) > _LISTED_BURSTS:
        print(f"{'':19}  and {len(bursts) - _LISTED_BURSTS:,} more, all judged; --json lists them")
    print()
