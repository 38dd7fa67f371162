"""Freezes the firmware into a MicroPython image: add `include("path/to/beacon406")` to the board's manifest.

Frozen modules run from flash, and leave the heap free. main.py and beacon406.json stay files: see docs/desk.md.
"""

# ruff: noqa: F821  (MicroPython's manifestfile.py supplies metadata and package)

import shutil

metadata(description="The logic of a 406 MHz Cospas-Sarsat beacon", version="0.1.0", license="MIT")

package("beacon406", base_path="firmware")

# A frozen package takes its folder's name, so boards/ is frozen from a copy under the name that it is imported by.
_COPY = "build/frozen"
shutil.rmtree(_COPY, ignore_errors=True)
shutil.copytree(
    "boards", f"{_COPY}/beacon406_boards", ignore=shutil.ignore_patterns("pico_circuitpython", "main.py", "__pycache__")
)
package("beacon406_boards", base_path=_COPY)
