"""What the loop needs from a board. For type checkers and readers: boards match it without importing it."""

from typing import Protocol


class Store(Protocol):
    """Where the counters outlive a loss of power."""

    def read_store(self, copy: int) -> bytes | None:
        """Copy 0 or 1 of the counters' record, or None if it has never been written."""
        ...

    def write_store(self, copy: int, record: bytes) -> None:
        """Replace one copy. A power cut meanwhile may damage that copy, but not the other."""
        ...


class Served(Protocol):
    """What a board's console may ask of the loop."""

    def status(self) -> dict: ...

    def reset_counters(self) -> bool: ...


class Board(Store, Protocol):
    """Any call but the first six may raise: the loop counts the fault and distress goes on."""

    def ticks_ms(self) -> int:
        """Milliseconds from any origin, wrapping at 2^29 or a higher power of two."""
        ...

    def transmit(self, frame: bytearray) -> None:
        """Start one burst and return. It must end unaided. `frame` is reused, so copy it.

        It has 14 or 18 bytes, or 32 for the second generation, which the board spreads.
        """
        ...

    def tx_enable(self) -> bool:
        """TX_ENABLE as read back from the pad. True as soon as `transmit` has returned."""
        ...

    def cut(self) -> None:
        """Force the modulator's pins to idle, whatever its state. The next `transmit` must work."""
        ...

    def feed_watchdog(self, timeout_ms: int) -> None:
        """Reset the board, to pins that are off, unless called again within `timeout_ms`."""
        ...

    def sleep(self, ms: int, listen: bool) -> None:
        """Sleep for at most `ms`, and wake early when an input changes or TX_ENABLE rises.

        With `listen`, wake also when `read` or `service` has work; best once a batch of sentences has ended.
        """
        ...

    def inputs(self) -> int:
        """The asserted inputs, as bits of `pins`, not debounced."""
        ...

    def set_outputs(self, outputs: int) -> None:
        """Drive the outputs, as bits of `pins`. The homer's tone sweeps while HOMER_ENABLE is set."""
        ...

    def read(self, port: int) -> bytes | None:
        """Up to 1024 bytes that have arrived, without waiting.

        Port 0 is the internal receiver, or the external input if there is none. Port 1 is the external input of a
        beacon that has both.
        """
        ...

    def write(self, command: bytes) -> None:
        """Queue one whole NMEA sentence or UBX frame for the internal receiver."""
        ...

    def battery_mv(self) -> int | None:
        """The battery's voltage, or None if the board cannot measure it."""
        ...

    def entropy(self) -> bytes:
        """Whatever differs between boards and between boots. It may be poor."""
        ...

    def report(self, event: str, detail: "str | bytearray | None") -> None:
        """Tell whoever is watching, without waiting for them. The detail of `burst` is its frame."""
        ...

    def service(self, loop: Served) -> None:
        """Do the board's own chores, such as a console. Called only when no burst is near."""
        ...


class RetainingBoard(Board, Protocol):
    """Optional. Without it a watchdog reset loses the position, and counts as a loss of power that resumes."""

    def retain(self, index: int, word: int) -> None:
        """Keep word 0 to 5, which is under 2^30, where it outlives a reset but not a loss of power."""
        ...

    def retained(self, index: int) -> int:
        """That word, or 0 after a loss of power."""
        ...


class TuningBoard(Board, Protocol):
    """Optional. Without it a receiver is heard only at the configured rate."""

    def set_baud(self, baud: int) -> None:
        """Change the rate of the internal receiver's UART."""
        ...
