"""What capture would measure the rows that this one could not, in a sentence."""

import re
from collections import Counter
from collections.abc import Sequence

from ..measure.checks import Check

# By the words of a row's note, the first that fit.
_REMEDIES = {
    "--channel": "--channel, with a calibrated receiver,",
    "IQ|may invert": "a wide, clean IQ capture",
    "carrier starts": "a logic capture with TX_ENABLE",
    "activation is not known": "a capture from switching on, with --activated,",
    "successive|intervals|does not hold|no sequence": "a capture of more bursts",
    "does not decide": "a cleaner capture at a higher sample rate",
}


def what_would_measure(checks: Sequence[Check]) -> str:
    """Such as `A wide, clean IQ capture would measure 10; a capture of more bursts would measure 6.`"""
    counts = Counter(map(_remedy, checks))
    others = counts.pop(None, 0)
    parts = [f"{remedy} would measure {count}" for remedy, count in counts.most_common()]
    if others:
        parts.append(f"{'the rest' if parts else 'the rows'} say why below")
    sentence = "; ".join(parts)
    return f"{sentence[:1].upper()}{sentence[1:]}."


def _remedy(check: Check) -> str | None:
    if not check.note and check.group in ("Message", "Burst", "Modulation"):
        return "a capture of a whole burst"
    return next((remedy for words, remedy in _REMEDIES.items() if re.search(words, check.note)), None)
