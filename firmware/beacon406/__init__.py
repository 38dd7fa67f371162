"""The portable core of a first-generation 406 MHz beacon. Clause numbers are C/S T.001 Issue 4 Rev. 12.

Nothing is imported here, so a board pays only for the parts that it uses. docs/architecture.md lists the public names.
"""

__version__ = "0.1.0"
