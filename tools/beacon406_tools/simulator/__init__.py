"""The firmware's own loop on a simulated board, in simulated time."""

from .recording import Event, Recording, SentBurst
from .scenario import Action, load_scenario, parse_scenario
from .simulation import Simulation, simulate, switching_on

__all__ = [
    "Action",
    "Event",
    "Recording",
    "SentBurst",
    "Simulation",
    "load_scenario",
    "parse_scenario",
    "simulate",
    "switching_on",
]
