"""Second-generation signals (C/S T.018): their chips, and bursts read back from pins and from IQ and judged.

Nothing here comes from the firmware's encoder or spreader, so that the two can be held against each other.
"""
