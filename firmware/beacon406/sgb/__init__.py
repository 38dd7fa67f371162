"""The second-generation message of C/S T.018 Issue 1 Revision 12, and its spreading.

The files here encode and spread, and are all that a running beacon loads. `identity` builds a Hex ID from named
fields, and `decoder` reads frames.
"""

from .encoder import Encoder

__all__ = ["Encoder"]
