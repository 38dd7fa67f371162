"""The cold start of each command set. What the return link needs is in rlm.py."""

_UBX_CFG_RST = b"\xb5\x62\x06\x04\x04\x00\xff\xff\x02\x00\x0e\x61"  # clear all backup data, restart the GNSS tasks


def cold_start(command_set: str) -> list[bytes]:
    """Forget time, position, almanac and ephemeris (T.001 4.5.5.3)."""
    if command_set == "ublox":
        return [_UBX_CFG_RST]
    return [b"$PMTK103*30\r\n"] if command_set == "mtk" else []
