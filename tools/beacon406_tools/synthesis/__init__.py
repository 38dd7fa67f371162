"""Test signals for decoder authors: bursts as receiver audio or as IQ samples.

This module holds the options and their checks, and imports nothing heavy. `files` does the writing.
"""

import argparse
import shutil
from pathlib import Path
from typing import TYPE_CHECKING

from ..captures.formats import RAW_FORMATS, SIGMF_SUFFIXES, frequency
from ..errors import InputError

if TYPE_CHECKING:
    from .waveform import Bursts

DEFAULT_RATE_HZ = 48_000
SPREAD_RATE_HZ = 153_600  # the second generation's default: four samples a chip
MAX_BYTES = 16_000_000_000
MAX_WAV_BYTES = 2**32 - 64  # the format's own limit
_SPREAD_FRAME_BYTES = 32
# By generation: the lowest sample rate, and how far the signal reaches either side of its carrier
_BANDS_HZ = {1: (8000, 3000), 2: (76_800, 36_000)}
_IQ_SUFFIXES = (*SIGMF_SUFFIXES, *RAW_FORMATS, ".wav")
_OTHER_FORMATS = (".flac", ".mp3", ".ogg", ".opus", ".aif", ".aiff", ".m4a", *SIGMF_SUFFIXES, *RAW_FORMATS)


def write_wav(
    path: str | Path,
    bursts: "Bursts",
    duration_s: float,
    *,
    rate_hz: float = DEFAULT_RATE_HZ,
    snr_db: float | None = None,
    offset_hz: float = 0,
    seed: int = 0,
    shape: str = "discriminator",
) -> None:
    """16-bit mono audio: an FM receiver's pulses, or with `shape="phase"` the phase itself."""
    from . import files, waveform

    _check(path, False, duration_s, rate_hz, snr_db, offset_hz, _generation(bursts))
    files.write_audio(path, waveform.audio(bursts, duration_s, rate_hz, snr_db, offset_hz, seed, shape), rate_hz)


def write_iq(
    path: str | Path,
    bursts: "Bursts",
    duration_s: float,
    *,
    rate_hz: float | None = None,
    snr_db: float | None = None,
    offset_hz: float = 0,
    seed: int = 0,
    channel_mhz: float | None = None,
) -> None:
    """Complex baseband centred on the channel, in the format that the suffix names. Frames are of either generation."""
    from . import files, waveform

    rate_hz = _rate_hz(rate_hz, _generation(bursts))
    _check(path, True, duration_s, rate_hz, snr_db, offset_hz, _generation(bursts))
    blocks = waveform.iq(bursts, duration_s, rate_hz, snr_db, offset_hz, seed)
    files.write_iq(Path(path), blocks, rate_hz, channel_mhz)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("test signals")
    group.add_argument("--wav", metavar="FILE", help="write the bursts as an FM receiver's audio")
    group.add_argument("--iq", metavar="FILE", help="write them as IQ: .sigmf-meta, .sigmf, .cf32, .cs16, .cu8 or .wav")
    group.add_argument(
        "--wav-shape", choices=("discriminator", "phase"), default="discriminator", help="pulses (default) or phase"
    )
    group.add_argument(
        "--rate", "--sample-rate", type=frequency, metavar="HZ", help="sample rate (48k; second generation 153.6k)"
    )
    group.add_argument(
        "--snr",
        "--noise",
        type=float,
        metavar="DB",
        help="add white noise this far under the signal, over the whole band",
    )
    group.add_argument("--offset", type=frequency, default=0, metavar="HZ", help="move the carrier off centre")


def check_arguments(args: argparse.Namespace, duration_s: float, generation: int = 1) -> None:
    """Refuse what could not be written, before the simulation runs, and settle the sample rate."""
    args.rate = _rate_hz(args.rate, generation)
    for path, is_iq in ((args.wav, False), (args.iq, True)):
        if path:
            _check(path, is_iq, duration_s, args.rate, args.snr, args.offset, generation)


def write_signals(args: argparse.Namespace, bursts: "Bursts", duration_s: float, channel_mhz: float) -> None:
    seed = abs(getattr(args, "seed", None) or 0)
    options = {
        "rate_hz": _rate_hz(args.rate, _generation(bursts)),
        "snr_db": args.snr,
        "offset_hz": args.offset,
        "seed": seed,
    }
    if args.wav:
        write_wav(args.wav, bursts, duration_s, shape=args.wav_shape, **options)
    if args.iq:
        write_iq(args.iq, bursts, duration_s, channel_mhz=channel_mhz, **options)


def _generation(bursts: "Bursts") -> int:
    return 2 if any(len(burst[1]) == _SPREAD_FRAME_BYTES for burst in bursts) else 1


def _rate_hz(chosen: float | None, generation: int) -> float:
    return chosen if chosen is not None else SPREAD_RATE_HZ if generation == 2 else DEFAULT_RATE_HZ


def _check(
    path: str | Path,
    is_iq: bool,
    duration_s: float,
    rate_hz: float,
    snr_db: float | None,
    offset_hz: float,
    generation: int,
) -> None:
    if generation == 2 and not is_iq:
        raise InputError(
            f"{path}: a second-generation burst is spread over 77 kHz, and an FM receiver's audio holds none of it; "
            "write IQ with --iq, which may end in .wav, or the pins with --vcd"
        )
    slowest_hz, half_band_hz = _BANDS_HZ[generation]
    suffix = Path(path).suffix.lower()
    if not is_iq and suffix in _OTHER_FORMATS:
        raise InputError(f"{path}: audio is written as WAV only; end the name in .wav")
    suffix = suffix if is_iq else ".wav"
    if suffix not in _IQ_SUFFIXES:
        raise InputError(
            f"{path}: the suffix chooses the IQ format; use .sigmf-meta, .sigmf, .cf32, .cs16, .cu8 or .wav"
        )
    if not slowest_hz <= rate_hz <= 10_000_000 or rate_hz % 1:
        raise InputError(f"--rate is {rate_hz:g}, but a whole number from {slowest_hz} to 10000000 is needed")
    if snr_db is not None and not -40 <= snr_db <= 200:
        raise InputError(f"--snr is {snr_db:g}, but it takes -40 to 200 dB")
    if not abs(offset_hz) <= (reach := rate_hz / 2 - half_band_hz):
        raise InputError(f"--offset is {offset_hz:g}, but this sample rate holds ±{reach:g} Hz; raise --rate")
    sample_bytes = 2 if not is_iq else 4 if suffix == ".wav" else RAW_FORMATS.get(suffix, RAW_FORMATS[".cf32"]).size
    size = duration_s * rate_hz * sample_bytes
    limit, why = (MAX_WAV_BYTES, "a WAV file holds") if suffix == ".wav" else (MAX_BYTES, "the limit is")
    folder = Path(path).parent
    if folder.is_dir() and (free := shutil.disk_usage(folder).free) < limit and not Path(path).is_char_device():
        limit, why = free, "the disk has"
    if size > limit:
        raise InputError(
            f"{path}: would take {size / 1e9:.1f} GB, and {why} {limit / 1e9:.1f} GB; lower --duration or --rate"
        )
