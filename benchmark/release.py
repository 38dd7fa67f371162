"""The last release's sources, from this checkout's history, for figures that are a ratio to it."""

import subprocess
import tarfile
from io import BytesIO
from pathlib import Path

from .log import ROOT

RELEASE = "dc632b8"
_FOLDERS = {"beacon406": "firmware/beacon406", "beacon406_tools": "tools/beacon406_tools"}


def unpack(folder: Path) -> bool:
    """Make `folder` a PYTHONPATH for the release. False without git, or in a shallow clone."""
    for package, path in _FOLDERS.items():
        try:
            archive = subprocess.run(
                ["git", "-C", ROOT, "archive", f"{RELEASE}:{path}"], capture_output=True, check=True
            )
        except (OSError, subprocess.CalledProcessError):
            return False
        with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
            files.extractall(folder / package)
    return True
