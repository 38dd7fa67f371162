"""Fields of a frame. A field is (first bit, width), with bits counted from 1 as the standards count them."""


def get(frame: bytes | bytearray, field: tuple[int, int]) -> int:
    first, width = field
    last = first + width - 1
    value = 0
    for index in range((first - 1) >> 3, (last + 7) >> 3):
        value = value << 8 | frame[index]
    return value >> (-last & 7) & (1 << width) - 1


def put(frame: bytearray, field: tuple[int, int], value: int) -> None:
    first, width = field
    if value >> width:
        raise ValueError("a value does not fit its field")
    index = first + width - 2  # the last bit, counted from 0
    mask = (1 << width) - 1 << (~index & 7)
    value <<= ~index & 7
    index >>= 3
    while mask:
        frame[index] = frame[index] & ~mask | value & 255
        mask >>= 8
        value >>= 8
        index -= 1
