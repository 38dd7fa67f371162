"""A board's status and events, for people."""

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from ..inputs.duration import format_duration
from ..output import print_json


def progress_bar() -> Progress:
    """On standard error, and only on a terminal."""
    console = Console(stderr=True)
    columns = (BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    return Progress(*columns, console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal)


def print_status(status: dict, as_json: bool) -> None:
    if as_json:
        print_json(status)
        return
    coding = status["hex_id"] and f"{status['protocol'] or 'second generation'}, country {status['country']}"
    rows = {
        "Hex ID": status["hex_id"] or "none: not programmed, so it never transmits; run beacon406 flash",
        "Coding": coding,
        "Mode": status["mode"],
        "Self-tests": status["self_tests"],
        "GNSS self-tests": status["gnss_self_tests"],
        "Time active": format_duration(status["active_s"] * 1000),
        "Store": status["store"],
        "Faults": status["faults"],
        "Problems": "; ".join(status.get("problems", ())) or None,
        "Held by the host": ", ".join(status["held"]) or None,
        "Firmware": status["version"],
    }
    for name, value in rows.items():
        if value is not None:
            print(f"{name:<17}{value}")


def print_event(event: dict, as_json: bool) -> None:
    if as_json:
        print_json(event)
    else:
        print(f"{event['t']:10.3f} s  {event['event']:<9} {event.get('frame') or event.get('detail', '')}".rstrip())
    print(end="", flush=True)
