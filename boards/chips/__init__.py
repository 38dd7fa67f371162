"""One description a chip. A board loads only the one that it runs on."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Of the watchdog's scratch registers, CircuitPython's `alarm` clears 0, and the SDK and the boot ROM use 4. The ROM
# takes 5 to 7 for an entry point only when 4 holds its magic number, which no reset by either runtime puts there.
FREE_SCRATCH = (1, 2, 3, 5, 6, 7)


def description(machine_name: str) -> "Any":
    """The module for the chip that ends `os.uname().machine`, or None if its registers are not known."""
    chip = machine_name.split(" ")[-1].upper()
    if chip == "RP2040":
        from . import rp2040

        return rp2040
    if chip in ("RP2350", "RP2350A", "RP2350B", "RP2350-RISCV"):
        from . import rp2350

        return rp2350
