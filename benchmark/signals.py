"""On this computer: `measure` on second-generation IQ, and what looking for it costs a first-generation capture."""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from beacon406_tools.captures.reader import open_capture
from beacon406_tools.captures.samples import Samples
from beacon406_tools.measure import iq
from beacon406_tools.sgb import iq as sgb_iq
from beacon406_tools.synthesis import write_iq

from .figure import Figure

_SPREAD = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49"  # T.018 Appendix B
_BIPHASE = "FFFE2F8C9DFE7018CCD0153323784FBEA8E5"
_STARTS_S, _SECONDS = (1, 5.9, 10.8, 15.7), 20  # the schedule at its busiest


def measure() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "capture.cu8")
        for rate_hz in (153_600, 2_400_000):
            bursts = [(start_s, bytes.fromhex("0" + _SPREAD)) for start_s in _STARTS_S]
            write_iq(path, bursts, _SECONDS, rate_hz=rate_hz, snr_db=0, offset_hz=1200)
            started = time.perf_counter()
            printed = subprocess.check_output([sys.executable, "-m", "beacon406_tools", "measure", path, "--json"])
            spent_s = time.perf_counter() - started
            assert [burst["frame"] for burst in json.loads(printed)["bursts"]] == [_SPREAD] * len(bursts)
            work = f"Second-generation IQ at {rate_hz / 1000:g} kHz over `measure`"
            yield Figure(work, _SECONDS / spent_s, "times", ">", 1, f"{_SECONDS} s at 0 dB in {spent_s:.1f} s")
        write_iq(path, [(start_s, bytes.fromhex(_BIPHASE)) for start_s in (5, 55)], 60, rate_hz=250_000, snr_db=10)
        with open_capture(path) as samples:
            assert isinstance(samples, Samples)
            search_s, own_s = (_cpu_s(find, samples) for find in (sgb_iq.find_bursts, iq.find_bursts))
    detail = f"{search_s * 1000:.0f} ms added to {own_s * 1000:.0f}"
    yield Figure("Looking for it in first-generation IQ", 100 * search_s / own_s, "%", "≤", 15, detail)


def _cpu_s(find: Callable[[Samples], object], samples: Samples) -> float:
    def once() -> float:
        started = time.process_time()
        find(samples)
        return time.process_time() - started

    return min(once() for _ in range(3))
