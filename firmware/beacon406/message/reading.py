"""The released import path of `Reading`."""

from .decoder.reading import Reading

__all__ = ["Reading"]
