"""The table of capture formats. A file is known by its first bytes where they tell, and otherwise by its name."""

import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ..errors import InputError
from ..inputs import packed
from ..inputs.text import open_bytes, wide_encoding
from .formats import RAW_FORMATS, SIGMF_SUFFIXES
from .levels import LogicCapture
from .logic_csv import read_csv
from .raw import open_raw, open_raw_audio
from .samples import Samples
from .sdriq import is_sdriq, open_sdriq
from .sigmf import open_sigmf
from .sigrok import read_session
from .sound import open_sound
from .vcd import read_vcd

Opener = Callable[[Path, float | None], AbstractContextManager[LogicCapture | Samples]]


class Format(NamedTuple):
    open: Opener
    endings: tuple[str, ...] = ()  # of its files' names
    is_marked: Callable[[bytes], object] = lambda head: False  # by its first bytes
    is_text: bool = False  # its reader unpacks it as it goes


def _raw(suffix: str, *endings: str) -> Format:
    form = RAW_FORMATS[suffix]
    suffixes = (each for each in RAW_FORMATS if RAW_FORMATS[each] == form)
    return Format(lambda path, rate_hz: open_raw(path, form, rate_hz), (*suffixes, *endings))


def _open_vcd(path: Path, rate_hz: float | None) -> AbstractContextManager[LogicCapture]:
    capture = read_vcd(path)
    capture.resolution_s = max(capture.resolution_s, 1 / rate_hz if rate_hz else 0)
    return nullcontext(capture)


def _is_vcd(head: bytes) -> bool:
    text = head.decode(wide_encoding(head) or "latin-1", "replace").lower()
    return any(word in text for word in ("$timescale", "$enddefinitions", "$var "))


_SOUND = re.compile(
    rb"RIF[FX]|RF64|riff|fLaC|OggS|FORM....AIF|ID3[\2-\4]|\xff[\xe2\xe3\xf2\xf3\xfa\xfb].{2,40}(?:Xing|Info)", re.DOTALL
)
TABLE = {
    "sound": Format(open_sound, (".wav", ".flac", ".ogg", ".oga", ".opus", ".mp3", ".aiff", ".aif"), _SOUND.match),
    "sdriq": Format(open_sdriq, (".sdriq",), is_sdriq),
    "sigmf": Format(open_sigmf, SIGMF_SUFFIXES),
    "cf32": _raw(".cf32", "_fc.raw"),  # gqrx
    "cs16": _raw(".cs16"),
    "cs8": _raw(".cs8"),
    "cu8": _raw(".cu8"),
    "audio": Format(open_raw_audio, (".s16", ".pcm")),
    "sr": Format(lambda path, rate_hz: nullcontext(read_session(path, rate_hz)), (".sr", ".sal")),
    "vcd": Format(_open_vcd, (".vcd",), _is_vcd, is_text=True),
    "csv": Format(lambda path, rate_hz: nullcontext(read_csv(path, rate_hz)), is_text=True),
}


@contextmanager
def open_capture(path: Path, form: str | None = None, rate_hz: float | None = None) -> Iterator[LogicCapture | Samples]:
    """`form` is one of `formats.FORMATS`, and `rate_hz` overrides what the file says."""
    if not path.is_file():
        cause = "is not a plain file; save the capture to one" if path.exists() else "No such file or directory"
        raise InputError(f"{path}: {cause}")
    found, inner_name = _recognise(path)
    chosen = "sound" if form == "iq" or (form, found) == ("audio", "sound") else form or found
    with ExitStack() as stack:
        source = _unpacked(path, inner_name, stack) if inner_name and not TABLE[chosen].is_text else path
        try:
            capture = stack.enter_context(TABLE[chosen].open(source, rate_hz))
        except InputError as error:
            raise InputError(str(error).replace(str(source), str(path))) from None
        if isinstance(capture, Samples) and form in ("audio", "iq"):
            if form == "iq" and capture.channels != 2:
                raise InputError(f"{path}: IQ needs two channels, and this has {capture.channels}")
            capture.is_iq = form == "iq"
        yield capture


def _recognise(path: Path) -> tuple[str, str]:
    """The format; and if the file is compressed, the name of what it holds."""
    with open(path, "rb") as stream:
        head = stream.read(65_536)
    inner_name = ""
    if (packing := packed.packing(head)) and path.suffix.lower() not in RAW_FORMATS:
        inner_name = path.stem if path.suffix.lower() in packed.SUFFIXES else path.name
        if packing == "zipfile":
            names = _members(path)
            if not names or {"metadata", "meta.json"} & set(names):
                return "sr", ""
            inner_name = re.sub(r"[^\w.-]", "_", Path(names[0]).name[-100:]).strip(".") or inner_name
        with open_bytes(path) as stream:
            head = stream.peek(65_536)
    if not head:
        raise InputError(f"{path}: is empty")
    if head[4:8] == b"ftyp" or head.startswith((b"#!AMR", b"\x1aE\xdf\xa3")):
        raise InputError(f"{path}: AAC, AMR and video are not read; convert it, as with ffmpeg -i FILE sound.wav")
    name = (inner_name or path.name).lower()
    marked = (key for key, each in TABLE.items() if each.is_marked(head))
    named = (key for key, each in TABLE.items() if name.endswith(each.endings))
    return next(marked, None) or next(named, "csv"), inner_name


def _members(path: Path) -> list[str]:
    with suppress(*packed.damage()), zipfile.ZipFile(path) as archive:
        return [name for name in archive.namelist() if not name.endswith("/")]
    return []


def _unpacked(path: Path, name: str, stack: ExitStack) -> Path:
    """Samples are read out of order, so they need a plain copy. What describes them is copied with them."""
    copy = Path(stack.enter_context(TemporaryDirectory()), name)
    with open_bytes(path) as source, copy.open("wb") as target:
        copyfileobj(source, target)
    for beside in (copy.with_suffix(".TXT"), copy.with_suffix(".sigmf-meta"), Path(f"{copy}.sigmf-meta")):
        if beside != copy and (original := path.with_name(beside.name)).is_file():
            with open_bytes(original, 16_000_000) as source:
                beside.write_bytes(source.read())
    return copy
