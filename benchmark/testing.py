"""What a test pays for a run, and what an unrelated pytest run pays for the plugin."""

import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from beacon406_tools.testing import run

from .figure import Figure
from .host import cpu_s

_SCENARIO = "0s gnss 50.869,-1.2447\n0s on down\n3s on up\n"


def _run_s() -> float:
    before_s = time.process_time()
    assert run("plb", _SCENARIO, "20m").bursts
    return time.process_time() - before_s


def cost() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        scenario = Path(folder, "scenario.txt")
        scenario.write_text(_SCENARIO)
        command_s = cpu_s("-m", "beacon406_tools", "simulate", f"--scenario={scenario}", "--duration=20m", runs=5)
        run_s = min(_run_s() for _ in range(5))
        detail = f"20 minutes active: {run_s * 1000:.0f} ms against {command_s * 1000:.0f}"
        yield Figure("`testing.run` over the command", run_s / command_s, "times", "<", 0.2, detail)

        Path(folder, "test_other.py").write_text("def test_nothing(): pass")
        pytest = ("-m", "pytest", folder, "-p", "no:cacheprovider")
        bare_s, ours_s = (
            cpu_s(*pytest, runs=5, PYTEST_DISABLE_PLUGIN_AUTOLOAD="1", PYTEST_PLUGINS=plugin)
            for plugin in ("", "beacon406_tools.pytest_plugin")
        )
        detail = f"{ours_s * 1000:.0f} ms against {bare_s * 1000:.0f}"
        yield Figure("An unrelated pytest run, with the plugin", ours_s / bare_s, "times", "<", 1.1, detail)
