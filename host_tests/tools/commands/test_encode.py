import re
import shlex

import pytest

from beacon406.message.decoder import decode_hex
from beacon406.message.identity import PROTOCOLS
from host_tests.message_reference import VECTORS, bits
from host_tests.reference_data import ROOT

STANDARD, RLS, ELT_DT, USER = "193DF380C6FFBFF", "193BFCE031BFDFF", "19320000003FDFF", "993D40019800F9D"
AT_SEA = "50 52.1423 N, 1 14.6799 W"


def frame(cli, *args):
    run = cli("encode", *args)
    assert (run.status, run.err) == (0, f"Hex ID {decode_hex(run.out).hex_id}\n")
    return run.out.strip()


@pytest.mark.parametrize("vector", [row for report in VECTORS["approval_reports"][:2] for row in report["frames"]])
def test_an_id_alone_gives_the_approved_beacons_frame(cli, vector):
    [record] = cli("encode", "--id", vector["hex_id"], "--json").records
    assert (record["frame"], record["hex_id"]) == (vector["frame"], vector["hex_id"])


def test_default_profile_and_its_overrides(cli):
    assert frame(cli) == "FFFE2F8C9EF9C0637FDFF83D15B783E0F66C"
    assert frame(cli, "--self-test").startswith("FFFED0")
    assert decode_hex(frame(cli, "--country", 232)).country == 232


def test_fields_as_options_and_in_a_file(cli, tmp_path):
    expected = "FFFE2F4C9526F6F06B268C679110"
    assert frame(cli, "--protocol", "maritime", "--country", 201, "--call-sign", "xpa02") == expected
    path = tmp_path / "boat.toml"
    path.write_text(
        '[identity]\nprotocol="maritime"\ncountry=201\ncall_sign="XPA02"\nlong=false\n[controls]\nwater=true'
    )
    assert frame(cli, "--config", path) == expected


def test_id_and_position_as_typed_with_or_without_quotes(cli):
    expected = "FFFE2F8C9DFE7018CCD0153323784FBEA8E5"
    assert frame(cli, "--id", "0x" + RLS.lower(), "--position", AT_SEA) == expected
    assert frame(cli, "--id", "193BF", "CE031", "BFDFF", "--position", *AT_SEA.split()) == expected


@pytest.mark.parametrize("identity", [("--id", USER), ("--profile", "epirb")])
def test_user_id_with_a_position_gives_user_location(cli, identity):
    reading = decode_hex(frame(cli, *identity, "--position", "-31.77,18.3"))
    assert (reading.family, reading.position.latitude_mas) == ("user_location", -(31 * 60 + 48) * 60_000)


def test_one_frame_for_each_fix(cli):
    log = b"$GPRMC,120000.00,A,4807,N,01131,E,0.0,0.0,010124,,,A*52\r\n"
    log += b"$GPRMC,120001.00,A,4807,N,01132,E,0.0,0.0,010124,,,A*50\r\n"
    run = cli("encode", "--id", STANDARD, "--nmea", "-", stdin=log)
    assert run.out.split() == [frame(cli, "--id", STANDARD, "--position", f"48 7 N 11 {m} E") for m in (31, 32)]
    assert "no fix" in cli("encode", "--nmea", "-", stdin=b"$GPGSV,1,1,00*79\n").err
    assert cli("encode", "--nmea", "-", stdin=b"nothing").status == 2


def test_elt_dt_and_rls_state(cli):
    options = ("--position", "1.0,2.0", "--altitude", 900, "--fix-age", "30s", "--trigger", "beacon")
    assert bits(bytes.fromhex(frame(cli, "--id", ELT_DT, *options)), 107, 114) == "01" + "0010" + "10"
    assert decode_hex(frame(cli, "--id", ELT_DT, "--cancellation")).cancellation
    assert (
        decode_hex(frame(cli, "--id", ELT_DT, "--operator", "afr", "--rotating")).fields["rotating_operator"] == "AFR"
    )
    received = frame(cli, "--id", "193BF6A031BFDFF", "--position", AT_SEA, "--rlm-received")
    assert received == "FFFE2F8C9DFB5018CCD0156FA3BA4FBEA421"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--id 193DF380C6FFBF", '--id is "193DF380C6FFBF", but an ID is 15 hex digits, not 14'),
        (
            "--protocol standard-plb --country 201 --tac 1 --serial 20000",
            "--serial is 20000, but standard-plb holds 1 to",
        ),
        ("--protocol maritim", "did you mean maritime?"),
        ("--position 91,0", "--position: '91,0' is not a position: latitude"),
        ("--protocol national-user --country 201 --position 1,2", "without a position"),
        (f"--id {STANDARD} --cancellation", "--cancellation: is for an ELT(DT)"),
        (f"--id {ELT_DT} --cancellation --position 1,2", "no place in a cancellation"),
        (f"--id {ELT_DT} --altitude 5", "needs a position"),
        ("--nmea absent.log", "absent.log"),
    ],
)
def test_bad_input_gets_one_message(cli, arguments, message):
    run = cli("encode", *arguments.split())
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert message in run.err


def test_the_manual_has_a_working_example_of_each_protocol(cli):
    lines = re.findall(r"(?m)^beacon406 encode (--protocol .*)", (ROOT / "docs" / "coding.md").read_text("utf-8"))
    readings = [decode_hex(frame(cli, *shlex.split(line, comments=True))) for line in lines]
    assert {reading.protocol for reading in readings} == set(PROTOCOLS)


@pytest.mark.parametrize(
    ("typed", "code"),
    [("Norway", 257), (" new  ZEALAND", 512), ("UK", 232), ("U.S.A.", 366), ("Cote d'Ivoire", 619), ("St Lucia", 343)],
)
def test_a_country_by_name(cli, typed, code):
    assert int(bits(bytes.fromhex(frame(cli, "--country", typed)), 27, 36), 2) == code


@pytest.mark.parametrize(
    ("typed", "hint"), [("Norwey", "mean Norway?"), ("Korea", "South Korea"), ("", "such as 257"), ("99", "100 to 999")]
)
def test_an_unknown_country_is_never_guessed(cli, typed, hint):
    run = cli("encode", "--country", typed)
    assert (run.status, run.out) == (2, "")
    assert hint in run.err


def test_a_serial_number_goes_where_a_serial_user_id_has_it(cli):
    before, after = (bytes.fromhex(frame(cli, "--profile", "epirb", *more)) for more in ((), ("--serial", 77)))
    assert int(bits(after, 44, 63), 2) == 77
    assert [bits(after, 25, 43), bits(after, 64, 85)] == [bits(before, 25, 43), bits(before, 64, 85)]


def test_an_elt_dt_keeps_its_test_coding_and_says_what_became_of_the_serial_number(cli):
    run = cli("encode", "--profile", "elt-dt", "--serial", 77)
    assert bits(bytes.fromhex(run.out), 37, 66) == "1001" + "10" + "0" * 24
    assert "blanks the serial number" in run.err
    assert "1 to 16383" in cli("encode", "--profile", "elt-dt", "--serial", 20000).err
