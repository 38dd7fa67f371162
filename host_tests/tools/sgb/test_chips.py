import numpy as np
import pytest

from beacon406_tools.sgb import chips
from beacon406_tools.sgb.frames import read_message

EXAMPLE = bytes.fromhex("00039823D32618658622811F0000000000003FFF004030680258492A4FC57A49")  # T.018 Appendix B


@pytest.mark.parametrize(
    ("self_test", "channel", "first", "last"),
    [  # the first 64 are Table 2.2's
        (False, 0, "80000108421284A1", "F16CA4C4FEBC6AA8"),
        (False, 1, "3F8358BAD030F231", "8420200800420000"),
        (True, 0, "0F934A4D4CF3028D", "2E5BB5F32E1B3FA1"),
        (True, 1, "14973DC716CDE124", "47857D642BA7F7E8"),
    ],
)
def test_prn_is_the_standards(self_test, channel, first, last):
    row = chips.prn(self_test)[channel]
    digits = np.packbits(row).tobytes().hex().upper()
    assert (len(row), digits[:16], digits[-16:]) == (38_400, first, last)
    assert (row[23:] == row[:-23] ^ row[18:-5]).all()  # Figure 2-2


def test_example_is_read_and_any_wrong_bit_is_seen():
    assert read_message(EXAMPLE) == (True, "9934039823D000000000000", False, 0, True, 0)
    word = int.from_bytes(EXAMPLE)
    assert not any(read_message((word ^ 1 << bit).to_bytes(32)).bch_ok for bit in range(250))
