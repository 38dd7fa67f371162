"""Other people's logs, messages and recordings, read in place from a folder beside the checkout."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("BEACON406_DATA", ROOT.parent / "shared" / "data"))


def data_file(name):
    """The path of one file or folder; the test is skipped without it."""
    if not (DATA / name).exists():
        pytest.skip(f"third-party data is not part of the project: {name} is not in BEACON406_DATA")
    return DATA / name


def data_files(folder, pattern):
    """Parameters for a test, or one that skips it and says why."""
    found = [pytest.param(path, id=path.name) for path in sorted((DATA / folder).glob(pattern))]
    reason = f"third-party data is not part of the project: no {folder}/{pattern} in BEACON406_DATA"
    return found or [pytest.param(None, marks=pytest.mark.skip(reason=reason))]
