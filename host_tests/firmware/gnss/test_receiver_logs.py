"""Real receivers' logs, against gpsd's reading and Adafruit's."""

import json
import re

import adafruit_gps
import pytest

from beacon406_tools.inputs.receiver_log import read_fixes
from host_tests.reference_data import data_files

LOGS = data_files("nmea", "*.log")
METRE = 1e-5  # degrees


def ours(path):
    return {fix.utc_ms // 1000: (fix.latitude_mas / 3.6e6, fix.longitude_mas / 3.6e6) for fix in read_fixes(path)}


def second_of_day(text):
    return int(text[:2]) * 3600 + int(text[3:5]) * 60 + int(text[6:8])


@pytest.mark.parametrize("path", LOGS)
def test_fixes_agree_with_gpsd(path):
    lines = path.with_suffix(".log.chk").read_text("latin-1").splitlines()
    reports = [json.loads(line) for line in lines if line.startswith('{"class":"TPV"')]
    simulated = 8
    reports = [each for each in reports if "lat" in each and each["mode"] >= 2 and each.get("status") != simulated]
    timed = {second_of_day(each["time"][11:]): (each["lat"], each["lon"]) for each in reports if "time" in each}
    fixes = ours(path)
    assert len(timed.keys() - fixes.keys()) <= 1  # one log has a fix from too few satellites
    assert set(list(fixes)[1:-1]) <= timed.keys()  # gpsd may pass over the part of an epoch at either end
    for second in fixes.keys() & timed.keys():
        assert fixes[second] == pytest.approx(timed[second], abs=METRE / 20)


class OneLine:
    def __init__(self, line):
        self.in_waiting, self.readline = len(line), lambda: line


@pytest.mark.parametrize("path", LOGS)
def test_fixes_agree_with_adafruit_gps(path):
    theirs = {}
    for line in re.findall(rb"\$G[NP]RMC,[ -#%-~]*\*[0-9A-F]{2}", path.read_bytes()):
        gps = adafruit_gps.GPS(OneLine(line + b"\r\n"))
        if gps.update() and gps.has_fix:
            time = gps.timestamp_utc
            theirs[time.tm_hour * 3600 + time.tm_min * 60 + time.tm_sec] = (gps.latitude, gps.longitude)
    fixes = ours(path)
    assert len(theirs.keys() - fixes.keys()) <= 1
    for second in fixes.keys() & theirs.keys():
        assert fixes[second] == pytest.approx(theirs[second], abs=METRE)
