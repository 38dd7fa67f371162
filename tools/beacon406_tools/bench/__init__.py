"""The approval campaign: the limits of T.001 and T.018, checked by type-approval methods on the firmware's pins.

Each section is a function from a `Unit` to checks. It works the beacon through a `Rig`, as a laboratory would, and
takes no limit from the firmware.
"""

from .campaign import SECTIONS, run_section
from .configuration import review
from .unit import Unit

__all__ = ["SECTIONS", "Unit", "review", "run_section"]
