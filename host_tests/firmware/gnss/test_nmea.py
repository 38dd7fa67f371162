from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from beacon406.gnss.nmea import NmeaParser
from host_tests.beacons import sentence

GATE = {"accept_simulated": False, "max_hdop": 20, "min_satellites": 3}
MUNICH = ((48 * 60 + 7) * 60_000 + 2280, (11 * 60 + 31) * 60_000)
UBX = b"\xb5\x62\x01\x07\x0a\x00$GNGGA,*\r\n\x00\xff"


def gga(time="120000.00", place="4807.038,N,01131.000,E", quality=1, satellites="08", hdop="0.9", altitude="545.4"):
    return sentence(f"GPGGA,{time},{place},{quality},{satellites},{hdop},{altitude},M,46.9,M,,")


def rmc(time="120000.00", place="4807.038,N,01131.000,E", status="A", tail=",,,A", talker="GP"):
    return sentence(f"{talker}RMC,{time},{status},{place},0.0,0.0,010124{tail}")


def gsa(dimensions, vdop="1.5", talker="GN"):
    return sentence(f"{talker}GSA,A,{dimensions},01,02,03,04,,,,,,,,,2.0,0.9,{vdop}")


def parse(*reads, **gate):
    fixes = []
    parser = NmeaParser(GATE | gate, fixes.append)
    for data in reads:
        parser.feed(data)
    parser.flush()
    return fixes


def places(*reads, **gate):
    return [(fix.latitude_mas, fix.longitude_mas) for fix in parse(*reads, **gate)]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (b"$GPRMC,120000.00,A,4807,N,01131,E,0.0,0.0,010124,,,A*52", (173_220_000, 41_460_000)),
        (b"$GNGLL,4807.038,N,01131.000,E,,A,A*5B", MUNICH),
        (b"$GNGLL,02348.3822990,S,15313.5862807,E,040856.82,A,D*5F", (-85_702_937, 551_615_176)),
        (rmc(place="0030.000,S,00030.000,W"), (-1_800_000, -1_800_000)),
        (rmc(place="9000.000,N,18000.000,W"), (324_000_000, -648_000_000)),
        (rmc(tail=",,"), MUNICH),
        (gga(quality=9), MUNICH),
        (gga(satellites="00"), MUNICH),
        (rmc(tail=",,,D,V"), MUNICH),
        (sentence("GNGNS,120000.00,4807.038,N,01131.000,E,NA,07,1.1,545.4,46.9,,"), MUNICH),
        (rmc()[:-4] + rmc()[-4:].lower(), MUNICH),
        *[(rmc(talker=talker), MUNICH) for talker in ("GN", "GA", "GB", "BD", "GL", "II")],
    ],
)
def test_unusual_but_good_sentence_is_a_fix(line, expected):
    assert places(line) == [expected]


@pytest.mark.parametrize(
    "line",
    [
        b"$GPRMC,120000.00,A,48070.38,N,01131.000,E,0.0,0.0,010124,,,A*59",
        b"$GPGSA,A,1,,,,,,,,,,,99.99,99.99,99.99*30",
        rmc()[:-4] + b"ZZ",
        rmc()[:-5],
        rmc().replace(b"4807", b"4808"),
        *[
            rmc(place=place)
            for place in (
                *("4861.000,N,01131.000,E", "4807.038,N,01160.000,E", "9907.038,N,01131.000,E"),
                *("9000.001,N,01131.000,E", "4807.038,N,18000.001,E", "4807.038,X,01131.000,E"),
                *("4807.038,E,01131.000,N", "480.7038,N,01131.000,E", "4807.038,N,0113.1000,E"),
                *("-807.038,N,01131.000,E", "4807.0_8,N,01131.000,E", "4807.038,,01131.000,", ",,,"),
            )
        ],
        *[rmc(time=time) for time in ("240000", "126000", "1200", "12000x")],
        *[gga(quality=quality) for quality in (0, 6, 7, 8, "", 11)],
        *[rmc(tail=",,," + mode) for mode in "EMNS"],
        rmc(status="V"),
        sentence("GNGLL,4807.038,N,01131.000,E,120000,V,A"),
        sentence("GNGNS,120000.00,4807.038,N,01131.000,E,NNE,07,1.1,545.4,46.9,,"),
        sentence("GPGGA,120000.00,4807.038,N,01131.000,E,1"),
        rmc(talker="PG"),
        gga(satellites="02"),
        gga(satellites="00", quality=0),
        gga(hdop="20.1"),
        gga(altitude="9" * 100),
    ],
)
def test_bad_sentence_is_dropped_and_the_next_is_not(line):
    assert places(line) == []
    assert places(line + rmc(time="120001.00")) == [MUNICH]


@pytest.mark.parametrize("line", [gga(quality=8), rmc(tail=",,,S"), rmc(status="V", tail=",,,S")])
def test_simulated_fix_counts_if_configured(line):
    assert places(line, accept_simulated=True) == [MUNICH]


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 0, 2), (2, 1, 0), (1, 2, 0)])
def test_epoch_gives_one_fix_with_the_figures_of_its_gga(order):
    lines = (gga(), rmc(time="120000"), sentence("GNGLL,4807.038,N,01131.000,E,120000.00,A,A"))
    (fix,) = parse(*(lines[index] for index in order))
    assert (fix.utc_ms, fix.hdop, fix.altitude_cm) == (43_200_000, 90, 54_540)


@pytest.mark.parametrize("refusal", [gga(quality=6), gga(hdop="50")])
def test_valid_rmc_does_not_outvote_its_epochs_gga(refusal):
    gll = sentence("GNGLL,4807.038,N,01131.000,E,120000.00,A")
    assert parse(rmc(tail=",,"), refusal, gll) == parse(refusal, rmc(tail=",,"), gll) == []


@pytest.mark.parametrize("veto", [rmc(status="V"), *[rmc(tail=",,," + mode) for mode in ("E", "N,V", "M,S", "S")]])
def test_rmc_without_a_fix_outvotes_its_epochs_gga(veto):
    assert parse(veto + gga()) == parse(gga() + veto) == parse(gga(), veto + gga(quality=0)) == []


def test_rmc_stands_in_for_a_damaged_gga():
    assert places(rmc() + gga().replace(b"4807", b"4808")) == [MUNICH]


@pytest.mark.parametrize("read", ["by sentence", "by epoch", "whole"])
@pytest.mark.parametrize("order", ["RGS", "GSR", "GRS", "RSG", "SGR", "SRG", "GS", "SG"])
def test_gsa_gives_the_vdop_and_takes_a_2d_fixs_altitude_in_any_order(order, read):
    epochs = []
    for second, dimensions in enumerate([2, 3, 3, 2, 2, 3]):
        lines = {"G": gga(f"12000{second}.00"), "R": rmc(f"12000{second}.00"), "S": gsa(dimensions, second + 1)}
        epochs.append([lines[letter] for letter in order])
    reads = [b"".join(lines) for lines in epochs]
    reads = {"by sentence": [line for lines in epochs for line in lines], "by epoch": reads, "whole": [b"".join(reads)]}
    expected = [(None, 100), (54_540, 200), (54_540, 300), (None, 400), (None, 500), (54_540, 600)]
    assert [(fix.altitude_cm, fix.vdop) for fix in parse(*reads[read])] == expected


@pytest.mark.parametrize("other", [gsa(1, "", "GL"), gsa(2, "", "GL"), gsa(3).replace(b"A,3", b"A,2")])
def test_3d_fix_stands_beside_a_lesser_system_or_a_damaged_gsa(other):
    for fix in parse(gga() + other + gsa(3)) + parse(gga() + gsa(3) + other):
        assert (fix.altitude_cm, fix.vdop) == (54_540, 150)


def test_2d_gsa_in_a_later_read_is_not_taken_for_another_systems():
    assert parse(gga() + gsa(3), gsa(2) + gga("120001"))[-1].altitude_cm is None


@pytest.mark.parametrize(("vdop", "expected"), [("2.25,3", 225), ("", None), (",1", None), ("x", None)])
def test_vdop_as_receivers_write_it(vdop, expected):
    assert parse(gga() + gsa(3, vdop))[0].vdop == expected


def test_gsa_that_stops_coming_is_forgotten():
    fix = parse(gga(), gsa(2), gga("120001"), gga("120002"))[-1]
    assert (fix.altitude_cm, fix.vdop) == (54_540, None)


def test_receiver_that_repeats_itself_gives_no_new_fix():
    assert len(parse((rmc() + gga()) * 5)) == 1


def test_each_sentence_without_a_time_is_an_epoch():
    assert len(parse(b"$GNGLL,4807.038,N,01131.000,E,,A,A*5B\r\n" * 3)) == 3


@pytest.mark.parametrize(
    ("line", "centimetres"),
    [(gga(altitude="400.001"), 40_001), (gga(altitude="-12.345"), -1234), (gga(satellites="03"), None)],
)
def test_altitude_is_rounded_up_and_needs_four_satellites(line, centimetres):
    assert parse(line)[0].altitude_cm == centimetres


@given(st.integers(0, 179), st.integers(0, 59), st.text("0123456789", max_size=14))
def test_angle_is_the_exact_floor(degrees, minutes, fraction):
    exact = (degrees * 60 + Fraction(f"{minutes}.{fraction}0")) * 60_000
    ((_, longitude),) = places(rmc(place=f"0000,N,{degrees:03}{minutes:02}.{fraction},W"))
    assert abs(longitude + int(exact)) <= (exact % 60_000 < 1)  # a hair past a whole minute may count as 1 mas


@given(st.lists(st.integers(0, 1200), max_size=60))
def test_nothing_is_lost_to_split_reads_or_ubx_frames(cuts):
    stream = b"".join(UBX + rmc(time=f"12000{i}") + b"$G" + gga(time=f"12000{i}") for i in range(7))
    edges = [0, *sorted(cuts), len(stream)]
    fixes = parse(*(stream[start:end] for start, end in zip(edges, edges[1:], strict=False)))  # noqa: RUF007
    assert [(fix.utc_ms, fix.hdop) for fix in fixes] == [(43_200_000 + 1000 * i, 90) for i in range(7)]


@given(st.lists(st.binary(max_size=200) | st.sampled_from([b"$", b"$GPGGA,", b"*", gga()[:40]]), max_size=12))
def test_good_sentence_follows_any_bytes(noise):
    assert places(*noise, rmc(time="235959")) == [MUNICH]


@given(
    st.sampled_from(["GGA", "RMC", "GNS", "GLL", "RLM", "GSA"]),
    st.lists(st.sampled_from(["", "A", "N", "E", "1", "3", "08", "4807.038", "01131.0", "120000", "-", ".", "\xff"])),
)
def test_any_fields_with_a_good_checksum_stay_on_the_globe(kind, fields):
    for latitude, longitude in places(sentence(",".join(["GP" + kind, *fields]))):
        assert abs(latitude) <= 324_000_000 and abs(longitude) <= 648_000_000


def test_endless_line_keeps_the_buffer_bounded():
    parser = NmeaParser(GATE, print)
    parser.feed(b"$GPGGA,")
    for _ in range(200):
        parser.feed(b"1234,")
        assert sum(len(value) for value in vars(parser).values() if isinstance(value, bytes)) < 200
