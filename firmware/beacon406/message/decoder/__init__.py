"""Frames and 15 Hex IDs, read by the tables that the encoder uses.

Too many errors can look like a few in another message. So a correction that takes all of a code's power is
believed only if what it yields is something that a beacon may send.
"""

from ...bits import get, put
from .. import layouts
from ..bch import BCH_1, BCH_2, Code
from ..identity import protocols
from ..identity.values import hex_digits
from ..moffset import moffset
from .correction import find_errors
from .reading import Reading
from .supplementary import read_supplementary

_BIT_SYNC, _FRAME_SYNC = (1, 15), (16, 9)
_LABELS = {"mmsi": "MMSI, last 6 digits", "tac": "type approval certificate", "serial": "serial number"}


def decode_hex(text: str) -> Reading:
    """An ID (15 hex digits), or a frame with its sync (28, 36) or without (22, 30)."""
    digits = hex_digits(text)
    if len(digits) == 15:
        return decode_id(digits)
    if len(digits) not in (22, 28, 30, 36):
        raise ValueError("a frame is 22, 28, 30 or 36 hex digits, and an ID is 15")
    return decode(bytes(int(digits[index : index + 2], 16) for index in range(0, len(digits), 2)))


def decode_id(hex_id: str) -> Reading:
    reading = Reading(layouts.frame_of(layouts.hex_id_of(layouts.frame_of(hex_id))))
    _read_message(reading)
    if reading.hex_id != hex_id.upper():
        reading.notes.append("position bits were left in %s; it is read with the default ones" % hex_id.upper())
    return reading


def decode(frame: bytes | bytearray) -> Reading:
    """A frame with its sync (14 or 18 bytes) or without (11 or 15)."""
    if len(frame) not in (11, 14, 15, 18):
        raise ValueError("a frame is 14 or 18 bytes, or 11 or 15 without its sync")
    reading = _read_frame(frame, None)
    for code in (BCH_1, BCH_2):
        span = range(code.data[0], sum(code.check))
        at_limit = sum(bit in span for bit in reading.corrected) == code.corrects
        # A sound PDF-2 that does not suit its protocol tells against PDF-1.
        if at_limit and any(bit in span or reading.bch2 == "ok" for bit in reading.faults):
            return _read_frame(frame, code)
    return reading


def _read_frame(received: bytes | bytearray, distrusted: Code | None) -> Reading:
    has_sync = len(received) in (layouts.SHORT_BYTES, layouts.LONG_BYTES)
    frame = bytearray(received) if has_sync else bytearray(3) + bytearray(received)
    reading = Reading(frame)
    if has_sync:
        _read_sync(reading)
    else:
        put(frame, layouts.SYNC, layouts.NORMAL_SYNC)

    reading.bch1 = _correct(reading, BCH_1, "BCH-1", distrusted)
    length = len(frame)
    if reading.bch1 == "bad":
        reading.add(BCH_1.data, "PDF-1", "cannot be trusted")
        if _has_pdf_2(frame) and not _is_orbitography(frame):
            reading.bch2 = _correct(reading, BCH_2, "BCH-2", distrusted)
    else:
        long = get(frame, layouts.FORMAT_FLAG)
        reading.add(layouts.FORMAT_FLAG, "format flag", "long message" if long else "short message")
        reading.last_bit = 112
        if not long:
            length = layouts.SHORT_BYTES
            if len(frame) > length and not _is_padded(frame):
                reading.notes.append("the message is short, so bits 113-144 are left out")
        elif _is_orbitography(frame) and length == layouts.LONG_BYTES and find_errors(frame, BCH_2) != []:
            reading.last_bit = 106
            reading.add((107, 38), "system data", "defined by C/S T.006")
            reading.notes.append("bits 107-144 of an orbitography message are no BCH field, and are left as they are")
        elif _has_pdf_2(frame):
            reading.bch2 = _correct(reading, BCH_2, "BCH-2", distrusted)
            reading.last_bit = 106 if reading.bch2 == "bad" else 132
        else:
            padding = ": bits 113-144 are padding" if len(frame) == layouts.LONG_BYTES else ""
            reading.notes.append("PDF-2 is missing%s; nothing protects bits 107-112" % padding)
        _read_message(reading)
    if reading.bch2 == "bad":
        reading.add(BCH_2.data, "PDF-2", "cannot be trusted")
    reading.frame = "".join("%02X" % byte for byte in frame[:length])
    reading.rows.sort()
    return reading


def _read_sync(reading: Reading) -> None:
    pattern = get(reading.bits, _FRAME_SYNC)
    reading.self_test = {layouts.NORMAL_SYNC & 0x1FF: False, layouts.SELF_TEST_SYNC & 0x1FF: True}.get(pattern)
    reading.sync = "bad" if reading.self_test is None else "ok"
    all_ones = get(reading.bits, _BIT_SYNC) == 0x7FFF
    reading.add(_BIT_SYNC, "bit sync", "" if all_ones else "should be all ones")
    reading.add(_FRAME_SYNC, "frame sync", {None: "bad", False: "normal", True: "self-test"}[reading.self_test])
    if not all_ones:
        reading.notes.append("the bit sync is not all ones")
    if reading.sync == "bad":
        reading.notes.append("the frame sync is neither normal (000101111) nor self-test (011010000)")


def _is_orbitography(frame: bytearray) -> bool:
    return get(frame, layouts.PROTOCOL_FLAG) == 1 and get(frame, layouts.USER_CODE) == 0b000


def _is_padded(frame: bytearray) -> bool:
    return bytes(frame[layouts.SHORT_BYTES :]) in (b"\x00" * 4, b"\xff" * 4)


def _has_pdf_2(frame: bytearray) -> bool:
    """Ground stations fill a message that ends at bit 112 with zeros or ones, which BCH-2 might "correct"."""
    if len(frame) < layouts.LONG_BYTES:
        return False
    # Only a user protocol can have a real PDF-2 that looks like padding.
    return not _is_padded(frame) or (get(frame, layouts.PROTOCOL_FLAG) == 1 and find_errors(frame, BCH_2) == [])


def _correct(reading: Reading, code: Code, name: str, distrusted: Code | None) -> str:
    errors = None if code is distrusted else find_errors(reading.bits, code)
    if errors is None:
        reading.add(code.check, name, "bad")
        reading.notes.append("%s is bad: more than %d bits are wrong" % (name, code.corrects))
        return "bad"
    for bit in errors:
        put(reading.bits, (bit, 1), get(reading.bits, (bit, 1)) ^ 1)
    reading.corrected += errors
    numbers = ", ".join(str(bit) for bit in errors)
    reading.add(code.check, name, "corrected bit%s %s" % ("s" * (len(errors) > 1), numbers) if errors else "ok")
    if len(errors) == code.corrects:
        reading.notes.append(
            "%s is at its limit, where more errors can pass for these: check with another burst" % name
        )
    return "corrected" if errors else "ok"


def _read_message(reading: Reading) -> None:
    frame = reading.bits
    user = get(frame, layouts.PROTOCOL_FLAG)
    protocol = protocols.protocol_of(frame)
    reading.hex_id = layouts.hex_id_of(frame)
    reading.country = get(frame, layouts.COUNTRY)
    reading.add(layouts.PROTOCOL_FLAG, "protocol flag", "user or user-location" if user else "location")
    reading.add(layouts.COUNTRY, "country", "%03d" % reading.country)
    code = layouts.USER_CODE if user else layouts.LOCATION_CODE
    if not protocol:
        reading.protocol, reading.title = "spare", "spare or reserved"
        reading.add(code, "protocol code", reading.title)
        reading.add((sum(code), 86 - sum(code)), "not defined")
        reading.fault(code, "the protocol code or the identity type is spare or reserved, so the rest has no meaning")
    else:
        reading.family = layouts.family_of(frame)
        reading.is_test = layouts.is_test(frame)
        reading.protocol, reading.title = protocol.name, protocol.title
        if reading.family == "user_location":
            reading.title = "user-location, " + protocol.title
        if reading.family == "rls":
            reading.moffset = moffset(reading.hex_id)
        reading.add(code, "protocol code", protocol.title.split(",")[0])
        _read_identity(reading, protocol)
        read_supplementary(reading, protocol)
        _note_oddities(reading, user)
    reading.rows.sort()


def _read_identity(reading: Reading, protocol: protocols.Protocol) -> None:
    for field, value in protocol.marks[2:]:
        if field == protocols.TAC_FLAG:
            reading.add(field, "certificate flag", "bits 74-83 are the certificate" if value else "no certificate")
        elif field == protocols.RLS_MMSI_FLAG:
            reading.add(field, "MMSI flag", "bits 47-66 are an MMSI")
        else:
            reading.add(field, "type", protocol.title.split(", ")[1])
    for kind in protocol.fields[1:]:
        value = reading.fields[kind.name] = kind.unpack(get(reading.bits, kind.field))
        label = _LABELS.get(kind.name, kind.name.replace("_", " "))
        if protocol.name == "standard-test":  # A3.3.5 leaves these bits free, and makers keep their serial coding there
            tac, reading.serial = divmod(get(reading.bits, kind.field), 1 << 14)
            value = "%s, or TAC %d and serial number %d" % (value, tac, reading.serial)
        elif kind.name == "serial":
            reading.serial = get(reading.bits, kind.field)
        reading.add(kind.field, label, str(value))
        if "?" in str(value):
            reading.fault(kind.field, "the %s holds a code that is not a character" % label)
        elif kind.name == "mmsi" and len(str(value)) > 6:
            reading.fault(kind.field, "the MMSI has more than six digits")
    if protocol.zeros:
        reading.add(protocol.zeros, "spare", "should be zeros" if get(reading.bits, protocol.zeros) else "")


def _note_oddities(reading: Reading, user: int) -> None:
    if not user and reading.bch1 != "absent" and not get(reading.bits, layouts.FORMAT_FLAG):
        if reading.family in ("standard", "national"):
            reading.notes.append("short location formats are retired (T.001 Issue 3 Rev. 7 was the last with them)")
        else:
            reading.fault(layouts.FORMAT_FLAG, "the format flag says short, but this protocol has no short form")
    if reading.position and reading.value(BCH_2.data) == 0 and user:
        reading.notes.append("PDF-2 is all zeros, which may be padding rather than a position")
