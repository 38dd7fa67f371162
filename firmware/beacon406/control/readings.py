"""What the beacon has last been told of its own hardware."""


class Readings:
    def __init__(self) -> None:
        self.inputs = 0  # bits of `pins`, not debounced
        self.battery_mv: int | None = None
        self.cuts = 0  # how often the guard has had to cut the transmitter
        self.frames_taken = 0  # by a loop that does not read TX_ENABLE back
