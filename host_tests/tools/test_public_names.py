"""Names that programs may import from more than one place."""

import numpy as np
import soundfile

from beacon406_tools import config
from beacon406_tools.bench import Unit
from beacon406_tools.bench.return_link import return_link
from beacon406_tools.bench.triggers import triggers
from beacon406_tools.captures.cells import timestamp
from beacon406_tools.captures.formats import RAW_FORMATS
from beacon406_tools.captures.samples import open_raw, open_sigmf, open_sound


def test_readers_of_samples(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.zeros(80), 8000)
    (tmp_path / "a.sigmf-data").write_bytes(bytes(160))
    (tmp_path / "a.sigmf-meta").write_text('{"global": {"core:datatype": "ci8", "core:sample_rate": 8000}}')
    for opened in (
        open_sound(tmp_path / "a.wav", None),
        open_sigmf(tmp_path / "a.sigmf-meta", None),
        open_raw(tmp_path / "a.sigmf-data", RAW_FORMATS[".cs8"], 8000),
    ):
        with opened as samples:
            assert (samples.count, samples.rate_hz) == (80, 8000)


def test_timestamp():
    cells = ("1970-01-02 00:00:01", "1970-01-01T02:00:00+01:00", "19700102", "soon:")
    assert list(map(timestamp, cells)) == [86_401, 3600, None, None]


def test_parts_of_the_bench():
    assert next(triggers(Unit(config.load_profile("elt-dt"), 0))).verdict == "pass"
    assert next(return_link(Unit(config.load_profile("plb"), 0))).verdict == "pass"
