"""python -m host_tests.fuzz SECONDS [TARGET]: atheris on each parser. An input that fails is left in out/fuzz."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import atheris

with atheris.instrument_imports(include=["beacon406", "beacon406_tools"], enable_loader_override=False):
    import beacon406_tools.commands.measure
    import beacon406_tools.measure.capture  # noqa: F401

    from .targets import TARGETS, seeds


def fuzz(name, seconds):
    corpus = Path("out", "fuzz", name)
    corpus.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as scratch:
        for index, seed in enumerate(seeds(name, Path(scratch))):
            (corpus / f"seed-{index}").write_bytes(seed)
        options = [f"-max_total_time={seconds}", "-timeout=30", f"-artifact_prefix={corpus}-", "-verbosity=0"]
        atheris.Setup([name, str(corpus), *options, "-print_final_stats=1"], lambda d: TARGETS[name](d, Path(scratch)))
        atheris.Fuzz()


if sys.argv[2:]:
    fuzz(sys.argv[2], sys.argv[1])
else:  # libFuzzer ends its process, so each target has its own
    failed = [name for name in TARGETS if subprocess.call([sys.executable, "-m", __package__, sys.argv[1], name])]
    sys.exit(f"failed: {', '.join(failed)}" if failed else 0)
