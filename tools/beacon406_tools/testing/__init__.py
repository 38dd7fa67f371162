"""Unit tests of a beacon: run its firmware through a scenario, and look at what it did.

```python
from beacon406_tools.testing import run

assert "passed" in run("beacon.toml", "1s test down\\n4s test up", "1m").signs
```

Under pytest the fixture `beacon406` is `run`, and a test that fails shows the timeline of its runs.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ..errors import InputError, excerpt, suggestion
from ..simulator import Event
from .arguments import Beacon, Duration, Scenario, configure
from .results import Burst, Run
from .running import Running

if TYPE_CHECKING:
    from ..measure.checks import Check

__all__ = ["Burst", "Event", "InputError", "Run", "Running", "bench", "configure", "press", "run", "start"]


def run(beacon: Beacon, scenario: Scenario = "", duration: Duration = "20m", *, seed: int = 0, **tables: Any) -> Run:
    """Power up a new beacon and play a scenario to it.

    `beacon` is a profile's name or a configuration's path, and `scenario` is text or a path. Further keywords override
    the configuration's tables, as in `self_test={"gnss_limit": 1}`. The same seed gives the same run.
    """
    __tracebackhide__ = True
    return start(beacon, scenario, seed=seed, **tables).until(duration)


def start(beacon: Beacon, scenario: Scenario = "", *, seed: int = 0, **tables: Any) -> Running:
    """A beacon at power-up, for a test that decides what to do next from what has happened."""
    __tracebackhide__ = True
    return Running(configure(beacon, **tables), seed).play(scenario)


def press(control: str, at_s: float, for_s: float) -> str:
    """The two lines of a scenario that close a contact and open it again."""
    return f"{at_s:.3f}s {control} down\n{at_s + for_s:.3f}s {control} up\n"


def bench(beacon: Beacon, only: str | Iterable[str] = (), *, seed: int = 0, **tables: Any) -> "list[Check]":
    """The checks of `beacon406 bench`, or of `only` some of its sections."""
    from ..bench import SECTIONS, Unit, run_section

    names = ([only] if isinstance(only, str) else list(only)) or list(SECTIONS)
    for name in names:
        if name not in SECTIONS:
            raise InputError(f"only: no section {excerpt(name)}; {suggestion(str(name)[:60], list(SECTIONS))}")
    unit = Unit(configure(beacon, **tables), seed)
    checks = [check for name in names for check in run_section(unit, name)]
    if not checks:  # or a test that nothing failed could never fail
        raise InputError(f"only: nothing in {', '.join(names)} applies to {unit.config.name}; choose another section")
    return checks
