"""Each parser as a function of bytes that raises only on a fault, with good inputs to start from."""

import contextlib
import io
import warnings

from beacon406.gnss.nmea import MAX_SENTENCE, NmeaParser
from beacon406.gnss.rlm import RlmReader
from beacon406_tools import config
from beacon406_tools.captures.counter_log import read_counter_log
from beacon406_tools.captures.levels import LogicCapture
from beacon406_tools.captures.reader import open_capture
from beacon406_tools.cli import main
from beacon406_tools.errors import InputError
from beacon406_tools.inputs.hex import LENGTHS, read_messages
from beacon406_tools.simulator import load_scenario
from host_tests.beacons import sentence
from host_tests.firmware.control.test_return_link import ANNEX_B3_ID, UBX_RLM
from host_tests.reference_data import ROOT
from host_tests.tools.captures.test_csv_exports import EXPORTS
from host_tests.tools.captures.test_damaged_files import SOUND_FILES
from host_tests.tools.inputs.test_hex import ALERT, BITS, FRAME

CAPTURES = list(SOUND_FILES)
TABLES = ("Hantek, one under another", "Saleae 1, each with its times", "Yokogawa")


def _pieces(data):
    """The first byte chooses the size of the reads."""
    size = data[0] + 1 if data else 1
    return [data[start : start + size] for start in range(1, len(data), size)]


def _fixes(reads):
    fixes = []
    parser = NmeaParser({"accept_simulated": False, "max_hdop": 20, "min_satellites": 3}, fixes.append)
    parser.on_rlm = RlmReader(ANNEX_B3_ID, lambda: None).sentence
    for read in reads:
        parser.feed(read)
        assert len(parser._tail) <= MAX_SENTENCE + 3
    parser.flush()
    assert all(abs(fix.latitude_mas) <= 324_000_000 and abs(fix.longitude_mas) <= 648_000_000 for fix in fixes)
    return [vars(fix) for fix in fixes]


def nmea(data, _):
    assert _fixes(_pieces(data)) == _fixes([data[1:]])
    bodies = [line.lstrip(b"$").partition(b"*")[0] for line in data.splitlines()]  # again, past the checksum
    _fixes([sentence(body.decode("latin-1")) for body in bodies])


def _is_acknowledged(reads):
    heard = []
    reader = RlmReader(ANNEX_B3_ID, lambda: heard.append(True))
    for read in reads:
        reader.feed(read)
        assert len(reader._tail) < 36
    return bool(heard)


def ubx(data, _):
    acknowledged = _is_acknowledged(_pieces(data))
    assert acknowledged == _is_acknowledged([data[1:]])
    assert not acknowledged or bytes.fromhex(ANNEX_B3_ID[1:]) in data


def scenario(data, folder):
    (folder / "scenario.txt").write_bytes(data)
    with contextlib.suppress(InputError):
        times = [action.time_ms for action in load_scenario(folder / "scenario.txt")]
        assert times == sorted(times) and min(times, default=0) >= 0


def configuration(data, folder):
    (folder / "beacon.toml").write_bytes(data)
    with contextlib.suppress(InputError):
        assert len(config.load(folder / "beacon.toml").hex_id) in (15, 23)


def pasted(data, folder):
    (folder / "alert.txt").write_bytes(data)
    with contextlib.suppress(InputError):
        for digits in read_messages(str(folder / "alert.txt")):
            assert len(digits) in (*LENGTHS, 64) and not digits.strip("0123456789ABCDEF")


def counter_log(data, folder):
    (folder / "log.csv").write_bytes(data)
    with contextlib.suppress(InputError):
        log = read_counter_log(folder / "log.csv")
        assert (log.times_s[1:] > log.times_s[:-1]).all() and (abs(log.f2_hz - 406e6) < 6e6).all()


def _saved(data, folder):
    """The first byte chooses the file's name."""
    path = folder / CAPTURES[sum(data[:1]) % len(CAPTURES)]
    path.write_bytes(data[1:])
    return path


def capture_reader(data, folder):
    """The parsers alone, which are far quicker than a whole measurement."""
    with contextlib.suppress(InputError), open_capture(_saved(data, folder)) as opened:
        if isinstance(opened, LogicCapture):
            assert all((line.flips[1:] >= line.flips[:-1]).all() for line in opened.lines.values())
        else:
            assert opened.rate_hz > 0


def capture(data, folder):
    path = _saved(data, folder)
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err), warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        status = main(["measure", str(path), "--json"])
    assert len((err if status == 2 else out).getvalue().splitlines()) == 1


def seeds(name, folder):
    if name.startswith("capture"):
        size = None if name == "capture" else 1200
        tables = [bytes([CAPTURES.index("a.csv")]) + EXPORTS[maker].encode()[:600] for maker in TABLES]
        tables[0] += b"\n" + tables[0][1:]
        return tables + [bytes([n]) + SOUND_FILES[file](folder)[:size] for n, file in enumerate(CAPTURES)]
    return {
        "nmea": [
            b"\x20" + (ROOT / "examples" / "track.nmea").read_bytes()[:500],
            b"\x05" + sentence("GNGNS,120000.00,4807.038,N,01131.000,E,AN,08,1.0,10.0,,,"),
            b"\x05" + sentence("GNGLL,4807.038,N,01131.000,E,120001,A,A") + sentence(f"GARLM,{ANNEX_B3_ID},,1,8000"),
        ],
        "pasted": [ALERT.encode(), f"Unit 1;{FRAME}\n{BITS[:72]}\n{BITS[72:]}".encode()],
        "counter_log": [
            (ROOT / "examples" / "counter.csv").read_bytes(),
            "".join(f"1/2/2024 11:{n + 40}:00 PM;406,0372001 MHz\n" for n in range(18)).encode(),
        ],
        "ubx": [b"\x03" + bytes.fromhex(UBX_RLM)],
        "scenario": [path.read_bytes() for path in (ROOT / "examples" / "scenarios").iterdir()],
        "configuration": [path.read_bytes() for path in (ROOT / "tools" / "beacon406_tools" / "profiles").iterdir()],
    }[name]


TARGETS = {
    target.__name__: target
    for target in (nmea, ubx, scenario, configuration, pasted, counter_log, capture_reader, capture)
}
