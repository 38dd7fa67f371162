"""Second-generation frames and Hex IDs, read by the tables that the encoder uses.

250 bits do not fill their hex digits, and people pad them at either end. The code is cyclic, so a message read two
bits out of place often passes its check. What tells the two apart is bits 141-158, which few values can fill.
"""

from ...bits import get, put
from ...message.identity.values import hex_digits
from ...message.moffset import moffset
from .. import bch, layout
from .correction import CORRECTS, find_errors
from .main_field import read_identity, read_main_field
from .reading import Reading
from .rotating import READERS, read_rotating_field

HEX_LENGTHS = (23, 51, 63, 64)  # an ID; a message without BCH; with it; in whole bytes
BINARY_LENGTHS = (202, 204, 250, 252)
_SOUND = 2
_BCH = layout.field(203, 48)


def is_second_generation(digits: str) -> bool:
    """Whether upper-case digits are for `decode_hex` here. A 15 Hex ID says so in its bits 1 and 12-14."""
    if len(digits) == 15:
        return int(digits[:4], 16) & 0x801C == 0x8014
    return len(digits) in HEX_LENGTHS or (len(digits) in BINARY_LENGTHS and not digits.strip("01"))


def decode_hex(text: str) -> Reading:
    """An ID of 15 or 23 hex digits, or a message in any of the lengths above, padded at either end."""
    digits = hex_digits(text)
    if not is_second_generation(digits):
        raise ValueError("a second-generation frame is 63 hex digits, or 51 without BCH, and an ID is 23")
    if len(digits) in (15, 23):
        return decode_id(digits)
    if len(digits) in BINARY_LENGTHS:
        return _read_either_way(int(digits, 2), len(digits))
    return _read_either_way(int(digits, 16), 4 * len(digits))


def decode_id(hex_id: str) -> Reading:
    """A 23 Hex ID, or its first 15 digits."""
    whole = len(hex_id) != 15
    reading = Reading(layout.frame_of(hex_id if whole else hex_id + "0" * 8))
    read_identity(reading, whole)
    if not whole:
        reading.moffset = moffset(hex_id.upper())
        reading.notes.append("a second-generation 15 Hex ID, as return link uses: the first 15 digits of a 23 Hex ID")
    reading.rows.sort()
    return reading


def decode(frame: bytes | bytearray) -> Reading:
    """A frame of 32 bytes, as the encoder makes it."""
    if len(frame) != layout.FRAME_BYTES:
        raise ValueError("a second-generation frame is 32 bytes")
    return _read(bytearray(frame), bool(get(frame, layout.SELF_TEST)))


def _read_either_way(value: int, length: int) -> Reading:
    size = 250 if length >= 250 else 202
    padding = length - size
    leading = value >> size
    best = _read(_frame_of(value, size), bool(leading & 2) if padding else None)
    if leading & ~2:
        best.notes.append("the bits before bit 1 should be zeros, but for the self-test flag")
    # All of the padding may be on the right; or in whole bytes, one digit of it.
    for shift in {0: (), 2: (2,), 6: (6, 4)}[padding] if _fit(best) < _SOUND else ():
        other = _read(_frame_of(value >> shift, size), None if shift == padding else bool(leading >> shift & 2))
        # Without check bits, only the padding itself can confirm that it is padding.
        if _fit(other) > _fit(best) and (other.bch != "absent" or not value & (1 << shift) - 1):
            flag = ", so it has no self-test flag" if other.self_test is None else ""
            other.notes.insert(0, "it is padded on the right" + flag)
            best = other
    return best


def _frame_of(value: int, size: int) -> bytearray:
    return bytearray(((value & (1 << size) - 1) << 250 - size).to_bytes(layout.FRAME_BYTES, "big"))


def _fit(reading: Reading) -> int:
    """How well bits 141-158 suit a message: not at all, but for a spare rotating field, or wholly."""
    number = get(reading.bits, layout.ROTATING_ID)
    if not reading.passed or get(reading.bits, layout.SPARE) != (0 if number == layout.CANCELLATION else 0x3FFF):
        return 0
    return _SOUND if number in READERS else 1


def _read(received: bytearray, self_test: bool | None) -> Reading:
    put(received, (1, layout.LEADING_BITS), 0)
    put(received, layout.SELF_TEST, bool(self_test))
    errors = find_errors(received) if get(received, _BCH) else []
    reading = _read_corrected(received, errors)
    # One word in 900 lies within six bits of some message, so at that limit the message must also be possible.
    if len(reading.corrected) == CORRECTS and (reading.faults or _fit(reading) < _SOUND):
        reading = _read_corrected(received, None)
    reading.self_test = self_test
    reading.frame = "".join(["%02X" % byte for byte in reading.bits])[1:]
    reading.rows.sort()
    return reading


def _read_corrected(received: bytearray, errors: list[int] | None) -> Reading:
    frame = bytearray(received)
    reading = Reading(frame)
    if errors is None:
        reading.bch = "bad"
        reading.add(layout.field(1, 202), "message", "cannot be trusted")
        reading.add(_BCH, "BCH", "bad")
        reading.notes.append("BCH is bad: more than %d bits are wrong" % CORRECTS)
        return reading
    if get(frame, _BCH):
        for bit in errors:
            put(frame, layout.field(bit, 1), get(frame, layout.field(bit, 1)) ^ 1)
        reading.bch, reading.corrected = "corrected" if errors else "ok", errors
        numbers = ", ".join([str(bit) for bit in errors])
        reading.add(_BCH, "BCH", "corrected bit%s %s" % ("s" * (len(errors) > 1), numbers) if errors else "ok")
    else:
        bch.put_check_bits(frame)
        reading.notes.append("BCH is absent, so nothing protects the message")
    if len(errors) == CORRECTS:
        reading.notes.append("BCH is at its limit, where more errors can pass for these: check with another burst")
    read_main_field(reading)
    read_rotating_field(reading)
    return reading
