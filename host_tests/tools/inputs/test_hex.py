import pytest

from beacon406_tools.errors import InputError
from beacon406_tools.inputs.hex import parse_arguments, read_messages

FRAME, ID, SHORT = "FFFE2F8C9DFE7018CCD0153323784FBEA8E5", "193BFCE031BFDFF", "FFFE2F4C9418618618668A26F190"
BITS = f"{int(FRAME, 16):b}"
SECOND = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49"  # T.018 Appendix B
ALERT = f"""/12345 00000/3660/24 356 1200
/185/3160
1. DISTRESS COSPAS-SARSAT INITIAL ALERT
2. MSG NO 12345  CMCC REF {ID}
3. DETECTED AT 21 DEC 24 1200 UTC BY SARSAT 12
4. DETECTION FREQUENCY 406.0400 MHZ
5. COUNTRY OF BEACON REGISTRATION 201/ ALBANIA
8. POSITIONS
   DOPPLER A - 50 52.1N 001 14.7W PROB 90
   2024-12-21 12:00:00 1
11. HEX ID 193BF CE031 BFDFF  HOMING SIGNAL 121.5 MHZ
15. IMEI 356938035643809, TEL 0047 5151 7000 123
    257 12 3456
END OF MESSAGE
"""


@pytest.fixture
def read(tmp_path):
    def run(text):
        (tmp_path / "pasted").write_text(text)
        return list(read_messages(str(tmp_path / "pasted")))

    return run


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (ALERT, [ID, ID]),
        (ALERT.lower(), [ID, ID]),
        ("UIN: 193BF-CE031-BFDFF S/N 0042", [ID]),
        ("15 Hex ID: 193B FCE0 31BF DFF", [ID]),
        (f"Unit #3 ({ID}).", [ID]),
        ("HEX ID 200000000000001 TEL 004751517000123", ["200000000000001"]),
        ("HEX ID 9934039823D0 00000000000", ["9934039823D000000000000"]),
        (f"name;frame\nDeck A;{FRAME};ok\nB 2;0x{SHORT.lower()};2024", [FRAME, SHORT]),
        (f"1,{FRAME}\n2. {ID}\n3 {SHORT}\n123456 {FRAME[6:]}", [FRAME, ID, SHORT, FRAME[6:]]),
        (f"2024-03-01T12:00:00Z {FRAME[6:]}\n12:00:01 {FRAME[6:]}", [FRAME[6:]] * 2),
        (f'{{"t": 50.123456789012345, "frame": "{FRAME}"}}', [FRAME]),
        (f"heard {FRAME[:6]} {FRAME[6:]} twice\nRX {bytes.fromhex(FRAME).hex(' ')} ok", [FRAME, FRAME]),
        (f"{FRAME} # was {ID}", [FRAME]),
        (f"{BITS}\n0b{BITS[24:]}\nBits 1-144: {BITS}", [FRAME, FRAME[6:], FRAME]),
        (f"{BITS[:15]} {BITS[15:24]} {BITS[24]} {BITS[25:]}", [FRAME]),
        (" ".join(BITS) + "\n" + ",".join(BITS), [FRAME, FRAME]),
        (f"{int(ID, 16):060b}\n{int(SECOND, 16):0250b}\nframe {SECOND}", [ID, SECOND, SECOND]),
        (f"TEL\n0047 5151 7000 1234\nMessage-ID: <5f3a9c2b1d4e6f70@mail.example>\nID={ID}h", [ID]),
        ("UIN 193BF\u2013CE031\u2013BFDFF\nHex ID: 193BF  CE031  BFDFF\nUIN: 193BF CE031 BFDFF 4A2B1", [ID] * 3),
        ("uint8_t frame[] = {0x" + bytes.fromhex(FRAME).hex(",").replace(",", ", 0x") + "};", [FRAME]),
        (f"MESSAGE {FRAME[:20]}\n{FRAME[20:]}\n{BITS[:56]}\n{BITS[56:112]}\n{BITS[112:]}\n{ID}", [FRAME, FRAME, ID]),
        (f"{BITS[:112]}\n{FRAME[:28]}\n{ID}", [FRAME[:28], FRAME[:28], ID]),
    ],
    ids=range(22),
)
def test_messages_are_found_among_words(read, text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"Spare unit; {FRAME[:-1]}", "35 hex digits"),
        (f"Spare unit; {ID.replace('0', 'O')}", "it has 'O'"),
        ("11. HEX ID 193BF CEO31 BFDFF HOMING SIGNAL", "it has 'O'"),
        ("11. HEX ID 193BF CE031 BFDF HOMING SIGNAL", "14 hex digits"),
        (BITS[:-1], "143 bits"),
        (FRAME[:18], "18 hex digits"),
    ],
)
def test_slip_among_words_is_not_passed_over(read, line, cause):
    with pytest.raises(InputError, match=f"pasted:2: .*{cause}"):
        read(f"{FRAME}\n{line}\n")


def test_arguments_may_be_words_a_whole_alert_or_a_file(tmp_path):
    (tmp_path / "alert.txt").write_text(ALERT)
    assert parse_arguments(["HEX", "ID:", ID]) == [ID]
    assert parse_arguments([ALERT]) == parse_arguments([str(tmp_path / "alert.txt")]) == [ID, ID]
