"""One frame, on a flashed board (`mpremote run examples/encode_frame.py`) or on the host."""

from beacon406.message import Encoder
from beacon406.position import Position

encoder = Encoder("193BFCE031BFDFF")
frame = encoder.encode(Position(183_128_538, -4_480_794))  # milliarcseconds, north and east
print(frame.hex().upper())
