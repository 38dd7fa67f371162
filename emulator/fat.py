"""CircuitPython's drive as a FAT12 image, since the emulator has no USB mass storage to copy files through."""

import struct
from collections.abc import Mapping

_SECTOR = 512
_CLUSTER = 4 * _SECTOR
_FAT_SECTORS = 2
_ROOT_ENTRIES = 128


def image(files: Mapping[str, bytes], size: int) -> bytes:
    tree: dict = {}
    for path, content in files.items():
        *folders, name = path.split("/")
        folder = tree
        for part in folders:
            folder = folder.setdefault(part, {})
        folder[name] = content
    chain, data = [0xFF8, 0xFFF], bytearray()

    def place(content: bytes) -> int:
        first, count = len(chain), -(-len(content) // _CLUSTER)
        if count:
            chain.extend([*range(first + 1, first + count), 0xFFF])
            data.extend(content.ljust(count * _CLUSTER, b"\0"))
        return first if count else 0

    def listing(folder: dict) -> bytes:
        entries = b""
        for number, (name, content) in enumerate(folder.items()):
            if isinstance(content, dict):
                entries += _entry(name, number, 0x10, place(listing(content) + bytes(32)), 0)
            else:
                entries += _entry(name, number, 0x20, place(content), len(content))
        return entries

    root = listing(tree).ljust(_ROOT_ENTRIES * 32, b"\0")
    table = sum(link << 12 * index for index, link in enumerate(chain)).to_bytes(_FAT_SECTORS * _SECTOR, "little")
    boot = b"\xeb\x3c\x90MSDOS5.0" + struct.pack(
        "<HBHBHHBH", _SECTOR, _CLUSTER // _SECTOR, 1, 1, _ROOT_ENTRIES, size // _SECTOR, 0xF8, _FAT_SECTORS
    )
    boot = (boot.ljust(38, b"\0") + b"\x29\0\0\0\0CIRCUITPY  FAT12   ").ljust(510, b"\0") + b"\x55\xaa"
    return (boot + table + root + data).ljust(size, b"\xff")


def _entry(name: str, number: int, attributes: int, cluster: int, size: int) -> bytes:
    """A long name's entries, last part first, and then the short entry that they belong to."""
    short = f"F{number:07}   ".encode()
    checksum = 0
    for byte in short:
        checksum = ((checksum >> 1 | checksum << 7) + byte) & 0xFF
    count = -(-len(name) // 13)
    text = (name + "\0").encode("utf-16-le").ljust(26 * count, b"\xff")
    entries = b""
    for index in reversed(range(count)):
        part, order = text[26 * index : 26 * index + 26], index + 1 | (0x40 if index == count - 1 else 0)
        entries += struct.pack("<B10sBBB12sH4s", order, part[:10], 0x0F, 0, checksum, part[10:22], 0, part[22:])
    return entries + struct.pack("<11sB14xHI", short, attributes, cluster, size)
