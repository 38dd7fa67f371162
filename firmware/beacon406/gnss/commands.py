"""What the beacon tells its receiver, for each command set."""


def ubx_checksum(body: bytes) -> bytes:
    a = b = 0
    for byte in body:
        a += byte
        b += a
    return bytes((a & 0xFF, b & 0xFF))


def _ubx_cfg(message_id: int, payload: bytes) -> bytes:
    body = bytes((0x06, message_id, len(payload), 0)) + payload
    return b"\xb5\x62" + body + ubx_checksum(body)


def cold_start(command_set: str) -> list[bytes]:
    """Forget time, position, almanac and ephemeris (T.001 4.5.5.3)."""
    if command_set == "ublox":  # UBX-CFG-RST: clear all backup data, restart only the GNSS tasks
        return [_ubx_cfg(0x04, b"\xff\xff\x02\x00")]
    return [b"$PMTK103*30\r\n"] if command_set == "mtk" else []


def enable_rlm(command_set: str) -> list[bytes]:
    """Have return-link messages passed on. MTK receivers have none."""
    if command_set != "ublox":
        return []
    return [
        _ubx_cfg(0x8A, b"\x00\x01\x00\x00\x5f\x02\x91\x20\x01"),  # UBX-CFG-VALSET, M9 and later: RXM-RLM on UART1
        _ubx_cfg(0x01, b"\x02\x59\x01"),  # UBX-CFG-MSG, M8: the same
    ]
