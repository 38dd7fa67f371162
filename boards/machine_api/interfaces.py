"""The two parts that a board may replace with better hardware. For type checkers and readers: no board imports this."""

from typing import Protocol


class Modulator(Protocol):
    def start(self, frame: bytearray) -> None:
        """Send 160 ms of carrier, then the frame in biphase-L, and go idle unaided. Returns with TX_ENABLE high."""
        ...

    def is_on(self) -> bool:
        """Whether TX_ENABLE is driven high or reads high."""
        ...

    def cut(self) -> None:
        """Stop, and drive every pin low."""
        ...


class Tone(Protocol):
    def start(self) -> None:
        """Sweep from the start of `beacon406.control.sweep`'s table, again and again."""
        ...

    def stop(self) -> None:
        """Stop, and drive the pin low."""
        ...
