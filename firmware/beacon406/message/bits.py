"""The released import path of `get` and `put`."""

from ..bits import get, put

__all__ = ["get", "put"]
