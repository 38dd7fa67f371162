"""The receiver's log that the benchmark plays: gpsd's neo-m8n.log if it is at hand, or else our own short one."""

import os
from pathlib import Path

from beacon406_tools.inputs.receiver_log import read_epochs

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("BEACON406_DATA", ROOT.parent / "shared" / "data"))
_NEO_M8N = DATA / "nmea" / "neo-m8n.log"
LOG = Path(os.environ.get("NMEA") or (_NEO_M8N if _NEO_M8N.exists() else ROOT / "examples" / "track.nmea"))


def epochs() -> list[bytes]:
    """Whole epochs: a log may begin and end in the middle of one."""
    return list(read_epochs(LOG))[1:-1]
