"""The digital message of T.001 Annex A.

A running beacon needs only the encoder. Import the rest by name: `identity` (named fields), `decoder`, `moffset`.
"""

from .encoder import Encoder

__all__ = ["Encoder"]
