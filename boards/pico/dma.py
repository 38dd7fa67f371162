"""A DMA channel's control word, the same on every release."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def dma_control(channel: "Any", **fields: int) -> int:
    """`pack_ctrl`, with no chain and no ring unless asked: on an RP2350, MicroPython 1.25 sets both by accident."""
    return channel.pack_ctrl(**dict({"chain_to": channel.channel, "ring_size": 0, "ring_sel": 0}, **fields))
