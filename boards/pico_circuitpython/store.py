"""The counters in `microcontroller.nvm`, which on a Pico is one flash sector.

Writing to erased bytes disturbs no others, but writing over old ones erases the whole sector first. So each copy has
half of it as a list of slots, the last used one being current, and the sector is rewritten only when a list is full.

A power cut during that rewrite can blank both copies. The seal, which is written last, shows that it ended. Without
the seal a store is damaged, unless the board is new: a file on the drive, out of the erase's reach, tells which.
"""

import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

IN_USE = "/nvm_in_use.txt"
_STAMP = "/flashed.txt"
_SLOT = 128
_SEAL = b"beacon406 nvm 1"
_BLANK = b"\xff" * _SLOT
_DAMAGED = b"?"


def in_use() -> bool:
    try:
        os.stat(IN_USE)
    except OSError:
        return False
    return True


def flash_stamp() -> bytes:
    """What `beacon406 flash` left on the drive, different each time."""
    try:
        with open(_STAMP, "rb") as file:
            return file.read(_SLOT - 1)
    except OSError:
        return b""


def _slot(content: bytes) -> bytes:
    if len(content) >= _SLOT:
        raise ValueError("record too long")
    return (bytes((len(content),)) + content + _BLANK)[:_SLOT]


class Store:
    """Each half ends with a slot of its own: the flash stamp in the first, the seal in the second."""

    def __init__(self, nvm: "Any", stamp: bytes, used_before: bool) -> None:
        self._nvm = nvm
        self._half = len(nvm) // 2
        self._stamp = _slot(stamp)
        if not used_before and not self._sealed():
            self._rewrite([None, None])

    def newly_flashed(self) -> bool:
        return self._sealed() and self._nvm[self._half - _SLOT : self._half] != self._stamp

    def note_flash(self) -> None:
        if self.newly_flashed():
            self._rewrite([self.read_store(0), self.read_store(1)])

    def read_store(self, copy: int) -> bytes | None:
        if not self._sealed():
            return _DAMAGED
        end = self._end(copy)
        if end == copy * self._half:
            return None
        slot = bytes(self._nvm[end - _SLOT : end])
        return slot[1 : 1 + slot[0]] if slot[0] < _SLOT else _DAMAGED

    def write_store(self, copy: int, record: bytes) -> None:
        end = self._end(copy)
        if self._sealed() and end < (copy + 1) * self._half - _SLOT:
            self._nvm[end : end + _SLOT] = _slot(record)
        else:
            records = [self.read_store(0), self.read_store(1)]
            records[copy] = record
            self._rewrite(records)

    def _sealed(self) -> bool:
        return self._nvm[2 * self._half - _SLOT : 2 * self._half] == _slot(_SEAL)

    def _end(self, copy: int) -> int:
        """Where the copy's first free slot starts."""
        start = copy * self._half
        end = start + self._half - _SLOT
        while end > start and self._nvm[end - _SLOT : end] == _BLANK:
            end -= _SLOT
        return end

    def _rewrite(self, records: "list[bytes | None]") -> None:
        free = _BLANK * (self._half // _SLOT - 2)
        first, second = (_BLANK if record is None else _slot(record) for record in records)
        self._nvm[0 : 2 * self._half] = b"".join((first, free, self._stamp, second, free, _slot(_SEAL)))
