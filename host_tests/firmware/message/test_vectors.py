import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from host_tests.reference_data import ROOT


@pytest.mark.parametrize("runtime", ["python", "micropython"])
def test_every_vector_is_rebuilt_from_its_fields(runtime):
    program = sys.executable if runtime == "python" else shutil.which(runtime, path=Path(sys.executable).parent)
    if not program:
        pytest.skip("MicroPython is not installed beside this Python")
    run = subprocess.run(
        [program, Path(__file__).with_name("vector_checks.py"), ROOT / "host_tests" / "vectors.json"],
        env=os.environ | {"MICROPYPATH": str(ROOT / "firmware")},
        capture_output=True,
        text=True,
    )
    assert (run.stderr, run.stdout) == ("", "198 agree\n")
