"""SDRangel's recordings: a header of 32 bytes, then I and Q in 16 bits each, or in 24 bits of 32."""

import struct
import zlib
from contextlib import AbstractContextManager
from pathlib import Path

from ..errors import InputError
from .formats import SampleFormat
from .samples import Samples, open_span

_HEADER = struct.Struct("<IQQIII")  # sample rate, centre, start time, bits, nothing, and the CRC-32 of all those
_FORMS = {16: SampleFormat("ci16_le", "<i2", 2**15), 24: SampleFormat("ci32_le", "<i4", 2**23)}


def is_sdriq(head: bytes) -> bool:
    return len(head) >= _HEADER.size and _HEADER.unpack_from(head)[-1] == zlib.crc32(head[: _HEADER.size - 4])


def open_sdriq(path: Path, rate_hz: float | None) -> AbstractContextManager[Samples]:
    """With `rate_hz`, a damaged header will do, but its centre is not believed."""
    with open(path, "rb") as stream:
        head = stream.read(_HEADER.size).ljust(_HEADER.size, b"\0")
    stated_hz, centre_hz, _, bits, _, _ = _HEADER.unpack(head)
    if bits not in _FORMS:
        raise InputError(f"{path}: is not SDRangel's sdriq: its header says {bits} bits a sample, not 16 or 24")
    if not (is_sdriq(head) or rate_hz):
        raise InputError(f"{path}: its header fails its checksum; give the sample rate with --rate")
    centre_hz = centre_hz if is_sdriq(head) and centre_hz else None
    kind = f"sdriq {bits}-bit"
    return open_span(path, kind, _FORMS[bits], rate_hz or stated_hz, centre_hz, _HEADER.size, path.stat().st_size)
