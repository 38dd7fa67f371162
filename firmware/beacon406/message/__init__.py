"""The digital message of T.001 Annex A.

The files here encode, and are all that a running beacon loads. `identity` builds a Hex ID from named fields, and
`decoder` reads frames.
"""

from .encoder import Encoder

__all__ = ["Encoder"]
