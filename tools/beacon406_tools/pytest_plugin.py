"""The pytest plugin. Every pytest run on the computer loads it, so it imports nothing until a test asks."""

import sys
from collections.abc import Callable, Generator
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from .testing import Run

_TESTING = f"{__package__}.testing"
_FIRST_LINES, _LAST_LINES = 50, 30


@pytest.fixture(scope="session")
def beacon406() -> "Callable[..., Run]":
    """`beacon406(beacon, scenario="", duration="20m")` runs a profile or a configuration through a scenario."""
    from .testing import run

    return run


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup() -> None:
    if testing := sys.modules.get(_TESTING):
        testing.watch.started.clear()


@pytest.hookimpl(hookwrapper=True)  # the form that every pytest takes
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    """Show a failed test's runs: those that it made, and those that its fixtures gave it."""
    report = (yield).get_result()
    if not report.failed or report.when == "teardown" or not (testing := sys.modules.get(_TESTING)):
        return
    given = list((getattr(item, "funcargs", None) or {}).values())
    runs = [each for each in given if isinstance(each, testing.Run)]
    runs += [each.so_far() for each in (*given, *testing.watch.started) if isinstance(each, testing.Running)]
    for timeline in dict.fromkeys(run.timeline for run in runs if run.events or run.end_s):
        lines = timeline.splitlines()
        if (hidden := len(lines) - _FIRST_LINES - _LAST_LINES) > 1 and item.config.option.verbose < 2:
            lines[_FIRST_LINES:-_LAST_LINES] = [f"{'...':>12}  {hidden:,} more; -vv shows them"]
        report.sections.append(("beacon406 timeline", "\n".join(lines)))
