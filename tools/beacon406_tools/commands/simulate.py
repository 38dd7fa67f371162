"""`beacon406 simulate`: the firmware on a simulated board, as a timeline and as signal files."""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, nullcontext, suppress
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryDirectory

from .. import config, synthesis
from ..errors import InputError
from ..inputs.duration import format_duration, parse_duration_ms
from ..inputs.receiver_log import MAX_LOG_BYTES, NotNmea, read_epochs, read_fixes
from ..inputs.text import display_name, open_bytes
from ..output import check_outputs, outliving_the_reader, replacing
from ..simulator import Action, Simulation, load_scenario, parse_scenario, switching_on
from ..simulator.scenario import MAX_DURATION_MS
from ..simulator.timeline import Timeline
from ..simulator.vcd import write_vcd
from ..terminal import progress, showing_progress

_DEFAULT_MS = 20 * 60_000
_AFTERMATH_MS = 3 * 60_000
_PROGRESS_STEPS = 500


def add_arguments(parser: argparse.ArgumentParser) -> None:
    config.add_arguments(parser)
    parser.add_argument("--nmea", metavar="FILE", help="a receiver's log, played one epoch a second, in a loop")
    parser.add_argument("--scenario", metavar="FILE", help="what happens; without one, it is switched on at 0 s")
    parser.add_argument("--duration", metavar="TIME", help="default: 20m, or 3m past the scenario's last line")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="the board's entropy (default: 0)")
    parser.add_argument("--vcd", metavar="FILE", help="write the pins as a value change dump")
    parser.add_argument("--tone", action="store_true", help="put the homer's tone in it too, at 20 kB a second")
    synthesis.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    with outliving_the_reader() if args.vcd or args.wav or args.iq else nullcontext():
        return _simulate(args)


def _simulate(args: argparse.Namespace) -> int:
    chosen = config.from_arguments(args)
    if args.vcd or args.wav or args.iq:
        chosen.require_test_coding("signal export")
    check_outputs([args.config, args.nmea, args.scenario], [args.vcd, args.wav, args.iq])
    actions = parse_scenario(switching_on(chosen)) if args.scenario is None else load_scenario(args.scenario)
    if args.scenario and not actions:
        remark = "it holds no action, so the beacon is never switched on; write lines such as: 1s on down"
        print(f"{display_name(args.scenario)}: warning: {remark}", file=sys.stderr)
    duration_ms = _duration_ms(args.duration, actions)
    synthesis.check_arguments(args, duration_ms / 1000, chosen.settings["message"].get("generation", 1))

    with ExitStack() as stack:
        log = None if args.nmea is None else _log(args.nmea, chosen, stack)
        timeline = Timeline(args.json)
        simulation = Simulation(chosen, args.seed, log, timeline.show, keep_pins=bool(args.vcd))
        simulation.schedule(actions)
        vcd = stack.enter_context(replacing(args.vcd)) if args.vcd else None
        timeline.begin(chosen)
        with showing_progress("Simulating"):
            for step in range(1, _PROGRESS_STEPS + 1):
                simulation.run_until(duration_ms * step // _PROGRESS_STEPS)
                progress(step / _PROGRESS_STEPS)
        recording = simulation.finish()
        if vcd:
            write_vcd(vcd, recording, args.tone)
    bursts = [(burst.start_s, burst.frame, burst.length_ms / 1000) for burst in recording.bursts]
    with showing_progress("Writing"):
        synthesis.write_signals(args, bursts, recording.end_ms / 1000, chosen.settings["transmitter"]["channel_mhz"])
    timeline.end(duration_ms, [name for name in (args.vcd, args.wav, args.iq) if name])
    return 0


def _duration_ms(typed: str | None, actions: list[Action]) -> int:
    if typed is None:
        return max(_DEFAULT_MS, actions[-1].time_ms + _AFTERMATH_MS if actions else 0)
    try:
        duration_ms = parse_duration_ms(typed)
    except InputError as error:
        raise InputError(f"--duration: {error}") from None
    if not 0 < duration_ms <= MAX_DURATION_MS:
        raise InputError(f"--duration is {typed}, but must be above 0 and at most {format_duration(MAX_DURATION_MS)}")
    return duration_ms


def _log(name: str, chosen: config.Config, stack: ExitStack) -> Callable[[], Iterator[bytes]]:
    path = Path(name)
    if name == "-" or not path.is_file():  # a pipe cannot be played again, so keep a copy
        path = Path(stack.enter_context(TemporaryDirectory())) / "log"
        with open_bytes(name, MAX_LOG_BYTES) as source, path.open("wb") as copy:
            copyfileobj(source, copy)
    gnss = chosen.settings["gnss"]
    has_fix = False
    with suppress(NotNmea):  # noise is a fair test of the firmware
        has_fix = any(read_fixes(path, gnss))
    if not has_fix:
        print(f"{display_name(name)}: warning: it holds no fix; `beacon406 nmea` says why", file=sys.stderr)
    elif not (gnss["internal"] or gnss["external"]):
        print(f"{display_name(name)}: warning: {chosen.name} has no receiver to play it", file=sys.stderr)
    return lambda: read_epochs(path)
