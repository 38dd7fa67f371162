"""What the beacon has last been told of its own hardware."""


class Readings:
    def __init__(self) -> None:
        self.inputs = 0  # bits of `pins`, not debounced
        self.battery_mv: int | None = None
        self.transmitter_stuck = False  # the guard has had to cut it since a self-test last looked
        self.frames_taken = 0  # by a loop that does not read TX_ENABLE back
