"""Whatever is done to a capture, it is measured or refused."""

import io
import random

import numpy as np
import pytest
import soundfile

from host_tests.tools.measure.capture_files import saleae, session, vcd
from host_tests.tools.measure.made_signals import SHORT, Made, baseband, pins, pwm_pins, sound

MADE = Made(start=0.02, frame=SHORT)


def _wav(values):
    soundfile.write(file := io.BytesIO(), values, 8000, format="WAV")
    return file.getvalue()


def _iq():
    return 0.5 * baseband([MADE], 8000, 0.5, 500).astype(np.complex64)


SOUND_FILES = {
    "a.vcd": lambda _: vcd(pins([MADE])).encode(),
    "pwm.vcd": lambda _: vcd(pwm_pins(MADE, 8000)).encode(),
    "a.csv": lambda _: saleae(dict(zip("abc", pins([MADE]).values(), strict=True))).encode(),
    "a.sr": lambda folder: session(folder / "s", pins([MADE]), 10_000).read_bytes(),
    "a.wav": lambda _: _wav(sound([MADE], 8000, 0.5)),
    "iq.wav": lambda _: _wav(_iq().view("f4").reshape(-1, 2)),
    "a_8k.cf32": lambda _: _iq().tobytes(),
}


def damaged(data, seed):
    chance, data = random.Random(seed), bytearray(data)
    for _ in range(chance.choice((1, 1, 2, 8))):
        at = chance.randrange(min(len(data), chance.choice((60, 300, len(data)))) + 1)
        length = chance.choice((1, 1, 4, 40, len(data) // 3))
        data[at : at + length] = chance.choice(
            (b"", chance.randbytes(min(length, 40)), bytes(length), data[at : at + length] * 2, b"1", b"0", b"9" * 9)
        )
    return bytes(data[: chance.choice((len(data), len(data), chance.randrange(len(data) + 1)))])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SOUND_FILES)
def test_damage_gives_a_result_or_one_message(cli, tmp_path, name):
    data = SOUND_FILES[name](tmp_path)
    for seed in range(25):
        (tmp_path / name).write_bytes(damaged(data, seed))
        result = cli("measure", tmp_path / name, "--json")
        assert len((result.err if result.status == 2 else result.out).splitlines()) == 1, seed
