"""From the facts to findings, each with what to do about it."""

from collections.abc import Iterator
from dataclasses import dataclass

from .. import flash_drive, flash_serial
from ..repl import Runtime
from .examination import Facts
from .hearing import Hearing

OK, NOTE, PROBLEM = "ok", "note", "problem"
_NO_BATTERY_MV = 300
_USB_MV = 4400
_WHEN_IDLE = "Run doctor again when the beacon is idle"


@dataclass(frozen=True)
class Finding:
    part: str
    verdict: str
    found: str
    advice: str | None = None


def diagnose(facts: Facts) -> Iterator[Finding]:
    if facts.runtime:
        yield from _platform(facts.runtime)
    yield from _beacon(facts)
    for part, judge in ("receiver", _receiver), ("battery", _battery):
        if part in facts.refused:
            yield Finding(part, PROBLEM, f"the board refuses its pins: {facts.refused[part]}", "Correct them in [pins]")
        elif facts.settings:
            yield judge(facts, facts.settings)
        elif facts.found != "mute":
            advice = "Give doctor this board's pin file with --config"
            yield Finding(part, NOTE, "not examined, as its pins are not known", advice)


def _platform(runtime: Runtime) -> Iterator[Finding]:
    circuitpython = runtime.name == "circuitpython"
    if circuitpython and not runtime.registers:
        advice = "On CircuitPython the beacon needs an RP2040 or an RP2350: install MicroPython, for --board generic"
        yield Finding("board", PROBLEM, runtime.machine, advice)
    else:
        yield Finding("board", OK, runtime.machine or "does not name itself")
    oldest = (flash_drive.OLDEST,) if circuitpython else flash_serial.OLDEST
    if runtime.version < oldest:
        advice = f"Install {'.'.join(map(str, oldest))} or later from {runtime.name}.org"
        yield Finding("runtime", PROBLEM, f"{runtime}, which is too old", advice)
    else:
        yield Finding("runtime", OK, str(runtime))


def _beacon(facts: Facts) -> Iterator[Finding]:
    status, runtime = facts.status, facts.runtime
    flash = "beacon406 flash"
    if runtime and runtime.name == "circuitpython":
        flash += " --board pico_circuitpython"
    elif runtime and not runtime.registers:
        flash += " --board generic --config PIN_FILE"
    if not facts.flashed:
        yield Finding("beacon", PROBLEM, "not flashed", f"Run {flash}")
    elif facts.found == "mute":
        advice = f"It has been restarted. If it still does not answer, run {flash}"
        yield Finding("beacon", PROBLEM, "flashed, but its console does not answer", advice)
    elif not status:
        advice = "Restart the board (mpremote reset); a beacon that was active then resumes"
        yield Finding("beacon", PROBLEM, "stopped at Python's prompt", advice)
    elif not status["hex_id"]:
        advice = f"Its settings are missing, damaged or name a pin that it lacks: run {flash}"
        yield Finding("beacon", PROBLEM, "not programmed, so it never transmits", advice)
    else:
        left = ", and left running" if facts.busy else ""
        yield Finding("beacon", OK, f"Hex ID {status['hex_id']}, firmware {status['version']}, {status['mode']}{left}")
    for problem in (status or {}).get("problems", ()):
        yield Finding("settings", PROBLEM, problem, f"Correct the configuration or the --board, and run {flash}")
    if status and status["store"] == "damaged":
        yield Finding("store", PROBLEM, "the counts are lost", "Fit a new battery, and run beacon406 reset-counters")
    elif status and status["store"] != "ok":
        yield Finding("store", PROBLEM, "the counts cannot be saved", "Delete other files from the board")
    if status and status["faults"]:
        advice = "Run beacon406 monitor, and restart the board: it names each as it happens"
        yield Finding("faults", PROBLEM, f"{status['faults']} since it started", advice)


def _receiver(facts: Facts, settings: dict) -> Finding:
    pins, hearing = settings["pins"], facts.receiver
    if pins["gnss_rx"] is None:
        return Finding("receiver", OK, "none in this configuration")
    if not hearing:
        rate = f"read at {facts.baud} baud, and " if facts.baud else ""
        position = "has a position" if (facts.status or {}).get("fix") else "tells of no position"
        found = f"{rate}not examined, as that would stop the beacon, which {position}"
        return Finding("receiver", NOTE, found, _WHEN_IDLE)
    verdict, found, advice = _heard(hearing, settings["gnss"]["baud"]) if hearing.heard else _unheard(hearing, pins)
    return Finding("receiver", verdict, found, advice)


def _unheard(hearing: Hearing, pins: dict) -> tuple[str, str, str]:
    rx, tx, power = pins["gnss_rx"], pins["gnss_tx"], pins["gnss_power"]
    wire = f"Wire the receiver's TX to pin {rx}, its RX to pin {tx}"
    match hearing.instead:
        case "swapped":
            return PROBLEM, f"something is sending on pin {tx}, which is the board's output", f"{wire}: swap the two"
        case "ubx":
            return PROBLEM, f"only UBX messages, at {hearing.baud} baud", "Switch its NMEA output on, with u-center"
        case "noise":
            advice = "Join the grounds, use logic levels and not RS-232, and set gnss.baud if its rate is a rare one"
            return PROBLEM, f"bytes arrive on pin {rx}, but no NMEA at any usual rate", advice
    enable = "" if power is None else f", its enable input to pin {power}"
    advice = f"{wire}{enable}, and its supply and ground. Or do without one: beacon406 position stands in"
    return PROBLEM, f"not heard on pin {rx}", advice


def _heard(hearing: Hearing, configured_baud: int) -> tuple[str, str, str | None]:
    counts = {"used": hearing.satellites, "with a signal": hearing.with_signal, "in view": hearing.in_view}
    satellites = ", ".join(f"{count} {what}" for what, count in counts.items() if count is not None) or "not counted"
    found = f"heard at {hearing.baud} baud; satellites: {satellites}; {'a fix' if hearing.fix else 'no fix yet'}"
    verdict, advice = OK, []
    wait = "A cold start takes half a minute or more: try --listen 2m"
    if not hearing.positions:
        verdict, advice = PROBLEM, ["Switch its GGA and RMC sentences on"]
    elif not (hearing.fix or hearing.satellites or hearing.with_signal):
        verdict, advice = PROBLEM, ["Check its antenna, and give it a view of the sky", wait]
    elif not hearing.fix:
        verdict, advice = NOTE, ["Give it a wider view of the sky", wait]
    if hearing.baud != configured_baud:
        verdict = PROBLEM
        advice.insert(0, f"Set gnss.baud = {hearing.baud}, not {configured_baud}, and flash")
    return verdict, found, ". ".join(advice) or None


def _battery(facts: Facts, settings: dict) -> Finding:
    pin, mv, low_mv = settings["pins"]["battery"], facts.battery_mv, settings["self_test"]["battery_low_mv"]
    if pin is None:
        return Finding("battery", OK, "not measured in this configuration")
    if mv is None:
        return Finding("battery", NOTE, "the running beacon gives no reading", _WHEN_IDLE)
    found = f"{mv / 1000:.2f} V, through the divider on pin {pin}"
    if mv <= _NO_BATTERY_MV:
        advice = 'Wire a third of its voltage there, or set pins.battery = "none": a flat one would pass the self-test'
        return Finding("battery", PROBLEM, f"{found}: nothing is connected", advice)
    if mv < low_mv:
        advice = "Change the battery, or check that the divider gives a third"
        return Finding("battery", PROBLEM, f"{found}, under the limit of {low_mv / 1000:.2f} V", advice)
    return Finding("battery", OK, found + (", which may be USB's supply" if mv > _USB_MV and pin == 29 else ""))
