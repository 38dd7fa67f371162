"""What the panel needs of a beacon."""

from typing import Any, Protocol

from ..config import Config
from .history import History


class Source(Protocol):
    config: Config
    history: History

    @property
    def now_ms(self) -> int: ...

    def advance(self, ms: int) -> None:
        """Let time pass, if it is ours to pass, and bring the history up to date."""

    def schedule(self, at_ms: int, name: str, value: str) -> None:
        """One line of a scenario, at a time to come."""

    def observe(self) -> dict[str, Any]:
        """`status` as the loop gives it; the `closed` contacts; the lights `lit` since the last call; the `sky` and
        its `position`; the `faults` injected; and `trouble`, a message, while the beacon cannot be reached."""
        ...

    def close(self) -> None: ...
