"""Whatever is done to a capture, it is measured or refused."""

import gzip
import io
import random

import numpy as np
import pytest
import soundfile

from host_tests.tools.measure.capture_files import saleae, samples, sdriq, session, vcd, wav_with_chunk
from host_tests.tools.measure.made_signals import SHORT, Made, baseband, pins, pwm_pins, sound

MADE = Made(start=0.02, frame=SHORT)


def _wav(values, form="WAV"):
    soundfile.write(file := io.BytesIO(), values, 8000, format=form)
    return file.getvalue()


def _iq():
    return 0.5 * baseband([MADE], 8000, 0.5, 500).astype(np.complex64)


def _pairs():
    return _iq().view("f4").reshape(-1, 2)


def _scope():
    levels = enumerate(samples(pins([MADE]), 2500, 0.48).tolist())
    rows = "".join(f"{n},{3.3 * a + n % 3 / 50:.2f},{2 * b + c:#04x},\n" for n, (a, b, c) in levels)
    return ("X,CH1,D7-D0,Start,Increment,\nSequence,Volt,,-2e-02,4e-04\n" + rows).encode()


SOUND_FILES = {
    "a.vcd": lambda _: vcd(pins([MADE])).encode(),
    "pwm.vcd": lambda _: vcd(pwm_pins(MADE, 8000)).encode(),
    "a.csv": lambda _: saleae(dict(zip("abc", pins([MADE]).values(), strict=True))).encode(),
    "a.sr": lambda folder: session(folder / "s", pins([MADE]), 10_000).read_bytes(),
    "a.wav": lambda _: _wav(sound([MADE], 8000, 0.5)),
    "iq.wav": lambda _: _wav(_pairs()),
    "a_8k.cf32": lambda _: _iq().tobytes(),
    "scope.csv": lambda _: _scope(),
    "a.csv.gz": lambda _: gzip.compress(saleae(pins([MADE])).encode(), mtime=0),
    "a.sdriq": lambda _: sdriq(_pairs(), 8000, 406_040_000, 24),
    "auxi.wav": lambda _: wav_with_chunk(_pairs(), 8000, bytes(32) + (406_040_000).to_bytes(4, "little")),
    "a_8k.s16": lambda _: (sound([MADE], 8000, 0.5) * 30_000).astype("<i2").tobytes(),
    "a.mp3": lambda _: _wav(sound([MADE], 8000, 0.5), "MP3"),
    "a.flac": lambda _: _wav(sound([MADE], 8000, 0.5), "FLAC"),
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
@pytest.mark.parametrize("seeds", [range(1), pytest.param(range(1, 25), marks=pytest.mark.slow)], ids=["few", "many"])
def test_damage_gives_a_result_or_one_message(cli, tmp_path, name, seeds):
    data = SOUND_FILES[name](tmp_path)
    for seed in seeds:
        (tmp_path / name).write_bytes(damaged(data, seed))
        result = cli("measure", tmp_path / name, "--json")
        assert len((result.err if result.status == 2 else result.out).splitlines()) == 1, seed
