import pytest


def sweep(cases, *quick):
    """Parameters of which only those at the given places are in the quick run. The rest are marked slow."""
    rows = (case.values if hasattr(case, "marks") else case if isinstance(case, tuple) else (case,) for case in cases)
    return [
        case if place in quick else pytest.param(*row, marks=[pytest.mark.slow, *getattr(case, "marks", ())])
        for place, (case, row) in enumerate(zip(cases, rows, strict=True))
    ]
