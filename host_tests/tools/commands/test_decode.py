import subprocess
import sys

import pytest

FRAME, ID, SHORT = "FFFE2F8C9DFE7018CCD0153323784FBEA8E5", "193BFCE031BFDFF", "FFFE2F4C9418618618668A26F190"


def test_json_has_the_fixed_keys(cli):
    expected = {"hex_id": ID, "country": 201, "protocol": "rls-test", "latitude": 50.8688889, "longitude": -1.2444444}
    expected |= {"self_test": False, "bch1": "ok", "bch2": "ok", "frame": FRAME, "moffset": 52}
    frame, hex_id = cli("decode", "--json", FRAME, ID).records
    assert frame.items() >= expected.items()
    assert [hex_id[key] for key in ("hex_id", "latitude", "frame", "bch1")] == [ID, None, None, "absent"]


def test_table_is_for_holding_against_the_standard(cli):
    text = " ".join(cli("decode", FRAME).out.split())
    assert "27-36 0011001001 country 201 Albania" in text
    assert "115-123 001111101 latitude offset -7'52\"" in text
    assert "50°52'08\" N, 1°14'40\" W (50.868889, -1.244444)" in text
    assert "Moffset 52" in text


def test_corrected_passes_and_bad_fails(cli):
    run = cli("decode", FRAME.replace("8C9D", "8C9E"))
    assert (run.status, "corrected bits 39, 40" in run.out) == (0, True)
    run = cli("decode", "--json", FRAME.replace("8C9D", "8C92"), FRAME)
    assert (run.status, [record["bch1"] for record in run.records]) == (1, ["bad", "ok"])
    assert cli("decode", FRAME.replace("8C9D", "8C92")).status == 1


@pytest.mark.parametrize(
    "arguments",
    [
        [FRAME.lower()],
        ["0x" + FRAME],
        [bytes.fromhex(FRAME).hex(" ")],
        [bytes.fromhex(FRAME).hex(":")],
        [", ".join(f"0x{byte:02x}" for byte in bytes.fromhex(FRAME))],
        bytes.fromhex(FRAME).hex(" ").split(),
        [FRAME[:6], FRAME[6:]],
        [FRAME[:28], FRAME[28:]],
    ],
)
def test_hex_is_taken_as_typed(cli, arguments):
    assert cli("decode", *arguments).out == cli("decode", FRAME).out


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_standard_input_is_taken_as_saved(cli, encoding, end):
    lines = [
        "Frames received 2024-03-01",
        "",
        "# a comment",
        FRAME.lower() + " # mine",
        f"{ID}; {SHORT}",
        "193BF CE031 BFDFF",
    ]
    run = cli("decode", "--json", stdin=end.join(lines).encode(encoding))
    assert (run.status, run.out) == (0, cli("decode", "--json", FRAME, ID, SHORT, ID).out)


@pytest.mark.parametrize(
    ("text", "cause"),
    [(FRAME[:-1], "35 hex digits"), (ID[:-1] + "O", "'O'"), (FRAME[:30], "starts with the sync"), ("", "0 hex digits")],
)
def test_bad_argument_is_named(cli, text, cause):
    run = cli("decode", text)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert cause in run.err


def test_an_id_and_a_short_one_are_not_joined_into_a_frame(cli):
    run = cli("decode", ID, ID[:13])
    assert (run.status, "13 hex digits" in run.err) == (2, True)


@pytest.mark.parametrize("slip", [FRAME[:-1], "193BF CEO31 BFDFF"])
def test_bad_line_is_named_and_costs_no_other(cli, slip):
    run = cli("decode", "--json", stdin=f"{slip}\n{FRAME}\n".encode())
    assert (run.status, len(run.records)) == (2, 1)
    assert run.err.startswith("standard input:1: ")


@pytest.mark.parametrize("stdin", [b"", b"only words\n", bytes(range(256))])
def test_input_without_a_message_is_refused(cli, stdin):
    run = cli("decode", stdin=stdin)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)


def test_decode_imports_nothing_heavy():
    script = f"import sys; from beacon406_tools.cli import main; main(['decode', '{FRAME}']); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()[-1].split()
    assert not {"numpy", "rich", "tomllib", "dataclasses", "beacon406_tools.config"} & set(modules)


@pytest.mark.parametrize("tail", ["22417500", "22617521", "12345678"])
def test_orbitography_has_no_second_bch_field_to_correct(cli, tail):
    frame = "FFFE2FCE3000000000000DBD0E40" + tail
    run = cli("decode", "--json", frame)
    assert (run.status, [run.records[0][key] for key in ("frame", "bch2", "corrected_bits")]) == (
        0,
        [frame, "absent", []],
    )


def test_serial_number_is_in_the_summary(cli):
    frame = cli("encode", "--profile", "plb", "--serial", "4321").out.strip()
    assert "Serial    4321\n" in cli("decode", frame).out.partition("\n\n")[0]
