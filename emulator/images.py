"""The stock firmware images that the emulated Pico boots. `make uf2` runs this file to download them."""

import hashlib
import os
import sys
import urllib.request
from dataclasses import dataclass
from pathlib import Path

from beacon406_tools.output import replacing

_LARGEST_BYTES = 8 << 20


@dataclass(frozen=True)
class Image:
    variable: str
    url: str
    sha256: str

    @property
    def cached(self) -> Path:
        cache = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        return Path(cache, "beacon406", self.url.rpartition("/")[2])

    def matches(self, content: bytes) -> bool:
        return hashlib.sha256(content).hexdigest() == self.sha256


MICROPYTHON = Image(
    "UF2",
    "https://micropython.org/resources/firmware/RPI_PICO-20250415-v1.25.0.uf2",
    "e0c40eacf1afc550a6add74888c48bb981b28788a6d75a62a0e2444e997b9864",
)
CIRCUITPYTHON = Image(
    "CIRCUITPYTHON_UF2",
    "https://downloads.circuitpython.org/bin/raspberry_pi_pico/en_US/"
    "adafruit-circuitpython-raspberry_pi_pico-en_US-9.1.4.uf2",
    "ab80f5d226f2c2f86cf991feb6cd75e3e5d2068244acf67ca08a8cd133d118ad",
)
CIRCUITPYTHON_10 = Image(
    "CIRCUITPYTHON_10_UF2",
    "https://downloads.circuitpython.org/bin/raspberry_pi_pico/en_US/"
    "adafruit-circuitpython-raspberry_pi_pico-en_US-10.0.0.uf2",
    "f3eacd340f55a0e8eeeb536ee54860103449a5e0c9c533d5644c114ae8eab7d5",
)


class NotDownloadedError(Exception):
    pass


def find(image: Image) -> Path:
    """The file that the image's variable names, whatever its version, or else the pinned one."""
    if named := os.environ.get(image.variable):
        path = Path(named).expanduser()
        if not path.is_file():
            raise ValueError(f"{image.variable}={named}: no such file")
        return path.resolve()
    if not image.cached.is_file():
        raise NotDownloadedError(
            f"no {image.cached}: run `make uf2` to download it, or name an image with {image.variable}=FILE"
        )
    if not image.matches(image.cached.read_bytes()):
        raise ValueError(f"{image.cached}: is not the pinned image; run `make uf2` to replace it")
    return image.cached


def download(image: Image) -> None:
    if image.cached.is_file() and image.matches(image.cached.read_bytes()):
        return
    with urllib.request.urlopen(image.url, timeout=60) as response:
        content = response.read(_LARGEST_BYTES)
    if not image.matches(content):
        raise ValueError(f"its SHA-256 is not {image.sha256}")
    image.cached.parent.mkdir(parents=True, exist_ok=True)
    with replacing(image.cached) as scratch:
        scratch.write_bytes(content)


if __name__ == "__main__":
    for wanted in (MICROPYTHON, CIRCUITPYTHON, CIRCUITPYTHON_10):
        try:
            download(wanted)
        except (OSError, ValueError) as error:
            sys.exit(f"{wanted.url}: {error}")
        print(wanted.cached)
