"""The minute of each hour at which an RLS beacon listens (T.001 4.5.7.2.2, Annex B3)."""


def crc16(hex_id: str) -> int:
    crc = 0
    for digit in hex_id:
        crc ^= int(digit, 16) << 12
        for _ in range(4):
            crc <<= 1
            if crc >> 16:
                crc ^= 0x18005  # x^16 + x^15 + x^2 + 1
    return crc


def moffset(hex_id: str) -> int:
    return crc16(hex_id) % 60
