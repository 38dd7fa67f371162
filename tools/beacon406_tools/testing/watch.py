"""The beacons that the current test has started, so that the pytest plugin can show them if it fails."""

from collections import deque
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .running import Running

started: "deque[Running]" = deque(maxlen=3)


def note(beacon: "Running") -> None:
    started.append(beacon)
